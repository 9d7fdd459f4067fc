// Dates and times as text, in the proleptic Gregorian calendar and always in UTC.
// A datetime is any int64 of seconds, far beyond the range of `Date` and of the libraries that rest on it.

import { floorDivide } from "./int64.ts";
import { packZoned, unpackZoned } from "./types.ts";

export const SECONDS_PER_DAY = 86_400;
const DAYS_PER_ERA = 146_097;
const SECONDS_PER_ERA = BigInt(DAYS_PER_ERA * SECONDS_PER_DAY);
const YEARS_PER_ERA = 400n;
const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

const DATES = [
  /^(?<year>[-+]?\d{4,12})-(?<month>\d\d?)-(?<day>\d\d?)/,
  /^(?<year>\d{4})\/(?<month>\d\d?)\/(?<day>\d\d?)/,
  /^(?<month>\d\d?)\/(?<day>\d\d?)\/(?<year>\d{4})/,
  /^(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4})/,
  /^(?<day>\d\d?)[- ]?(?<month>[a-z]{3})[- ]?(?<year>\d{4})/i,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)/,
];
const CLOCK = String.raw`(?: +|[T:])(\d\d?)[:.](\d\d?)(?:[:.](\d\d?)(?:[.,]\d+)?)?|T(\d\d)(\d\d)(\d\d)?(?:[.,]\d+)?`;
const ZONE = String.raw`Z|UTC|GMT|([-+])(\d\d?)(?:(?::-?)?(\d\d))?`;
const AFTER_DATE = new RegExp(`^(?:(?:${CLOCK})(?: *([AP])M)?(?: *(?:${ZONE}))?)?$`, "i");

/** The datetime in which an instant falls, given in milliseconds since 1970. */
export function datetimeAt(milliseconds: number): bigint {
  return BigInt(Math.floor(milliseconds / 1000));
}

/** Seconds since 1970. A text that names its offset from UTC is moved to UTC; fractions of a second are dropped. */
export function parseDatetime(text: string): bigint | undefined {
  const seconds = parseMoment(text)?.utcSeconds;
  return seconds !== undefined && BigInt.asIntN(64, seconds) === seconds ? seconds : undefined;
}

/** A text that names no offset is in UTC. */
export function parseZoned(text: string): bigint | undefined {
  const moment = parseMoment(text);
  if (!moment) return undefined;
  const packed = packZoned(moment.utcSeconds, moment.offsetSeconds);
  return unpackZoned(packed).utcSeconds === moment.utcSeconds ? packed : undefined;
}

export function formatDatetime(seconds: bigint): string {
  // The calendar repeats every era of 400 years, so Date serves for years far past its own range.
  const era = floorDivide(seconds, SECONDS_PER_ERA);
  const date = new Date(Number(seconds - era * SECONDS_PER_ERA) * 1000);
  const year = date.getUTCFullYear() + Number(era * YEARS_PER_ERA);
  const yearText = `${year < 0 ? "-" : ""}${String(Math.abs(year)).padStart(4, "0")}`;
  const clock = `${twoDigits(date.getUTCHours())}:${twoDigits(date.getUTCMinutes())}:${twoDigits(date.getUTCSeconds())}`;
  return `${yearText}-${twoDigits(date.getUTCMonth() + 1)}-${twoDigits(date.getUTCDate())} ${clock}`;
}

/** The local time and its offset. Like SciDB, writes an offset of zero as `-00:00`. */
export function formatZoned(packed: bigint): string {
  const { utcSeconds, offsetSeconds } = unpackZoned(packed);
  const minutes = Math.floor(Math.abs(offsetSeconds) / 60);
  const offset = `${offsetSeconds > 0 ? "+" : "-"}${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}`;
  return `${formatDatetime(utcSeconds + BigInt(offsetSeconds))} ${offset}`;
}

const twoDigits = (n: number): string => (n < 10 ? `0${n}` : `${n}`);

function parseMoment(untrimmed: string): { utcSeconds: bigint; offsetSeconds: number } | undefined {
  const text = untrimmed.trim();
  for (const spelling of DATES) {
    const date = spelling.exec(text);
    if (!date?.groups) continue;
    const { year, month, day } = date.groups;
    const midnight = midnightOf(BigInt(year), Number(month) || MONTHS.indexOf(month.toLowerCase()) + 1, Number(day));
    const time = parseTime(text.slice(date[0].length));
    if (midnight === undefined || !time) return undefined;
    return { utcSeconds: midnight + BigInt(time.seconds - time.offsetSeconds), offsetSeconds: time.offsetSeconds };
  }
  return undefined;
}

function midnightOf(year: bigint, month: number, day: number): bigint | undefined {
  const era = floorDivide(year - 2000n, YEARS_PER_ERA);
  const date = new Date(Date.UTC(Number(year - era * YEARS_PER_ERA), month - 1, day));
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return undefined;
  return era * SECONDS_PER_ERA + BigInt(date.getTime() / 1000);
}

function parseTime(text: string): { seconds: number; offsetSeconds: number } | undefined {
  const match = AFTER_DATE.exec(text);
  if (!match) return undefined;
  const [hour, minute, second] = [1, 2, 3].map((group) => Number(match[group] ?? match[group + 3] ?? 0));
  const [meridiem, sign, zoneHours = 0, zoneMinutes = 0] = match.slice(7);
  if (hour > (meridiem ? 12 : 23) || minute > 59 || second > 60) return undefined;
  if (Number(zoneHours) > 23 || Number(zoneMinutes) > 59) return undefined;
  const hourOfDay = meridiem ? (hour % 12) + (meridiem.toUpperCase() === "P" ? 12 : 0) : hour;
  const offset = Number(zoneHours) * 3600 + Number(zoneMinutes) * 60;
  return { seconds: hourOfDay * 3600 + minute * 60 + second, offsetSeconds: sign === "-" ? -offset : offset };
}
