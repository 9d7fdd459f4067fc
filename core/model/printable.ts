/** Controls would move a terminal's cursor or start a command, and the marks of direction would shuffle a line. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;
const NAMED = new Map(Object.entries({ "\n": "\\n", "\r": "\\r", "\t": "\\t" }));

/** Users' text as one line that does nothing to a terminal but show. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (unit) => {
    const code = unit.charCodeAt(0).toString(16);
    return NAMED.get(unit) ?? (code.length <= 2 ? `\\x${code.padStart(2, "0")}` : `\\u${code.padStart(4, "0")}`);
  });
}

export const printableLines = (text: string): string => text.split("\n").map(printable).join("\n");
