import { MAX_MISSING_CODE } from "../../model/types.ts";
import { BACKSLASH, QUESTION_MARK, utf8, ZERO } from "../ascii.ts";

const NULL_WORD = utf8("null");
const CAPITAL_N = 0x4e;

/** How the texts that `missingCodeOf` knows begin, and how long they are. */
export const NULL_SHAPES = ["null", "\\N", "?0", "?10", "?100"].map((word) => ({
  first: word.charCodeAt(0),
  length: word.length,
}));

/** The missing code that `null`, `\N` or `?0` to `?127` stands for, and -1 for any other text. */
export function missingCodeOf(bytes: Uint8Array, start: number, end: number): number {
  const length = end - start;
  if (length < 2 || length > 4) return -1;
  if (bytes[start] === BACKSLASH) return length === 2 && bytes[start + 1] === CAPITAL_N ? 0 : -1;
  if (bytes[start] !== QUESTION_MARK) return spells(NULL_WORD, bytes, start, end) ? 0 : -1;
  let code = 0;
  for (let at = start + 1; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) return -1;
    code = 10 * code + digit;
  }
  return code <= MAX_MISSING_CODE ? code : -1;
}

export function spells(word: Uint8Array, bytes: Uint8Array, start: number, end: number): boolean {
  if (end - start !== word.length) return false;
  for (let i = 0; i < word.length; i++) if (bytes[start + i] !== word[i]) return false;
  return true;
}
