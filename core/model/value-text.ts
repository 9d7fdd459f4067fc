// Single values as text, both ways.

import { Buffer } from "node:buffer";
import { formatDatetime, formatZoned, parseDatetime, parseZoned } from "./calendar.ts";
import {
  type IntegerType,
  integerRange,
  isMissing,
  isNumeric,
  isWide,
  type Scalar,
  type Type,
  type Value,
} from "./types.ts";

/** The powers of ten that a double holds exactly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
/** Every decimal number of this many digits survives a trip through a double. */
export const EXACT_DIGITS = 15;
const MAX_PRECISION = 100;
const FLOAT_DIGITS = 6;

/** The most that `printNumber` writes. */
export const MAX_NUMBER_BYTES = MAX_PRECISION + 8;

const [PLUS, MINUS, POINT, ZERO, LETTER_E] = Buffer.from("+-.0e");
const printed = Buffer.alloc(MAX_NUMBER_BYTES);
const digits = Buffer.alloc(MAX_PRECISION);

/** C's `%.{precision}g`. */
export function formatNumber(x: number, precision: number): string {
  return printed.toString("latin1", 0, printNumber(x, precision, printed, 0));
}

/** Writes what `formatNumber` returns into `out` at `start`, and tells where it ends. */
export function printNumber(x: number, precision: number, out: Buffer, start: number): number {
  let at = start;
  if (x < 0 || Object.is(x, -0)) out[at++] = MINUS;
  if (!Number.isFinite(x)) return at + out.write(Number.isNaN(x) ? "nan" : "inf", at, "latin1");
  if (x === 0) {
    out[at] = ZERO;
    return at + 1;
  }
  const wanted = Math.min(Math.max(precision, 1), MAX_PRECISION);
  const exponent = roundToDigits(Math.abs(x), wanted);
  let count = wanted;
  while (digits[count - 1] === ZERO) count--;
  const scientific = exponent < -4 || exponent >= wanted;
  const whole = scientific ? 1 : exponent + 1;
  if (whole <= 0) out[at++] = ZERO;
  for (let i = 0; i < whole; i++) out[at++] = digits[i];
  if (count > whole) out[at++] = POINT;
  for (let i = whole; i < count; i++) out[at++] = i < 0 ? ZERO : digits[i];
  if (!scientific) return at;
  const size = Math.abs(exponent);
  out[at++] = LETTER_E;
  out[at++] = exponent < 0 ? MINUS : PLUS;
  if (size >= 100) out[at++] = ZERO + ((size / 100) | 0);
  out[at++] = ZERO + (((size / 10) | 0) % 10);
  out[at++] = ZERO + (size % 10);
  return at;
}

/** Leaves the first `count` digits of a positive number in `digits`, and returns the exponent of the first. */
function roundToDigits(x: number, count: number): number {
  const exponent = Math.floor(Math.log10(x));
  const shift = count - 1 - exponent;
  if (count > EXACT_DIGITS || Math.abs(shift) >= POWERS_OF_TEN.length) return roundExactly(x, count);
  // Scaling rounds once, which can bring a number onto a half but never across one.
  const scaled = shift < 0 ? x / POWERS_OF_TEN[-shift] : x * POWERS_OF_TEN[shift];
  const rounded = Math.round(scaled);
  if (rounded - scaled === 0.5 || scaled < POWERS_OF_TEN[count - 1] || rounded >= POWERS_OF_TEN[count]) {
    return roundExactly(x, count);
  }
  const upper = Math.floor(rounded / 1e8);
  let part = (rounded - upper * 1e8) | 0;
  for (let i = count - 1; i >= 0; i--) {
    const rest = (part / 10) | 0;
    digits[i] = ZERO + part - 10 * rest;
    part = i === count - 8 ? upper | 0 : rest;
  }
  return exponent;
}

/** JavaScript rounds an exact half up, and C to the even digit. */
function roundExactly(x: number, count: number): number {
  let [mantissa, exponent] = x.toExponential(count - 1).split("e");
  if (Number.isInteger(x * 2 ** Math.max(0, count - Number(exponent) + 1))) {
    const [exact, exactExponent] = x.toExponential(MAX_PRECISION).split("e");
    const kept = exact.replace(".", "").slice(0, count);
    if (/^50*$/.test(exact.slice(count + 1)) && /[02468]$/.test(kept)) [mantissa, exponent] = [kept, exactExponent];
  }
  digits.write(mantissa.replace(".", ""), "latin1");
  return Number(exponent);
}

/** Like SciDB, never prints more digits than the type is sure to hold. */
export function printedDigits(type: "float" | "double", precision: number): number {
  return Math.min(precision, type === "float" ? FLOAT_DIGITS : EXACT_DIGITS);
}

/** Without quotes or escapes. */
export function formatValue(type: Type, value: Value, precision: number): string {
  switch (type) {
    case "bool":
      return value ? "true" : "false";
    case "char":
      return value ? String.fromCharCode(Number(value)) : "";
    case "float":
    case "double":
      return formatNumber(Number(value), printedDigits(type, precision));
    case "datetime":
      return formatDatetime(BigInt(value));
    case "datetimetz":
      return formatZoned(BigInt(value));
    default:
      return String(value);
  }
}

/** The chars that print as a backslash and a letter. */
export const CHAR_ESCAPES: ReadonlyMap<number, string> = new Map([
  [0, "\\0"],
  [9, "\\t"],
  [10, "\\n"],
  [12, "\\f"],
  [13, "\\r"],
]);

/** As dcsv prints it. */
export function formatScalar(type: Type, scalar: Scalar, precision: number): string {
  if (isMissing(scalar)) return scalar.missing === 0 ? "null" : `?${scalar.missing}`;
  const text = formatValue(type, scalar, precision);
  if (type === "bool" || isNumeric(type)) return text;
  const escaped = type === "char" ? CHAR_ESCAPES.get(Number(scalar)) : undefined;
  return `'${escaped ?? text.replace(/['\\]/g, "\\$&")}'`;
}

const BOOLEANS = new Map([
  ...["true", "t", "yes", "y", "on", "1"].map((word) => [word, 1] as const),
  ...["false", "f", "no", "n", "off", "0"].map((word) => [word, 0] as const),
]);
const NOT_FINITE = new Map([
  ["nan", Number.NaN],
  ["inf", Number.POSITIVE_INFINITY],
  ["infinity", Number.POSITIVE_INFINITY],
]);
const DECIMAL = /^([-+]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([-+]?\d+))?$/i;
const MAX_INTEGER_DIGITS = 20;

/** Nothing if the text is no value of the type, or out of its range. Blanks around all but text are ignored. */
export function parseValue(type: Type, text: string): Value | undefined {
  switch (type) {
    case "string":
      return text;
    case "binary":
      return /[\u0100-\uffff]/.test(text) ? undefined : text;
    case "char":
      return text.length > 1 || text > "\xff" ? undefined : text.charCodeAt(0) || 0;
    case "bool":
      return BOOLEANS.get(text.trim().toLowerCase());
    case "float":
    case "double":
      return parseReal(type, text.trim());
    case "datetime":
      return parseDatetime(text);
    case "datetimetz":
      return parseZoned(text);
    default:
      return parseInteger(type, text.trim());
  }
}

function parseReal(type: "float" | "double", text: string): number | undefined {
  if (!DECIMAL.test(text)) {
    const special = NOT_FINITE.get(text.replace(/^[-+]/, "").toLowerCase());
    return special && text.startsWith("-") ? -special : special;
  }
  const value = type === "float" ? nearestFloat(text) : Number(text);
  return Number.isFinite(value) ? value : undefined;
}

/** Rounding twice goes wrong when the double lands halfway between two floats; there the digits decide. */
function nearestFloat(text: string): number {
  const double = Number(text);
  const float = Math.fround(double);
  const other = 2 * double - float;
  if (other === float || !Number.isFinite(other) || Math.fround(other) !== other) return float;
  const [written, halfway] = [text, double.toExponential(MAX_PRECISION)].map((number) => decimalOf(number)?.digits);
  if (written === undefined || halfway === undefined || written === halfway) return float;
  const isPastHalfway = written > halfway;
  const isOtherLarger = Math.abs(other) > Math.abs(float);
  return isPastHalfway === isOtherLarger ? other : float;
}

/** A number as `digits` times ten to the `exponent`, with no zero at either end of the digits. */
function decimalOf(text: string): { negative: boolean; digits: string; exponent: number } | undefined {
  const match = DECIMAL.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = "", exponent = "0"] = match;
  const all = (whole + fraction).replace(/^0+/, "");
  let end = all.length;
  while (all[end - 1] === "0") end--;
  return {
    negative: sign === "-",
    digits: all.slice(0, end),
    exponent: end === 0 ? 0 : Number(exponent) - fraction.length + all.length - end,
  };
}

function parseInteger(type: IntegerType, text: string): Value | undefined {
  const decimal = decimalOf(text);
  if (!decimal || decimal.exponent < 0 || decimal.digits.length + decimal.exponent > MAX_INTEGER_DIGITS) {
    return undefined;
  }
  const size = BigInt(decimal.digits + "0".repeat(decimal.exponent));
  const value = decimal.negative ? -size : size;
  const { min, max } = integerRange(type);
  if (value < min || value > max) return undefined;
  return isWide(type) ? value : Number(value);
}
