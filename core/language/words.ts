// What the lexer reads and the printer writes must agree, so both take their rules from here.

import type { Language, LiteralSyntax } from "./syntax.ts";

/** It opens and closes a string that has no escapes. */
export const RAW_QUOTE = "$$";

export const WORD = /(?!\$\$)[A-Za-z_$][\w$]*/;

const WHOLE_WORD = new RegExp(`^${WORD.source}$`);

const AFL_RESERVED = ["and", "as", "false", "is", "not", "null", "or", "select", "true"];

/** Any other keyword is one only where the grammar expects it, and is an ordinary name elsewhere. */
const RESERVED: Record<Language, ReadonlySet<string>> = {
  afl: new Set(AFL_RESERVED),
  aql: new Set([...AFL_RESERVED, "from", "into", "where"]),
};

const ANY_CASE_CONSTANTS = new Map([
  ["true", true],
  ["false", false],
  ["null", null],
]);

const EXACT_CASE_CONSTANTS = new Map([
  ["nan", Number.NaN],
  ["NaN", Number.NaN],
  ["inf", Number.POSITIVE_INFINITY],
]);

/** The character that each letter stands for after a backslash. Before any other, the backslash is kept. */
export const ESCAPES: ReadonlyMap<string, string> = new Map([
  ["\\", "\\"],
  ["'", "'"],
  ["f", "\f"],
  ["n", "\n"],
  ["r", "\r"],
  ["t", "\t"],
  ["v", "\v"],
]);

export function isWord(text: string): boolean {
  return WHOLE_WORD.test(text);
}

export function isReserved(word: string, language: Language): boolean {
  return RESERVED[language].has(word.toLowerCase());
}

/** The value of a word such as `true` or `inf`, or undefined for any other word. */
export function constantNamed(word: string): LiteralSyntax["value"] | undefined {
  return EXACT_CASE_CONSTANTS.get(word) ?? ANY_CASE_CONSTANTS.get(word.toLowerCase());
}
