import { Buffer } from "node:buffer";
import { fail, HyperslabError, type Span } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import { ESCAPES, RAW_QUOTE, WORD } from "./words.ts";

export interface Token extends Span {
  /** A `word` is a keyword or a name; a name in double quotes is `quoted`, and never a keyword. */
  readonly kind: "word" | "quoted" | "number" | "string" | "symbol" | "end";
  /** As typed, but without quotes and with escapes resolved. */
  readonly text: string;
  /** What the grammar matches: a symbol, or a word in lower case. Empty for the other kinds. */
  readonly key: string;
}

const BLANK = /\s+|(?:--|\/\/)[^\r\n]*/y;
const NAME = new RegExp(WORD.source, "y");
const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/y;
const SYMBOL = /<=|>=|<>|!=|[-+*/%=<>()[\],;:.@?]/y;
const WORD_CHARACTER = /\w/;

/** The text ends inside a string, a quoted name or a block comment. */
export class UnclosedError extends HyperslabError {}

/** The last token is always of kind `end`. */
export function tokenize(text: string): Token[] {
  if (text.length > LIMITS.queryLength) {
    fail("limit", `The query is ${text.length} characters long, and the limit is ${LIMITS.queryLength}`);
  }
  const tokens: Token[] = [];
  for (let start = skipBlanks(text, 0); start < text.length; ) {
    const token = readToken(text, start);
    if (tokens.push(token) > LIMITS.tokens) {
      fail("limit", `The query has more than ${LIMITS.tokens} names, literals and symbols`, token);
    }
    start = skipBlanks(text, token.end);
  }
  const end = text.trimEnd().length;
  tokens.push({ kind: "end", text: "", key: "", start: end, end });
  return tokens;
}

/** Where a match of the sticky `pattern` at `start` ends; `start` itself if there is none. */
function matchEnd(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : start;
}

function skipBlanks(text: string, from: number): number {
  for (let start = from; ; ) {
    const end = text.startsWith("/*", start) ? blockCommentEnd(text, start) : matchEnd(BLANK, text, start);
    if (end === start) return end;
    start = end;
  }
}

function blockCommentEnd(text: string, start: number): number {
  const close = text.indexOf("*/", start + 2);
  return close < 0 ? unclosed("*/", "comment", start) : close + 2;
}

function unclosed(mark: string, what: string, start: number): never {
  const message = `Expected ${mark} to close this ${what}, but found the end of the query`;
  throw new UnclosedError("syntax", message, { start, end: start + mark.length });
}

function readToken(text: string, start: number): Token {
  if (text[start] === "'") return readString(text, start);
  if (text.startsWith(RAW_QUOTE, start)) return readRawString(text, start);
  if (text[start] === '"') return readQuotedName(text, start);
  return readWord(text, start) ?? readNumber(text, start) ?? readSymbol(text, start);
}

function readWord(text: string, start: number): Token | undefined {
  const end = matchEnd(NAME, text, start);
  if (end === start) return undefined;
  const word = text.slice(start, end);
  return checkedName({ kind: "word", text: word, key: word.toLowerCase(), start, end });
}

function readNumber(text: string, start: number): Token | undefined {
  const end = matchEnd(NUMBER, text, start);
  if (end === start) return undefined;
  const lettersEnd = matchEnd(NAME, text, end);
  if (lettersEnd > end) {
    const span = { start, end: lettersEnd };
    fail("syntax", `Expected a number, but found ${excerpt(text, span)}; a name cannot start with a digit`, span);
  }
  return { kind: "number", text: text.slice(start, end), key: "", start, end };
}

function readSymbol(text: string, start: number): Token {
  const end = matchEnd(SYMBOL, text, start);
  if (end === start) {
    const [character] = text.slice(start, start + 2);
    const found = `the character ${JSON.stringify(character)}`;
    fail("syntax", `Expected a name, a literal or a symbol, but found ${found}`, {
      start,
      end: end + character.length,
    });
  }
  const symbol = text.slice(start, end);
  return { kind: "symbol", text: symbol, key: symbol === "!=" ? "<>" : symbol, start, end };
}

function readString(text: string, start: number): Token {
  const pieces: string[] = [];
  let copied = start + 1;
  for (let at = copied; at < text.length; at++) {
    if (text[at] === "\\") {
      const character = ESCAPES.get(text[at + 1]);
      if (character === undefined) continue;
      pieces.push(text.slice(copied, at), character);
      copied = ++at + 1;
    } else if (text.startsWith("''", at)) {
      pieces.push(text.slice(copied, ++at));
      copied = at + 1;
    } else if (text[at] === "'" && !isInnerQuote(text, at)) {
      return { kind: "string", text: pieces.join("") + text.slice(copied, at), key: "", start, end: at + 1 };
    }
  }
  return unclosed("'", "string", start);
}

function readRawString(text: string, start: number): Token {
  const from = start + RAW_QUOTE.length;
  const close = text.indexOf(RAW_QUOTE, from);
  if (close < 0) unclosed(RAW_QUOTE, "string", start);
  return { kind: "string", text: text.slice(from, close), key: "", start, end: close + RAW_QUOTE.length };
}

/** SciDB lets `\\'` stand for `\'` inside an array literal, as in `'[(\'it\\'s\')]'`. The letter after it tells. */
function isInnerQuote(text: string, at: number): boolean {
  return text[at - 1] === "\\" && WORD_CHARACTER.test(text.charAt(at + 1));
}

function readQuotedName(text: string, start: number): Token {
  let close = text.indexOf('"', start + 1);
  while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
  if (close < 0) unclosed('"', "name", start);
  const end = close + 1;
  const name = text.slice(start + 1, close).replaceAll('""', '"');
  if (name === "") fail("syntax", "Expected a name between the double quotes, but found nothing", { start, end });
  return checkedName({ kind: "quoted", text: name, key: "", start, end });
}

function checkedName(token: Token): Token {
  const bytes = Buffer.byteLength(token.text);
  if (bytes > LIMITS.nameBytes) {
    fail("limit", `This name is ${bytes} bytes long, and the limit is ${LIMITS.nameBytes}`, token);
  }
  return token;
}

const EXCERPT_LENGTH = 40;

/** The start of a span's text, for a message. */
export function excerpt(text: string, { start, end }: Span): string {
  const shown = text.slice(start, Math.min(end, start + EXCERPT_LENGTH)).replace(/[\p{Cc}\p{Cs}]/gu, " ");
  return end - start > EXCERPT_LENGTH ? `${shown}...` : shown;
}
