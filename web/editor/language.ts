// Just enough of AFL and AQL to colour them. The server does the parsing.

import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

const KEYWORDS = new Set(
  `aggregate and array as asc between by case create cross default desc distinct drop else end false from full function
  group having in inner insert into is javascript join language left like limit macro not null offset on or order outer
  over partition replace returns right select set then true update when where`.split(/\s+/),
);

interface State {
  /** The string or comment that is still open. */
  open?: { readonly token: string; readonly rest: RegExp };
}

const OPENINGS = new Map([
  ["'", { token: "string", rest: /^(?:[^'\\]|\\.)*'/ }],
  ["$$", { token: "string", rest: /^.*?\$\$/ }],
  ["/*", { token: "comment", rest: /^.*?\*\// }],
]);

function token(stream: StringStream, state: State): string | null {
  state.open ??= [...OPENINGS].find(([mark]) => stream.match(mark))?.[1];
  if (state.open) {
    const { token, rest } = state.open;
    if (stream.match(rest)) state.open = undefined;
    else stream.skipToEnd();
    return token;
  }
  if (stream.match(/^(--|\/\/).*/)) return "comment";
  if (stream.match(/^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/i)) return "number";
  if (stream.match(/^"[^"]*"?/)) return "name";
  if (stream.match(/^[a-z_$][\w$]*/i)) {
    if (stream.peek() === "(") return "macroName";
    return KEYWORDS.has(stream.current().toLowerCase()) ? "keyword" : "name";
  }
  stream.next();
  return null;
}

export const queryLanguage = [
  StreamLanguage.define<State>({
    startState: () => ({}),
    token,
    languageData: { commentTokens: { line: "--" }, closeBrackets: { brackets: ["(", "[", "'", '"'] } },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.macroName, color: "var(--code-call)" },
      { tag: tags.keyword, color: "var(--code-keyword)" },
      { tag: tags.string, color: "var(--code-string)" },
      { tag: tags.number, color: "var(--code-number)" },
      { tag: tags.comment, color: "var(--faint)", fontStyle: "italic" },
    ]),
  ),
];
