// Fitting a column of a binary file to an attribute of another type, or the other way round.

import { formatDatetime } from "../model/calendar.ts";
import {
  bytesOf,
  type Column,
  columnLength,
  type FixedColumn,
  isTextColumn,
  type NumberValues,
  scalarAt,
  unlessClear,
  type Values,
  viewValues,
} from "../model/column.ts";
import { columnOf } from "../model/columns/builder.ts";
import { addOffsets, offsetsFrom } from "../model/int64.ts";
import { type Attribute, defaultOf } from "../model/schema.ts";
import {
  ARRAY_OF,
  integerRange,
  isFloat,
  isInteger,
  isMissing,
  isNumeric,
  isText,
  isWide,
  type NumericType,
  type Scalar,
  type Type,
  unpackZoned,
  type Value,
} from "../model/types.ts";
import { EXACT_DIGITS, formatScalar, formatValue, parseValue } from "../model/value-text.ts";
import type { ReadRequest, Trouble } from "./format.ts";
import { ERRORS_KEPT, Problems } from "./reading/problems.ts";

/** In `missing`, marks a value that could not be read and has been reported. */
export const UNREAD = 255;

const LARGEST_FLOAT = 2 ** 128 - 2 ** 104;

const isNumberLike = (type: Type): boolean => isNumeric(type) || type === "bool" || type === "char";
const isQuantity = (type: Type): type is NumericType | "datetime" => isNumeric(type) || type === "datetime";
export const isTime = (type: Type): boolean => type === "datetime" || type === "datetimetz";

export function canConvert(from: Type, to: Type): boolean {
  if (from === to || from === "string" || to === "string") return true;
  if (isTime(from) && isTime(to)) return true;
  if (from === "datetime" || to === "datetime") return isNumeric(from) || isNumeric(to);
  return isNumberLike(from) && isNumberLike(to);
}

/** The column as values of `target`. What does not fit is reported, and becomes the default. */
export function conform(
  column: Column,
  target: Attribute,
  precision: number,
  report: (row: number, message: string) => void,
): Column {
  const { type, name, nullable } = target;
  if (!(nullable ? column.missing?.includes(UNREAD) : unlessClear(column.missing))) {
    if (column.type === type) return column;
    const values = isTextColumn(column) ? undefined : convertNumbers(column, type);
    if (values && !isText(type)) return { type, values, missing: column.missing };
  }
  const scalars = Array.from({ length: columnLength(column) }, (_, row): Scalar => {
    const scalar = scalarAt(column, row);
    if (isMissing(scalar) && scalar.missing + 1 === UNREAD) return defaultOf(target);
    const fitted = isMissing(scalar) ? (nullable ? scalar : undefined) : convert(scalar, column.type, type, precision);
    if (fitted !== undefined) return fitted;
    const shown = formatScalar(column.type, scalar, precision).slice(0, 60);
    report(
      row,
      isMissing(scalar) ? `${name} is NOT NULL, but the value is null` : `${shown} is not a valid ${type} for ${name}`,
    );
    return defaultOf(target);
  });
  return columnOf(type, scalars);
}

/** `conform` for every column that was read. Its problems join those `found` in reading, in the file's order. */
export function conformAll(
  columns: readonly Column[],
  { schema, maxErrors }: ReadRequest,
  found: Trouble,
  fieldNumbers: readonly number[] = columns.map((_, index) => index + 1),
): Trouble & { columns: Column[] } {
  const all = [...found.problems];
  let { errors } = found;
  const conformed = columns.map((column, index) => {
    const before = errors;
    return conform(column, schema.attributes[index], EXACT_DIGITS, (line, message) => {
      if (errors++ - before < ERRORS_KEPT) all.push({ line, column: fieldNumbers[index], message, fatal: false });
    });
  });
  const problems = new Problems(maxErrors);
  problems.addAll({
    errors,
    problems: all.sort((a, b) => +a.fatal - +b.fatal || a.line - b.line || a.column - b.column),
  });
  return { columns: conformed, ...problems.summary() };
}

/** The usual case, on typed arrays. It declines if any value does not fit, or would not be exact in a double. */
function convertNumbers({ type: from, values, missing }: FixedColumn, to: Type): Values | undefined {
  if (!isQuantity(from) || !isQuantity(to)) return undefined;
  const numbers = isWide(from)
    ? offsetsFrom(new BigInt64Array(values.buffer, values.byteOffset, values.length), 0n)
    : new Float64Array(values as NumberValues);
  const [least, most] = safeRange(from, to);
  for (let row = 0; row < numbers.length; row++) {
    if (missing !== undefined && missing[row] !== 0) numbers[row] = 0;
    else if (numbers[row] < least || numbers[row] > most) return undefined;
  }
  if (isFloat(to)) return to === "float" ? new Float32Array(numbers) : numbers;
  for (let row = 0; row < numbers.length; row++) {
    if (Number.isNaN(numbers[row])) return undefined;
    numbers[row] = Math.trunc(numbers[row]);
  }
  if (isWide(to)) return viewValues(to, bytesOf(addOffsets(0n, numbers)));
  return new ARRAY_OF[to](numbers);
}

function safeRange(from: Type, to: Type): [least: number, most: number] {
  const size = to === "double" ? Number.POSITIVE_INFINITY : to === "float" ? LARGEST_FLOAT : 2 ** 52 - 1;
  const { min, max } = isInteger(to) ? integerRange(to) : { min: -size, max: size };
  // The upper half of uint64 reads as negative.
  return [Math.max(Number(min), from === "uint64" ? 0 : -size), Math.min(Number(max), size)];
}

function convert(value: Value, from: Type, to: Type, precision: number): Value | undefined {
  if (from === to) return value;
  if (to === "string") return formatValue(from, value, precision);
  if (isText(from)) return parseValue(to, String(value));
  if (from === "datetimetz") return unpackZoned(BigInt(value)).utcSeconds;
  if (to === "datetimetz") return parseValue(to, formatDatetime(BigInt(value)));
  const number = Number(value);
  if (to === "bool") return Number(number !== 0);
  if (to === "double") return number;
  if (to === "float") return Number.isFinite(number) && !Number.isFinite(Math.fround(number)) ? undefined : number;
  if (!Number.isFinite(number)) return undefined;
  const whole = typeof value === "bigint" ? value : BigInt(Math.trunc(number));
  const { min, max } = integerRange(isInteger(to) ? to : to === "char" ? "uint8" : "int64");
  if (whole < min || whole > max) return undefined;
  return isWide(to) ? whole : Number(whole);
}
