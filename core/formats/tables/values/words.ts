// The words that stand for a null, a truth value or a number.

import { utf8 } from "../../ascii.ts";
import { spells } from "../../reading/nulls.ts";

/** Looks words up where they lie, without making strings of them. */
export class Words<Meaning> {
  private readonly byFirstByte = Array.from({ length: 256 }, (): { bytes: Uint8Array; meaning: Meaning }[] => []);

  constructor(meanings: readonly (readonly [words: readonly string[], meaning: Meaning])[]) {
    for (const [words, meaning] of meanings) {
      for (const bytes of words.map(utf8)) this.byFirstByte[bytes[0]].push({ bytes, meaning });
    }
  }

  find(bytes: Uint8Array, start: number, end: number): Meaning | undefined {
    const words = this.byFirstByte[bytes[start]];
    for (let i = 0; i < words.length; i++) if (spells(words[i].bytes, bytes, start, end)) return words[i].meaning;
    return undefined;
  }

  /** How each word begins, and how long it is. */
  shapes(): { first: number; length: number }[] {
    return this.byFirstByte.flat().map(({ bytes }) => ({ first: bytes[0], length: bytes.length }));
  }
}

const inEachCase = (words: string): string[] =>
  words.split(" ").flatMap((word) => [word, word.toUpperCase(), word[0].toUpperCase() + word.slice(1)]);

/** Spreadsheets save truth values in their user's language. */
export const BOOLEANS = new Words([
  [inEachCase("true wahr vrai verdadero verdadeiro vero waar"), 1],
  [inEachCase("false falsch faux falso onwaar"), 0],
]);

export const NOT_FINITE = new Words([
  [inEachCase("inf infinity").flatMap((word) => [word, `+${word}`]), "inf"],
  [inEachCase("inf infinity").map((word) => `-${word}`), "-inf"],
  [["nan", "-nan", "NaN", "NAN"], "nan"],
]);

/** A sure marker is a null in any column. A weak one is a null among numbers or times, and text among text. */
export type Markers = Words<"sure" | "weak">;

export const USUAL_MARKERS: Markers = new Words([
  ["NA N/A n/a #N/A #NV <NA> NULL null NaN \\N".split(" "), "sure"],
  [inEachCase("na n.a. null none nil missing"), "weak"],
  ["NaT - -- --- – — . .. ?".split(" "), "weak"],
  ["#DIV/0! #VALUE! #REF! #NAME? #NUM! #NULL! #WERT! #ZAHL! #BEZUG!".split(" "), "weak"],
]);
