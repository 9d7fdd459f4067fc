// The calendars of climate models, whose dates a datetime cannot hold. A time is seconds since their own 1970-01-01.

import { SECONDS_PER_DAY } from "./calendar.ts";

export const CALENDARS = ["noleap", "all_leap", "360_day", "julian"] as const;
export type Calendar = (typeof CALENDARS)[number];

const COMMON_YEAR = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const LEAP_YEAR = COMMON_YEAR.with(1, 29);
const MEAN_YEAR_DAYS: Record<Calendar, number> = { noleap: 365, all_leap: 366, "360_day": 360, julian: 365.25 };

export interface DateParts {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly day_of_year: number;
  readonly hour: number;
}

function monthsOf(calendar: Calendar, year: number): readonly number[] {
  if (calendar === "360_day") return COMMON_YEAR.map(() => 30);
  return calendar === "all_leap" || (calendar === "julian" && year % 4 === 0) ? LEAP_YEAR : COMMON_YEAR;
}

function firstDayOf(calendar: Calendar, year: number): number {
  return Math.ceil(year * MEAN_YEAR_DAYS[calendar]) - Math.ceil(1970 * MEAN_YEAR_DAYS[calendar]);
}

/** Days since 1970, or nothing if the calendar has no such date. */
export function dayNumber(calendar: Calendar, year: number, month: number, day: number): number | undefined {
  const months = monthsOf(calendar, year);
  if (!(day >= 1 && day <= months[month - 1])) return undefined;
  return months.slice(0, month - 1).reduce((days, length) => days + length, firstDayOf(calendar, year) + day - 1);
}

/** Without a calendar, in the proleptic Gregorian one. */
export function datePartsOf(seconds: number, calendar?: Calendar): DateParts {
  const days = Math.floor(seconds / SECONDS_PER_DAY);
  const hour = Math.floor((seconds - days * SECONDS_PER_DAY) / 3600);
  if (!calendar) return { ...gregorianParts(days), hour };
  const year = Math.floor((days - firstDayOf(calendar, 0)) / MEAN_YEAR_DAYS[calendar]);
  const day_of_year = days - firstDayOf(calendar, year) + 1;
  const months = monthsOf(calendar, year);
  let month = 1;
  let day = day_of_year;
  while (day > months[month - 1]) day -= months[month++ - 1];
  return { year, month, day, day_of_year, hour };
}

function gregorianParts(days: number): Omit<DateParts, "hour"> {
  const msPerDay = 1000 * SECONDS_PER_DAY;
  const date = new Date(days * msPerDay);
  const year = date.getUTCFullYear();
  const month = date.getUTCMonth() + 1;
  const day = date.getUTCDate();
  return { year, month, day, day_of_year: days - date.setUTCMonth(0, 1) / msPerDay + 1 };
}

/** Like a datetime's text, so that it sorts by time. */
export function formatInCalendar(seconds: number, calendar: Calendar): string {
  const { year, month, day, hour } = datePartsOf(seconds, calendar);
  const rest = seconds - 3600 * Math.floor(seconds / 3600);
  const [mm, dd, ...clock] = [month, day, hour, Math.floor(rest / 60), rest % 60].map((n) => `${n}`.padStart(2, "0"));
  return `${year < 0 ? "-" : ""}${String(Math.abs(year)).padStart(4, "0")}-${mm}-${dd} ${clock.join(":")}`;
}
