// As in SciDB, lengths and positions count UTF-8 bytes, from 0.

import { Buffer } from "node:buffer";
import { RE2JS, RE2JSException } from "re2js";
import { fail } from "../../model/errors.ts";
import type { Type, Value } from "../../model/types.ts";
import { called, define, type Family } from "./define.ts";
import { printf } from "./printf.ts";
import { remembering } from "./remembering.ts";

const LONGEST_STRING = 2 ** 26;
const PATTERNS_KEPT = 64;

function checkLength(length: number): void {
  if (length > LONGEST_STRING) fail("limit", `A computed string may have at most ${LONGEST_STRING} characters`);
}

function concatenate(a: string, b: string): string {
  checkLength(a.length + b.length);
  return a + b;
}

function repeat(text: string, times: bigint): string {
  const count = Math.max(0, Number(times));
  checkLength(text.length * count);
  return text.repeat(count);
}

function replace(text: string, from: string, to: string): string {
  if (from === "") return text;
  const pieces = text.split(from);
  checkLength(text.length + (pieces.length - 1) * (to.length - from.length));
  return pieces.join(to);
}

function substring(text: string, start: bigint, length: bigint): string {
  if (start < 0n || length < 0n) fail("value", `substr cannot take ${length} bytes from position ${start}`);
  const size = Buffer.byteLength(text);
  const from = Math.min(size, Number(start));
  const to = Math.min(size, Number(start + length));
  return size === text.length ? text.slice(from, to) : Buffer.from(text).toString("utf8", from, to);
}

function firstByte(text: string): number {
  const unit = text === "" ? 0 : text.charCodeAt(0);
  return unit < 0x80 ? unit : Buffer.from(text.slice(0, 2))[0];
}

function position(text: string, part: string): number {
  const at = text.indexOf(part);
  return at < 0 ? -1 : Buffer.byteLength(text.slice(0, at));
}

const compiled = remembering(PATTERNS_KEPT, (pattern) => {
  try {
    return RE2JS.compile(pattern, RE2JS.DOTALL);
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    return fail("value", `Invalid regular expression '${pattern}': ${error.message}`);
  }
});

/** A function of as many strings as `run` has parameters. */
function ofStrings(name: string, summary: string, result: Type, run: (...texts: string[]) => Value): Family {
  return define(name, summary, called(Array(run.length).fill("string"), result, run));
}

export const TEXT: readonly Family[] = [
  ofStrings("+", "Joins strings", "string", concatenate),
  define(
    "*",
    "Repeats a string",
    called(["string", "int64"], "string", repeat),
    called(["int64", "string"], "string", (times: bigint, text: string) => repeat(text, times)),
  ),
  define(
    "substr",
    "substr(text, start, length) is a part of a string, in bytes counted from 0",
    called(["string", "int64", "int64"], "string", substring),
  ),
  define(
    "format",
    "format(x, '%8.3f') writes a number as C's printf does",
    called(["double", "string"], "string", printf),
  ),
  ofStrings("strchar", "The first byte of a string, as a char", "char", firstByte),
  ofStrings("strlen", "The length of a string in bytes", "int32", (text) => Buffer.byteLength(text)),
  ofStrings("strpos", "strpos(text, part) is the byte at which part first occurs, from 0, or -1", "int32", position),
  ofStrings("lower", "A string in lower case", "string", (text) => text.toLowerCase()),
  ofStrings("upper", "A string in upper case", "string", (text) => text.toUpperCase()),
  ofStrings("trim", "A string without white space at either end", "string", (text) => text.trim()),
  ofStrings("ltrim", "A string without white space at its start", "string", (text) => text.trimStart()),
  ofStrings("rtrim", "A string without white space at its end", "string", (text) => text.trimEnd()),
  ofStrings("replace", "replace(text, from, to) replaces every occurrence", "string", replace),
  ofStrings("contains", "Whether the first string holds the second", "bool", (a, b) => Number(a.includes(b))),
  ofStrings("starts_with", "Whether the first string starts with the second", "bool", (a, b) =>
    Number(a.startsWith(b)),
  ),
  ofStrings("ends_with", "Whether the first string ends with the second", "bool", (a, b) => Number(a.endsWith(b))),
  ofStrings("regex", "regex(text, pattern) is whether the whole string matches, in RE2 syntax", "bool", (a, b) =>
    Number(compiled(b).testExact(a)),
  ),
];
