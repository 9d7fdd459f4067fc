// Times in the spelling of ISO 8601, in WebAssembly.

import { type Code, control, i8x16, i32, i64, v128 } from "../../../expression/wasm/binary.ts";
import { advance } from "../../../expression/wasm/locals.ts";
import { SECONDS_PER_DAY } from "../../../model/calendar.ts";
import { PLUS, POINT, SPACE, utf8, ZERO } from "../../ascii.ts";
import { ADDRESS, Flag, RULE } from "./memory.ts";
import { scanDigits } from "./numbers.ts";
import { all, any, byteAt, demand, type Field, hasFlag, int, is, isBetween, long, not, sum, times } from "./terms.ts";

const { when } = control;

/** A `#` stands for any digit. */
const [DATE, CLOCK] = ["####-##-##", "##:##:##"];
const [CAPITAL_T, CAPITAL_Z, ANY_DIGIT] = utf8("TZ#");
const DAYS_BEFORE_1970 = 719_162;
const NANOSECOND_DIGITS = 9;

function matches(at: Code, pattern: string): Code {
  const bytes = [...utf8(pattern)];
  const wanted = bytes.reduce((mask, byte, place) => mask | (Number(byte === ANY_DIGIT) << place), 0);
  const digits = i8x16.bitmask(i8x16.ltU(v128.xor(v128.load(0, at), i8x16.splat(int(ZERO))), i8x16.splat(int(10))));
  const marks = bytes.flatMap((byte, place) => (byte === ANY_DIGIT ? [] : [is(byteAt(at, place), byte)]));
  return all(...marks, ...(wanted === 0 ? [] : [is(i32.and(digits, int(wanted)), wanted)]));
}

const twoDigits = (at: Code, place: number): Code =>
  sum(times(10, byteAt(at, place)), byteAt(at, place + 1), -11 * ZERO);

function daysInYears(years: Code): Code {
  const every = (period: number): Code => i32.divU(years, int(period));
  return i32.sub(sum(times(365, years), every(4), every(400)), every(100));
}

/** As seconds since 1970. The nanoseconds go to a column of their own. */
export function scanTime(field: Field): Code {
  const { locals, at, rule, row, isTaken } = field;
  const [nanoseconds, isUtc] = locals.ints();
  return [
    isTaken.set(matches(at, DATE)),
    when(isTaken, [
      scanDate(field),
      nanoseconds.set(int(0)),
      isUtc.set(int(0)),
      when(is(byteAt(at), SPACE, CAPITAL_T), [
        advance(at),
        scanClock(field),
        when(is(byteAt(at), POINT), nanoseconds.set(fraction(field))),
        isUtc.set(is(byteAt(at), CAPITAL_Z, PLUS)),
        when(isUtc, skipUtc(field)),
      ]),
      demand(field, any(isUtc, hasFlag(field, Flag.takesZoneless))),
      demand(field, any(not(nanoseconds), hasFlag(field, Flag.takesFractions))),
      i32.store(0, sum(i32.load(RULE.nanoseconds, rule), times(4, row)), nanoseconds),
    ]),
  ];
}

function scanDate(field: Field): Code {
  const { locals, at, value } = field;
  const [year, month, day, days, entry] = locals.ints();
  const isLeap = i32.sub(daysInYears(year), sum(days, 365));
  return [
    year.set(sum(times(100, twoDigits(at, 0)), twoDigits(at, 2))),
    month.set(twoDigits(at, 5)),
    day.set(twoDigits(at, 8)),
    demand(field, isBetween(year, 100, 9999), isBetween(month, 1, 12), isBetween(day, 1, 31)),
    days.set(daysInYears(sum(year, -1))),
    entry.set(times(4, i32.and(sum(times(16, isLeap), month), int(31)))),
    advance(day, sum(i32.load(ADDRESS.monthStarts, entry), -1)),
    demand(field, i32.lt(day, i32.load(ADDRESS.monthStarts + 4, entry))),
    value.set(i64.mul(i64.fromI32(sum(days, day, -DAYS_BEFORE_1970)), long(SECONDS_PER_DAY))),
    advance(at, DATE.length),
  ];
}

function scanClock(field: Field): Code {
  const { at, value } = field;
  const [hour, minute, second] = [0, 3, 6].map((place) => twoDigits(at, place));
  return [
    demand(field, matches(at, CLOCK), isBetween(hour, 0, 23), isBetween(minute, 0, 59), isBetween(second, 0, 59)),
    value.set(i64.add(value, i64.fromI32(sum(times(3600, hour), times(60, minute), second)))),
    advance(at, CLOCK.length),
  ];
}

/** Moves past it, and gives its nanoseconds. */
function fraction(field: Field): Code {
  const { locals, at } = field;
  const [first, missingDigits] = locals.ints();
  const [digits] = locals.longs();
  return [
    advance(at),
    first.set(at),
    digits.set(long(0)),
    scanDigits(field, digits),
    missingDigits.set(i32.sub(sum(first, NANOSECOND_DIGITS), at)),
    demand(field, isBetween(missingDigits, 0, NANOSECOND_DIGITS - 1)),
    i32.fromI64(i64.mul(digits, i64.load(ADDRESS.wholePowers, times(8, i32.and(missingDigits, int(15)))))),
  ];
}

/** Moves past the longest of its spellings that is there. At any other offset it stays, and the field does not end. */
function skipUtc({ at }: Field): Code {
  const lengthOf = (shorter: Code, zone: string): Code => control.select(int(zone.length), shorter, matches(at, zone));
  return advance(at, ["Z", "+00", "+00:00"].reduce(lengthOf, int(0)));
}
