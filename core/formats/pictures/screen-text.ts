// Text by the columns that it takes on a terminal, where a character may be wide or have no width.

import stringWidth from "string-width";

const ELLIPSIS = "…";

/** Cut short, if need be, to take no more than `columns`. */
export function clipped(text: string, columns: number): string {
  if (stringWidth(text) <= columns) return text;
  let kept = "";
  let used = 0;
  for (const { segment } of new Intl.Segmenter().segment(text)) {
    used += stringWidth(segment);
    if (used >= columns) break;
    kept += segment;
  }
  return kept + ELLIPSIS;
}

export function padded(text: string, columns: number, side: "left" | "right"): string {
  const room = " ".repeat(Math.max(0, columns - stringWidth(text)));
  return side === "left" ? room + text : text + room;
}
