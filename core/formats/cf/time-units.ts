// Units such as "hours since 1900-01-01 00:00:0.0", in any of the CF calendars.

import { SECONDS_PER_DAY } from "../../model/calendar.ts";
import { type Calendar, dayNumber } from "../../model/cf-calendars.ts";

export interface TimeUnits {
  /** So many of the unit make so many seconds. One of the two is 1. */
  readonly count: number;
  readonly seconds: number;
  /** Seconds since 1970, in the calendar. */
  readonly epoch: number;
  /** Absent for the real one. */
  readonly calendar?: Calendar;
}

const UNITS: readonly [name: RegExp, count: number, seconds: number][] = [
  [/^(nanoseconds?|ns)$/, 1e9, 1],
  [/^(microseconds?|us)$/, 1e6, 1],
  [/^(milliseconds?|msecs?|ms)$/, 1e3, 1],
  [/^(seconds?|secs?|s)$/, 1, 1],
  [/^(minutes?|mins?)$/, 1, 60],
  [/^(hours?|hrs?|h)$/, 1, 3600],
  [/^(days?|d)$/, 1, SECONDS_PER_DAY],
  [/^weeks?$/, 1, 7 * SECONDS_PER_DAY],
];

const CALENDARS = new Map<string, Calendar | "standard" | "proleptic">([
  ["standard", "standard"],
  ["gregorian", "standard"],
  ["proleptic_gregorian", "proleptic"],
  ["noleap", "noleap"],
  ["365_day", "noleap"],
  ["all_leap", "all_leap"],
  ["366_day", "all_leap"],
  ["360_day", "360_day"],
  ["julian", "julian"],
]);

const SINCE = /^\s*(\w+)\s+since\s+(.*)$/is;
const DATE = String.raw`([-+]?\d{1,5})(?:-(\d\d?)(?:-(\d\d?))?)?`;
const CLOCK = String.raw`(?:[T ] *(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?)?`;
const ZONE = String.raw`(?: *(?:Z|UTC|GMT)| *([-+ ])(\d\d?)(?::?(\d\d))?)?`;
const EPOCH = new RegExp(`^${DATE}${CLOCK}${ZONE}$`, "i");

/** The Julian 1970-01-01 fell this many days after the Gregorian one. */
const JULIAN_LAG_DAYS = 13;

export function isTimeUnits(units: unknown): units is string {
  return typeof units === "string" && SINCE.test(units);
}

/** Nothing if the unit has no fixed length, as a month has not, or if the date or the calendar is unknown. */
export function parseTimeUnits(units: string, calendarName: string): TimeUnits | undefined {
  const [, unit = "", date = ""] = SINCE.exec(units) ?? [];
  const kind = CALENDARS.get(calendarName.trim().toLowerCase());
  const match = EPOCH.exec(date.trim());
  if (!kind || !match) return undefined;
  const length = lengthOfUnit(unit, kind === "360_day");
  const [, year, month = 1, day = 1, hour = 0, minute = 0, second = 0, sign, zoneHours = 0, zoneMinutes = 0] = match;
  const days = daysUntil(kind, Number(year), Number(month), Number(day));
  if (!length || days === undefined) return undefined;
  const zone = (sign === "-" ? -1 : 1) * (3600 * Number(zoneHours) + 60 * Number(zoneMinutes));
  const epoch = days * SECONDS_PER_DAY + 3600 * Number(hour) + 60 * Number(minute) + Number(second) - zone;
  return { ...length, epoch, calendar: kind === "standard" || kind === "proleptic" ? undefined : kind };
}

function lengthOfUnit(unit: string, hasEvenMonths: boolean): Pick<TimeUnits, "count" | "seconds"> | undefined {
  if (hasEvenMonths && /^months?$/i.test(unit)) return { count: 1, seconds: 30 * SECONDS_PER_DAY };
  const known = UNITS.find(([name]) => name.test(unit.toLowerCase()));
  return known && { count: known[1], seconds: known[2] };
}

function daysUntil(kind: Calendar | "standard" | "proleptic", year: number, month: number, day: number) {
  if (kind !== "standard" && kind !== "proleptic") return dayNumber(kind, year, month, day);
  // The standard calendar is the Julian one until 1582-10-15, and old reanalyses count from the year 1.
  if (kind === "standard" && 10_000 * year + 100 * month + day < 1582_10_15) {
    const julian = dayNumber("julian", year, month, day);
    return julian === undefined ? undefined : julian + JULIAN_LAG_DAYS;
  }
  const date = new Date(0);
  const days = date.setUTCFullYear(year, month - 1, day) / (1000 * SECONDS_PER_DAY);
  return date.getUTCMonth() === month - 1 ? days : undefined;
}
