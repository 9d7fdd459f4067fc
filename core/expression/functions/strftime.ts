// C's strftime, in UTC and the C locale. With no zones or locales to look after, it is just a table.

import { fail } from "../../model/errors.ts";

const DAY_MS = 86_400_000;
const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const MONTHS = "January February March April May June July August September October November December".split(" ");

export function dateOf(seconds: bigint): Date {
  const date = new Date(Number(seconds) * 1000);
  if (Number.isNaN(date.getTime())) fail("value", `The datetime ${seconds} seconds from 1970 is outside the calendar`);
  return date;
}

/** 1 for the first of January. */
export function dayOfYear(date: Date): number {
  return (date.getTime() - new Date(date).setUTCMonth(0, 1)) / DAY_MS + 1;
}

const twoDigits = (n: number, fill = "0") => String(n).padStart(2, fill);
const daysSinceMonday = (date: Date) => (date.getUTCDay() + 6) % 7;
const clockHour = (date: Date) => date.getUTCHours() % 12 || 12;
const weekOfYear = (date: Date, dayOfWeek: number) => twoDigits(Math.floor((dayOfYear(date) + 6 - dayOfWeek) / 7));
/** An ISO week belongs to the year of its Thursday. */
const thursdayOf = (date: Date) => new Date(date.getTime() + (3 - daysSinceMonday(date)) * DAY_MS);

/** Each is computed, or stands for another template. */
const DIRECTIVES = new Map<string, string | ((date: Date) => string | number)>([
  ["a", (date) => WEEKDAYS[date.getUTCDay()].slice(0, 3)],
  ["A", (date) => WEEKDAYS[date.getUTCDay()]],
  ["b", (date) => MONTHS[date.getUTCMonth()].slice(0, 3)],
  ["B", (date) => MONTHS[date.getUTCMonth()]],
  ["c", "%a %b %e %T %Y"],
  ["C", (date) => twoDigits(Math.floor(date.getUTCFullYear() / 100))],
  ["d", (date) => twoDigits(date.getUTCDate())],
  ["D", "%m/%d/%y"],
  ["e", (date) => twoDigits(date.getUTCDate(), " ")],
  ["F", "%Y-%m-%d"],
  ["G", (date) => thursdayOf(date).getUTCFullYear()],
  ["h", "%b"],
  ["H", (date) => twoDigits(date.getUTCHours())],
  ["I", (date) => twoDigits(clockHour(date))],
  ["j", (date) => String(dayOfYear(date)).padStart(3, "0")],
  ["k", (date) => twoDigits(date.getUTCHours(), " ")],
  ["l", (date) => twoDigits(clockHour(date), " ")],
  ["m", (date) => twoDigits(date.getUTCMonth() + 1)],
  ["M", (date) => twoDigits(date.getUTCMinutes())],
  ["n", "\n"],
  ["p", (date) => (date.getUTCHours() < 12 ? "AM" : "PM")],
  ["r", "%I:%M:%S %p"],
  ["R", "%H:%M"],
  ["s", (date) => date.getTime() / 1000],
  ["S", (date) => twoDigits(date.getUTCSeconds())],
  ["t", "\t"],
  ["T", "%H:%M:%S"],
  ["u", (date) => daysSinceMonday(date) + 1],
  ["U", (date) => weekOfYear(date, date.getUTCDay())],
  ["V", (date) => twoDigits(Math.ceil(dayOfYear(thursdayOf(date)) / 7))],
  ["w", (date) => date.getUTCDay()],
  ["W", (date) => weekOfYear(date, daysSinceMonday(date))],
  ["x", "%D"],
  ["X", "%T"],
  ["y", (date) => twoDigits(((date.getUTCFullYear() % 100) + 100) % 100)],
  ["Y", (date) => date.getUTCFullYear()],
  ["z", "+0000"],
  ["Z", "GMT"],
  ["%", () => "%"],
]);

/** An unknown directive stays as it is. */
export function strftime(date: Date, template: string): string {
  return template.replace(/%(.)/g, (directive, letter: string) => {
    const meaning = DIRECTIVES.get(letter);
    if (meaning === undefined) return directive;
    return typeof meaning === "string" ? strftime(date, meaning) : String(meaning(date));
  });
}
