import { fail, type Span } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import { excerpt, type Token, tokenize } from "./lexer.ts";
import { failTooDeep } from "./size.ts";
import type { Language } from "./syntax.ts";
import { constantNamed, isReserved, isWord } from "./words.ts";

/** A parser's place among the tokens. A `key` is a symbol, or a keyword in lower case. */
export class Cursor {
  readonly #text: string;
  readonly #tokens: readonly Token[];
  #language: Language;
  #index = 0;
  #depth = 0;

  constructor(text: string, language: Language) {
    this.#language = language;
    this.#text = text;
    this.#tokens = tokenize(text);
  }

  get language(): Language {
    return this.#language;
  }

  get tokensRead(): number {
    return this.#index;
  }

  peek(ahead = 0): Token {
    return this.#tokens[Math.min(this.#index + ahead, this.#tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== "end") this.#index++;
    return token;
  }

  at(key: string, ahead = 0): boolean {
    return this.peek(ahead).key === key;
  }

  atEnd(): boolean {
    return this.peek().kind === "end";
  }

  atName(ahead = 0): boolean {
    const { kind, key } = this.peek(ahead);
    return kind === "quoted" || (kind === "word" && !isReserved(key, this.#language));
  }

  /** Whether an expression without a sign could start here. Before one, a word that is not reserved is a keyword. */
  atValue(ahead = 0): boolean {
    const { kind, key } = this.peek(ahead);
    const isLiteral = kind === "number" || kind === "string" || constantNamed(key) !== undefined;
    return isLiteral || key === "(" || key === "not" || this.atName(ahead);
  }

  /** Moves past all of `keys` if they come next, in this order, and otherwise stays. */
  accept(...keys: string[]): boolean {
    const found = keys.every((key, ahead) => this.at(key, ahead));
    if (found) this.#index += keys.length;
    return found;
  }

  /** Moves past a clause's keywords; once the first is there, the rest must follow. */
  acceptClause(first: string, ...rest: string[]): boolean {
    const found = this.accept(first);
    if (found) this.expect(...rest);
    return found;
  }

  expect(...keys: string[]): void {
    for (const key of keys) {
      if (!this.accept(key)) this.expected(isWord(key) ? key.toUpperCase() : `'${key}'`);
    }
  }

  /** Moves past the bracket that ends a list. */
  close(bracket: string): void {
    if (!this.accept(bracket)) this.expected(`',' or '${bracket}'`);
  }

  name(what: string): string {
    if (this.atName()) return this.next().text;
    return this.expected(what, this.peek().kind === "word" ? "a reserved word is a name only in double quotes" : "");
  }

  /** One item or more, with commas between them. */
  list<T>(item: (cursor: Cursor) => T): T[] {
    const items = [item(this)];
    while (this.accept(",")) items.push(item(this));
    return items;
  }

  /** Every cycle in the grammar passes through here, which bounds the parser's own stack. */
  nested<T>(parse: () => T): T {
    if (++this.#depth > LIMITS.nesting) failTooDeep(this.peek());
    const result = parse();
    this.#depth--;
    return result;
  }

  /** Reads a subquery, which is AQL even inside an AFL statement. */
  inAql<T>(parse: () => T): T {
    const outer = this.#language;
    this.#language = "aql";
    const result = this.nested(parse);
    this.#language = outer;
    return result;
  }

  /** From `start` to the end of the last token read. */
  spanFrom({ start }: Span): Span {
    return { start, end: this.#tokens[this.#index - 1].end };
  }

  textOf({ start, end }: Span): string {
    return this.#text.slice(start, end);
  }

  expected(what: string, hint = "", found: Span = this.peek()): never {
    fail("syntax", `Expected ${what}, but found ${this.#describe(found)}${hint && `; ${hint}`}`, found);
  }

  #describe(span: Span): string {
    if (span.start === span.end) return "the end of the query";
    const shown = excerpt(this.#text, span);
    if (shown.startsWith("'")) return `the string ${shown}`;
    return shown.startsWith('"') ? `the name ${shown}` : `'${shown}'`;
  }
}
