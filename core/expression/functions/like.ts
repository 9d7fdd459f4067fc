// SQL's LIKE. It backs up only to the last %, so it takes at most the product of the two lengths in steps.

import { fail } from "../../model/errors.ts";
import { called, define, type Family } from "./define.ts";

const [ANY_RUN, ANY_ONE] = ["%", "_"].map((wildcard) => wildcard.charCodeAt(0));

function widthAt(text: string, at: number): number {
  return (text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1;
}

function like(text: string, pattern: string, mark = ""): number {
  if (mark.length > 1) fail("value", `The escape of LIKE must be one character, not '${mark}'`);
  const escapeUnit = mark.charCodeAt(0);
  // `at` runs over the text and `next` over the pattern. After a mismatch both go back to the last %, if there was one.
  let at = 0;
  let next = 0;
  let retryAt = 0;
  let retryNext = -1;
  while (at < text.length || next < pattern.length) {
    const isEscaped = pattern.charCodeAt(next) === escapeUnit;
    if (isEscaped && ++next === pattern.length) fail("value", `The pattern '${pattern}' ends in its escape character`);
    const wanted = pattern.charCodeAt(next++);
    if (wanted === ANY_RUN && !isEscaped) {
      if (next === pattern.length) return 1;
      retryAt = at;
      retryNext = next;
    } else if (wanted === ANY_ONE && !isEscaped && at < text.length) {
      at += widthAt(text, at);
    } else if (wanted === text.charCodeAt(at)) {
      at++;
    } else if (retryNext >= 0 && retryAt < text.length) {
      retryAt += widthAt(text, retryAt);
      at = retryAt;
      next = retryNext;
    } else {
      return 0;
    }
  }
  return 1;
}

function ilike(text: string, pattern: string, mark = ""): number {
  return like(text.toLowerCase(), pattern.toLowerCase(), mark.toLowerCase());
}

function matcher(name: string, summary: string, run: typeof like): Family {
  return define(name, summary, called(["string", "string"], "bool", run), called(Array(3).fill("string"), "bool", run));
}

export const LIKE: readonly Family[] = [
  matcher("like", "like(text, pattern [, escape]) is SQL's LIKE: % stands for any characters, and _ for one", like),
  matcher("ilike", "The same as like, but without regard to case", ilike),
];
