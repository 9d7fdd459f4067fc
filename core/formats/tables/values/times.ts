// Dates and times as people and spreadsheets spell them.

import { SECONDS_PER_DAY } from "../../../model/calendar.ts";
import { COLON, COMMA, MINUS, PLUS, POINT, SPACE, utf8, ZERO } from "../../ascii.ts";
import { daysBefore } from "../../reading/scan-time.ts";
import { Fit, Seen } from "./fits.ts";
import { isDigit } from "./numbers.ts";
import { Words } from "./words.ts";

const [SLASH, CAPITAL_T] = utf8("/T");
const NANOSECOND_DIGITS = 9;
/** As in POSIX, a year of two digits lies between 1969 and 2068. */
const FIRST_SHORT_YEAR = 69;
const NOTHING = -1;

const MONTH_NAMES = "January February March April May June July August September October November December";
const MONTHS = new Words(
  MONTH_NAMES.split(" ").map((name, index) => {
    const forms = [name, name.slice(0, 3), ...(name === "September" ? ["Sept"] : [])];
    return [forms.flatMap((form) => [form, form.toUpperCase(), form.toLowerCase()]), index + 1];
  }),
);
const HALF_DAYS = new Words([
  [["AM", "am"], 0],
  [["PM", "pm"], 12],
]);
const UTC = new Words([[["Z", "z", "UTC", "GMT"], 0]]);

const isLetter = (byte: number): boolean => (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;

/** NaN if there is no such date. */
function daysOf(year: number, month: number, day: number): number {
  if (year < 1 || month < 1 || month > 12 || day < 1) return Number.NaN;
  const days = daysBefore(year, month) + day - 1;
  return days < daysBefore(year, month + 1) ? days : Number.NaN;
}

/** Reads one time after another into its own properties, so that nothing is allocated. */
export class TimeReader {
  nanoseconds = 0;
  offsetSeconds = 0;
  seen = 0;
  private daysIfDayFirst = 0;
  private daysIfMonthFirst = 0;
  private clock = 0;
  private bytes: Uint8Array = new Uint8Array(0);
  private at = 0;
  private end = 0;
  private readonly dotsMeanDayFirst: boolean;

  constructor(dotsMeanDayFirst: boolean) {
    this.dotsMeanDayFirst = dotsMeanDayFirst;
  }

  /** Which of `dayFirst` and `monthFirst` make a time of the text. Where the spelling leaves no choice, both do. */
  read(bytes: Uint8Array, start: number, end: number): number {
    this.bytes = bytes;
    this.at = start;
    this.end = end;
    this.nanoseconds = this.offsetSeconds = this.clock = 0;
    this.seen = Seen.noZone;
    const hasDate = isDigit(bytes[start]) ? this.readDate() : this.readDateAfterMonth();
    if (!hasDate || (this.at < end && !(this.readClock() && this.readZone()))) return 0;
    const [dayFirst, monthFirst] = [!Number.isNaN(this.daysIfDayFirst), !Number.isNaN(this.daysIfMonthFirst)];
    if (this.daysIfDayFirst !== this.daysIfMonthFirst) this.seen |= Seen.order;
    return (dayFirst ? Fit.dayFirst : 0) | (monthFirst ? Fit.monthFirst : 0);
  }

  /** Since 1970, in UTC. */
  seconds(fit: number): number {
    const days = fit === Fit.monthFirst ? this.daysIfMonthFirst : this.daysIfDayFirst;
    return SECONDS_PER_DAY * days + this.clock - this.offsetSeconds;
  }

  private readDate(): boolean {
    const start = this.at;
    const first = this.number(1, 4);
    const firstDigits = this.at - start;
    const separator = this.bytes[this.at];
    const isNumeric = this.skip(MINUS) || this.skip(SLASH) || this.skip(POINT);
    if (first === NOTHING || firstDigits === 3) return false;
    if (!isNumeric) this.skip(SPACE);
    const named = this.word(MONTHS);
    if (named === NOTHING && !isNumeric) return false;
    const second = named === NOTHING ? this.number(1, 2) : named;
    if (!this.skip(separator) && named === NOTHING) return false;
    if (firstDigits === 4) return this.setDate(first, second, this.number(1, 2));
    const yearStart = this.at;
    const year = this.year();
    if (named !== NOTHING) return this.setDate(year, named, first);
    // Anything shorter with dots or dashes is more likely a version or a score.
    if (this.seen & Seen.shortYear && separator !== SLASH && yearStart - start < "01.01.".length) return false;
    this.daysIfDayFirst = daysOf(year, second, first);
    this.daysIfMonthFirst = separator === POINT && this.dotsMeanDayFirst ? Number.NaN : daysOf(year, first, second);
    return true;
  }

  private readDateAfterMonth(): boolean {
    const month = this.word(MONTHS);
    this.skip(POINT);
    if (month === NOTHING || !this.skip(SPACE)) return false;
    const day = this.number(1, 2);
    this.skip(COMMA);
    return this.skip(SPACE) && this.setDate(this.number(4, 4), month, day);
  }

  private setDate(year: number, month: number, day: number): boolean {
    this.daysIfDayFirst = this.daysIfMonthFirst = daysOf(year, month, day);
    return true;
  }

  private year(): number {
    const start = this.at;
    const year = this.number(2, 4);
    if (this.at - start !== 2) return this.at - start === 4 ? year : NOTHING;
    this.seen |= Seen.shortYear;
    return year + (year < FIRST_SHORT_YEAR ? 2000 : 1900);
  }

  private readClock(): boolean {
    this.skip(COMMA);
    if (!this.skip(CAPITAL_T) && !this.skip(SPACE)) return false;
    let hour = this.number(1, 2);
    const minute = this.skip(COLON) ? this.number(2, 2) : NOTHING;
    const hasSeconds = this.skip(COLON);
    const second = hasSeconds ? this.number(2, 2) : 0;
    if (hasSeconds && (this.skip(POINT) || this.skip(COMMA))) {
      const start = this.at;
      this.nanoseconds = this.number(1, NANOSECOND_DIGITS) * 10 ** (NANOSECOND_DIGITS - (this.at - start));
      if (this.nanoseconds > 0) this.seen |= Seen.fraction;
    }
    if (Math.min(hour, minute, second, this.nanoseconds) < 0 || minute > 59 || second > 59) return false;
    this.skip(SPACE);
    const halfDay = this.word(HALF_DAYS);
    if (halfDay !== NOTHING && hour > 12) return false;
    if (halfDay !== NOTHING) hour = (hour % 12) + halfDay;
    this.clock = 3600 * hour + 60 * minute + second;
    return this.clock <= SECONDS_PER_DAY;
  }

  private readZone(): boolean {
    this.skip(SPACE);
    if (this.at === this.end) return true;
    this.seen &= ~Seen.noZone;
    if (this.word(UTC) !== NOTHING && this.at === this.end) return true;
    const sign = this.skip(PLUS) ? 1 : this.skip(MINUS) ? -1 : 0;
    const hours = this.number(1, 2);
    const minutes = this.skip(COLON) || this.at < this.end ? this.number(2, 2) : 0;
    // Adding 0 turns the -0 of "-00:00" into 0.
    this.offsetSeconds = sign * (3600 * hours + 60 * minutes) + 0;
    if (this.offsetSeconds !== 0) this.seen |= Seen.offset;
    return sign !== 0 && hours >= 0 && hours < 24 && minutes >= 0 && minutes < 60 && this.at === this.end;
  }

  private skip(byte: number): boolean {
    if (this.at >= this.end || this.bytes[this.at] !== byte) return false;
    this.at++;
    return true;
  }

  private number(leastDigits: number, mostDigits: number): number {
    const { bytes, at: start } = this;
    const end = Math.min(this.end, start + mostDigits);
    let value = 0;
    while (this.at < end && isDigit(bytes[this.at])) value = 10 * value + bytes[this.at++] - ZERO;
    return this.at - start < leastDigits ? NOTHING : value;
  }

  private word(words: Words<number>): number {
    let end = this.at;
    while (end < this.end && isLetter(this.bytes[end])) end++;
    const meaning = end > this.at ? words.find(this.bytes, this.at, end) : undefined;
    if (meaning !== undefined) this.at = end;
    return meaning ?? NOTHING;
  }
}

/** Spreadsheets count days from the end of 1899. Five digits reach from 1927 to 2173. */
export function secondsOfSerial(text: string): number | undefined {
  if (!/^\d{5}([.,]\d+)?$/.test(text)) return undefined;
  return Math.round(SECONDS_PER_DAY * (Number(text.replace(",", ".")) + daysOf(1899, 12, 30)));
}
