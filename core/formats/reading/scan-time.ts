// The common spelling of times, scanned in the way of numbers.

import { SECONDS_PER_DAY } from "../../model/calendar.ts";
import { COLON, MINUS, SPACE, ZERO } from "../ascii.ts";
import { scanned } from "./scan.ts";

const CAPITAL_T = 0x54;
const DATE_BYTES = "2000-01-01".length;
const DATETIME_BYTES = "2000-01-01 00:00:00".length;
/** Low enough to make any year that it is part of negative. */
const NOT_DIGITS = -10_000;

/** `2000-01-01`, perhaps with `00:00:00`, as seconds since 1970. */
export function scanDatetime(bytes: Uint8Array, at: number): number {
  if (at + DATE_BYTES >= bytes.length || bytes[at + 4] !== MINUS || bytes[at + 7] !== MINUS) return -1;
  const year = 100 * twoDigits(bytes, at) + twoDigits(bytes, at + 2);
  const month = twoDigits(bytes, at + 5);
  const day = twoDigits(bytes, at + 8);
  if (year < 100 || month < 1 || month > 12 || day < 1) return -1;
  const days = daysBefore(year, month) + day - 1;
  if (day > 28 && days >= daysBefore(year, month + 1)) return -1;
  scanned[0] = SECONDS_PER_DAY * days;
  if (bytes[at + DATE_BYTES] !== SPACE && bytes[at + DATE_BYTES] !== CAPITAL_T) return at + DATE_BYTES;
  if (at + DATETIME_BYTES >= bytes.length || bytes[at + 13] !== COLON || bytes[at + 16] !== COLON) return -1;
  const hour = twoDigits(bytes, at + 11);
  const minute = twoDigits(bytes, at + 14);
  const second = twoDigits(bytes, at + 17);
  if ((hour | minute | second) < 0 || hour > 23 || minute > 59 || second > 59) return -1;
  scanned[0] += 3600 * hour + 60 * minute + second;
  return at + DATETIME_BYTES;
}

/** From 1970 to the month, which may be the 13th. Years are taken to start in March, so that leap days come last. */
export function daysBefore(year: number, month: number): number {
  const years = month > 2 ? year : year - 1;
  const months = month > 2 ? month - 3 : month + 9;
  const leapDays = (years >> 2) - ((years / 100) | 0) + ((years / 400) | 0);
  return 365 * years + leapDays + (((153 * months + 2) / 5) | 0) - 719_468;
}

function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = bytes[at] - ZERO;
  const ones = bytes[at + 1] - ZERO;
  return tens >>> 0 < 10 && ones >>> 0 < 10 ? 10 * tens + ones : NOT_DIGITS;
}
