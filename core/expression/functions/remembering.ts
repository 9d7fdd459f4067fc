// A pattern, a list or a table reaches a function as one string, in every cell. A worker unpacks it only once.

/** `unpack`, with its results for the last `kept` texts remembered. */
export function remembering<T>(kept: number, unpack: (text: string) => T): (text: string) => T {
  const entries: { text: string; readonly value: T }[] = [];
  return (text) => {
    for (const entry of entries) {
      if (entry.text !== text) continue;
      // Each task brings a copy. A string compares with itself at once, but with a copy letter by letter.
      entry.text = text;
      return entry.value;
    }
    const value = unpack(text);
    entries.unshift({ text, value });
    entries.splice(kept);
    return value;
  };
}
