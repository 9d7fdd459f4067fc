// Values and figures as people read them.

const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
const BYTE_UNITS = ["B", "kB", "MB", "GB", "TB", "PB"];

export const whole = (count: number | bigint): string => count.toLocaleString("en");

export const compact = (count: number | bigint): string => COMPACT.format(count);

export const counted = (count: number | bigint, noun: string): string =>
  `${whole(count)} ${noun}${Number(count) === 1 ? "" : "s"}`;

export function decimal(value: number, digits = 6): string {
  if (Number.isNaN(value)) return "nan";
  if (!Number.isFinite(value)) return value < 0 ? "-inf" : "inf";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-4 || size >= 10 ** (digits + 3)) ? rounded.toExponential() : String(rounded);
}

export function bytes(count: number | bigint): string {
  const power = Math.min(BYTE_UNITS.length - 1, Math.floor(Math.log10(Math.max(1, Number(count))) / 3));
  return `${decimal(Number(count) / 1000 ** power, 3)} ${BYTE_UNITS[power]}`;
}

export function duration(milliseconds: number): string {
  const seconds = Math.max(0, milliseconds) / 1000;
  if (seconds < 1) return `${Math.round(1000 * seconds)} ms`;
  return seconds < 60 ? `${seconds.toFixed(1)} s` : `${Math.floor(seconds / 60)} min ${Math.floor(seconds % 60)} s`;
}

export const dollars = (amount: number): string => (amount < 1e-4 ? "< $0.0001" : `$${decimal(amount, 2)}`);

/** In UTC, as the database has it. */
export function time(milliseconds: number): string {
  const date = new Date(milliseconds);
  return Number.isNaN(date.getTime()) ? `${milliseconds / 1000} s` : date.toISOString().slice(0, -5).replace("T", " ");
}

export const withoutMidnight = (text: string): string => text.replace(/ 00:00:00$/, "");

export function shortened(label: string, most: number): string {
  return label.length > most ? `${label.slice(0, most - 1)}…` : label;
}
