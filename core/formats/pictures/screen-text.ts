// Users' text, made fit for a terminal.

import stringWidth from "string-width";

/** Controls would move the cursor or start a command, and the marks of direction would shuffle a line. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;
const NAMED = new Map(Object.entries({ "\n": "\\n", "\r": "\\r", "\t": "\\t" }));
const ELLIPSIS = "…";

export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (unit) => {
    const code = unit.charCodeAt(0).toString(16);
    return NAMED.get(unit) ?? (code.length <= 2 ? `\\x${code.padStart(2, "0")}` : `\\u${code.padStart(4, "0")}`);
  });
}

/** Cut short, if need be, to take no more than `columns`. */
export function clipped(text: string, columns: number): string {
  if (stringWidth(text) <= columns) return text;
  let [kept, used] = ["", 0];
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
