// Lists of names in notes and messages.

/** The first `most` items, and a count of the others. */
export function listed(items: readonly string[], most = 12): string {
  const more = items.length > most ? ` and ${items.length - most} more` : "";
  return items.slice(0, most).join(", ") + more;
}

/** Longer, for the variables or HDUs of a file, among which the user must choose. */
export const listedAtLength = (items: readonly string[]): string => listed(items, 30);
