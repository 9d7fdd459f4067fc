// The scanner's loop over records, in WebAssembly.

import { type Code, control, i8x16, i32, i64, v128 } from "../../../expression/wasm/binary.ts";
import { advance, Locals } from "../../../expression/wasm/locals.ts";
import { BACKSLASH, LINE_FEED, RETURN, SINGLE_QUOTE, SPACE, TAB, utf8 } from "../../ascii.ts";
import { ADDRESS, Flag, Kind, LEFTOVER, LEFTOVER_BYTES, PROGRESS, RULE, RULE_BYTES } from "./memory.ts";
import { narrowToFloat, scanInteger, scanReal, scanTruth } from "./numbers.ts";
import { all, any, byteAt, demand, type Field, hasFlag, int, is, long, not, sum, times } from "./terms.ts";
import { scanTime } from "./times.ts";

const { when, either, repeat, select } = control;

const [HASH] = utf8("#");
const VECTOR_BYTES = 16;

export interface Syntax {
  readonly delimiter: number;
  /** Those that may open a field. */
  readonly quotes: readonly number[];
  /** Whether a backslash outside quotes is an escape. */
  readonly hasEscapes: boolean;
}

/**
 * Scans the records that begin from `at` up to `limit`, and tells how many it took. It stops before one that may be
 * blank or a comment, has too few fields or too many, is quoted oddly, or reaches `inputEnd`, where zeros follow.
 */
export type ScanRecords = (at: number, limit: number, inputEnd: number, mostRows: number, rulesEnd: number) => number;

export function compileRecords(syntax: Syntax, memory: WebAssembly.Memory): ScanRecords {
  const locals = new Locals(5);
  const [at, limit, inputEnd, mostRows, rulesEnd] = locals.parameters;
  const [rule, row, isTaken, start, first, follower, lines, leftover, hasContent] = locals.ints();
  const [text, textEnd, isDoubtful] = locals.ints();
  const [value] = locals.longs();
  const field: Field = { locals, at, rule, row, value, isTaken };

  const kind = i32.load(RULE.kind, rule);
  const slot = sum(i32.load(RULE.values, rule), i32.mul(row, i32.load(RULE.width, rule)));
  const markMissing = (code: number): Code => i32.store8(0, sum(i32.load(RULE.missing, rule), row), int(code));
  const isQuote = (byte: Code): Code => (syntax.quotes.length === 0 ? int(0) : is(byte, ...syntax.quotes));
  const endsField = is(follower, syntax.delimiter, LINE_FEED, RETURN);
  const giveUpIf = (...conditions: Code[]): Code => when(any(...conditions), control.return(row));
  const length = i32.sub(textEnd, text);

  function scanValue(): Code {
    const real = [scanReal(field), when(is(kind, Kind.float), narrowToFloat(field, slot))];
    const other = either(is(kind, Kind.time), scanTime(field), scanTruth(field));
    return [
      when(isQuote(first), advance(at)),
      either(is(kind, Kind.integer), scanInteger(field), either(is(kind, Kind.double, Kind.float), real, other)),
      when(isQuote(first), [demand(field, is(byteAt(at), first)), advance(at)]),
      follower.set(byteAt(at)),
      demand(field, endsField),
    ];
  }

  /** Up to either stop or a control character, which is copied too but not counted. */
  function copyUntil(stop: Code, otherStop: Code): Code {
    const bytes = locals.vector();
    const [count] = locals.ints();
    const stops = [stop, otherStop].map((byte) => i8x16.eq(bytes, i8x16.splat(byte)));
    const found = i8x16.bitmask(v128.or(v128.or(...stops), i8x16.ltU(bytes, i8x16.splat(int(RETURN + 1)))));
    const step = [
      bytes.set(v128.load(0, at)),
      v128.store(0, textEnd, bytes),
      count.set(i32.ctz(i32.or(found, int(1 << VECTOR_BYTES)))),
      advance(at, count),
      advance(textEnd, count),
    ];
    return [repeat(step, is(count, VECTOR_BYTES)), follower.set(byteAt(at))];
  }

  /** Finds the end of any field, and copies it from `text` to `textEnd` without its quotes. */
  function copyText(): Code {
    const [stop, goesOn] = locals.ints();
    const next = byteAt(at, 1);
    const hasEscapes = any(int(Number(syntax.hasEscapes)), all(isQuote(first), is(first, SINGLE_QUOTE)));
    const atBackslash = [giveUpIf(is(next, stop, BACKSLASH)), isDoubtful.set(int(1)), goesOn.set(int(1))];
    const atQuote = [goesOn.set(is(next, stop)), advance(at)];
    const atControl = [
      goesOn.set(any(is(follower, LINE_FEED, TAB), all(is(follower, RETURN), is(next, LINE_FEED)))),
      giveUpIf(not(goesOn)),
      advance(lines, is(follower, LINE_FEED)),
    ];
    const stretch = [
      copyUntil(stop, select(int(BACKSLASH), stop, hasEscapes)),
      goesOn.set(int(0)),
      either(
        is(follower, BACKSLASH),
        atBackslash,
        when(isQuote(first), either(is(follower, stop), atQuote, atControl)),
      ),
      advance(at, goesOn),
      advance(textEnd, goesOn),
    ];
    return [
      isDoubtful.set(is(first, SPACE)),
      when(isDoubtful, [repeat(advance(at), is(byteAt(at), SPACE)), giveUpIf(isQuote(byteAt(at)))]),
      at.set(sum(start, isQuote(first))),
      stop.set(select(first, int(syntax.delimiter), isQuote(first))),
      text.set(textEnd),
      repeat(stretch, goesOn),
      follower.set(byteAt(at)),
      giveUpIf(not(endsField)),
    ];
  }

  function isPlainText(): Code {
    const lengthBit = i32.shl(int(1), select(length, int(31), i32.lt(length, int(31))));
    const mayBeNull = i32.and(i32.load(ADDRESS.doubtfulTexts, times(4, byteAt(text))), lengthBit);
    const endsBlank = any(not(length), i32.lt(byteAt(sum(textEnd, -1)), int(SPACE + 1)));
    return all(is(kind, Kind.text), not(any(isDoubtful, mayBeNull, all(hasFlag(field, Flag.isWary), endsBlank))));
  }

  /** A text, a null or a leftover. */
  function takeOtherwise(): Code {
    const note = (offset: number, code: Code): Code => i32.store(offset, leftover, code);
    const leave = [
      note(LEFTOVER.row, row),
      note(LEFTOVER.rule, rule),
      note(LEFTOVER.start, start),
      advance(leftover, LEFTOVER_BYTES),
    ];
    const setNull = [markMissing(1), i32.store(RULE.hasNulls, rule, int(1))];
    const setText = value.set(i64.or(i64.fromU32(text), i64.shl(i64.fromU32(length), long(32))));
    return [
      note(LEFTOVER.line, lines),
      at.set(start),
      copyText(),
      hasContent.set(any(hasContent, all(i32.lt(text, textEnd), i32.lt(int(SPACE), byteAt(text))))),
      value.set(long(0)),
      i32.store(0, sum(i32.load(RULE.nanoseconds, rule), times(4, row)), int(0)),
      either(all(is(at, start), hasFlag(field, Flag.emptyIsNull)), setNull, either(isPlainText(), setText, leave)),
    ];
  }

  const scanField = [
    start.set(at),
    first.set(byteAt(at)),
    markMissing(0),
    isTaken.set(int(0)),
    when(i32.lt(kind, int(Kind.text)), scanValue()),
    either(isTaken, hasContent.set(int(1)), takeOtherwise()),
    // Any bytes too many fall where later rows will be.
    i64.store(0, slot, value),
    advance(at),
    advance(rule, RULE_BYTES),
  ];
  const hasMoreFields = is(follower, syntax.delimiter);
  const hasMoreRules = i32.lt(rule, rulesEnd);
  const scanRecord = [
    giveUpIf(is(byteAt(at), HASH)),
    rule.set(int(ADDRESS.rules)),
    hasContent.set(int(0)),
    repeat(scanField, all(hasMoreFields, hasMoreRules)),
    giveUpIf(hasMoreFields, hasMoreRules, not(hasContent), not(i32.lt(at, inputEnd))),
    when(is(follower, RETURN), advance(at, is(byteAt(at), LINE_FEED))),
    advance(lines),
    advance(row),
    i32.store(PROGRESS.at, int(ADDRESS.progress), at),
    i32.store(PROGRESS.lines, int(ADDRESS.progress), lines),
    i32.store(PROGRESS.leftovers, int(ADDRESS.progress), leftover),
  ];
  const body = [
    leftover.set(int(ADDRESS.leftovers)),
    textEnd.set(int(ADDRESS.texts)),
    control.while(all(i32.lt(at, limit), i32.lt(row, mostRows)), scanRecord),
    row,
  ];
  return locals.compile(body, memory);
}

/** Lays a run of a column's texts end to end, notes where each ends as if `offset` bytes came first, and tells their size. */
export type GatherTexts = (slot: number, slotsEnd: number, offset: number) => number;

export function compileGather(memory: WebAssembly.Memory): GatherTexts {
  const locals = new Locals(3);
  const [slot, slotsEnd, offset] = locals.parameters;
  const [from, to, size, entry] = locals.ints();
  const copyStep = [
    v128.store(ADDRESS.gatheredText, to, v128.load(0, from)),
    advance(from, VECTOR_BYTES),
    advance(to, VECTOR_BYTES),
  ];
  const gatherOne = [
    from.set(i32.load(0, slot)),
    to.set(size),
    advance(size, i32.load(4, slot)),
    repeat(copyStep, i32.lt(to, size)),
    i32.store(ADDRESS.gatheredEnds, entry, sum(offset, size)),
    advance(entry, 4),
    advance(slot, 8),
  ];
  return locals.compile([control.while(i32.lt(slot, slotsEnd), gatherOne), size], memory);
}
