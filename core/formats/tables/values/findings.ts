// Inference. Slices of files gather findings on each column, which merge in any grouping, and then settle its reading.

import { fail } from "../../../model/errors.ts";
import { isNumeric, type Type } from "../../../model/types.ts";
import { isTime } from "../../conversion.ts";
import { type DecimalMark, type TableOptions, type Titled, wishFor } from "../options.ts";
import { Fit, Seen, TIMES, TYPED, WITH_COMMA, WITH_POINT } from "./fits.ts";

/** A value to quote in a message. */
export interface Example {
  readonly path: string;
  readonly line: number;
  readonly text: string;
}

export interface Findings extends Titled {
  /** What it is known by in every file. */
  readonly key: string;
  readonly isPicked: boolean;
  readonly forced?: Type;
  /** The ways to read it that no value has ruled out. */
  fits: number;
  seen: number;
  /** The first value that could be read in two ways. */
  doubtful?: Example;
  /** The value that left it nothing to be but text, if it looked like more than that. */
  spoiler?: Example;
}

/** How a column is read. */
export interface Reading {
  readonly type: Type;
  /** What a value must fit. None for a type that has no spellings but those of `input`. */
  readonly fit: number;
  readonly hasFraction: boolean;
  /** The option that must be given, since another reading would do as well. */
  readonly needs?: "decimal" | "dates";
}

export function noFindings(key: string, column: Titled, options: TableOptions): Findings {
  const { isPicked, type } = wishFor(column, options);
  const ruledOut =
    (options.decimal ? { ".": WITH_COMMA, ",": WITH_POINT }[options.decimal] : 0) |
    (options.dates ? { dmy: Fit.monthFirst, mdy: Fit.dayFirst }[options.dates] : 0);
  return { ...column, key, isPicked, forced: type, fits: fitsOfType(type) & ~ruledOut, seen: 0 };
}

function fitsOfType(type: Type | undefined): number {
  if (type === undefined) return TYPED | Fit.code | Fit.text;
  if (isNumeric(type)) return Fit.real | Fit.commaReal;
  if (isTime(type)) return TIMES;
  return type === "bool" ? Fit.bool : type === "string" ? Fit.code | Fit.text : 0;
}

/** Adds the findings of a later slice, whose lines count from `firstLine`. */
export function mergeFindings(all: Map<string, Findings>, later: readonly Findings[], firstLine: number): void {
  const placed = (example?: Example) => example && { ...example, line: firstLine + example.line };
  for (const { fits, seen, doubtful, spoiler, ...column } of later) {
    const known = all.get(column.key) ?? { ...column, fits, seen };
    known.fits &= fits;
    known.seen |= seen;
    known.doubtful ??= placed(doubtful);
    known.spoiler ??= placed(spoiler);
    all.set(column.key, known);
  }
}

/** What the columns of a table say about each other, since one program wrote them all. */
interface Habits {
  readonly decimal?: DecimalMark;
  /** Whether a column that only makes sense with decimal commas holds numbers, rather than lists or addresses. */
  readonly allowsCommas: boolean;
  readonly order?: number;
}

export function readingsOf(columns: readonly Findings[], delimiter: string, options: TableOptions): Reading[] {
  const some = (fit: number, rival: number, mark: number = Seen.value): boolean =>
    columns.some(({ fits, seen }) => fits & fit && !(fits & rival) && seen & mark);
  const points = some(WITH_POINT, WITH_COMMA);
  const commas = some(WITH_COMMA, WITH_POINT, Seen.comma);
  const [dayFirst, monthFirst] = [some(Fit.dayFirst, Fit.monthFirst), some(Fit.monthFirst, Fit.dayFirst)];
  const habits: Habits = {
    decimal: points === commas ? undefined : points ? "." : ",",
    allowsCommas: options.decimal === "," || delimiter === ";" || (commas && !(points && delimiter === ",")),
    order: dayFirst === monthFirst ? undefined : dayFirst ? Fit.dayFirst : Fit.monthFirst,
  };
  return columns.map((column) => {
    const { forced, fits, seen } = column;
    const plain = (type: Type, fit: number): Reading => ({ type, fit, hasFraction: false });
    if (
      forced ? isNumeric(forced) : seen & Seen.value && fits & (WITH_POINT | (habits.allowsCommas ? WITH_COMMA : 0))
    ) {
      return numberReading(column, delimiter, habits);
    }
    const mixesZones = seen & Seen.offset && seen & Seen.noZone;
    if (forced ? isTime(forced) : seen & Seen.value && fits & TIMES && !mixesZones) {
      return timeReading(column, habits, options);
    }
    if (forced && forced !== "string") return plain(forced, fitsOfType(forced));
    if (seen & Seen.value && fits & Fit.bool) return plain("bool", Fit.bool);
    return plain("string", seen & Seen.value && fits & Fit.code ? Fit.code : Fit.text);
  });
}

const NUMBER_TYPES = [
  ["int64", Fit.int | Fit.commaInt],
  ["uint64", Fit.uint | Fit.commaUint],
  ["double", Fit.real | Fit.commaReal],
] as const;

/**
 * 1.234 and 1,234 can be read in two ways. The other columns decide, or else custom: semicolons go with decimal commas,
 * and commas with decimal points. A mark that goes against custom is left to the user.
 */
function numberReading({ forced, fits, seen }: Findings, delimiter: string, habits: Habits): Reading {
  const isOpen = (fits & WITH_POINT) !== 0 && (fits & WITH_COMMA) !== 0;
  const isMarked = isOpen && (seen & (Seen.point | Seen.comma)) !== 0;
  const custom = delimiter === ";" ? "," : ".";
  const hasCommas = isMarked ? (habits.decimal ?? custom) === "," : !isOpen && fits & WITH_COMMA && habits.allowsCommas;
  const style = hasCommas ? WITH_COMMA : WITH_POINT;
  const [type, fit] = NUMBER_TYPES.find(([, fit]) => fits & style & fit) ?? NUMBER_TYPES[2];
  const isInDoubt =
    delimiter === ","
      ? habits.decimal === "," && seen & Seen.point
      : !habits.decimal && seen & (custom === "," ? Seen.point : Seen.comma);
  const needs = isMarked && isInDoubt ? "decimal" : undefined;
  return { type: forced ?? type, fit: fit & style, hasFraction: false, needs };
}

function timeReading({ forced, fits, seen }: Findings, { order }: Habits, { subseconds }: TableOptions): Reading {
  const isOpen = (fits & TIMES) === TIMES;
  return {
    type: forced ?? (seen & Seen.offset ? "datetimetz" : "datetime"),
    fit: (isOpen ? seen & Seen.order && order : fits & TIMES) || Fit.dayFirst,
    hasFraction: subseconds ?? (seen & Seen.fraction) !== 0,
    needs: isOpen && seen & Seen.order && !order ? "dates" : undefined,
  };
}

/** Equal for two readings of a table that give the same columns. */
export function signatureOf(columns: readonly Findings[], readings: readonly Reading[]): string {
  const parts = readings.map(({ type, fit, hasFraction }, index) => [columns[index].key, type, fit, hasFraction]);
  return JSON.stringify(parts.filter((_, index) => columns[index].isPicked));
}

export const placeOf = ({ path, line }: Omit<Example, "text">): string => `'${path}', line ${line}`;

export function refuseAmbiguity({ name, doubtful }: Findings, { needs }: Reading): void {
  if (!needs || !doubtful) return;
  const choice =
    needs === "dates"
      ? "is ambiguous: no date tells whether the day or the month comes first. Set the option dates to 'dmy' or 'mdy'"
      : "is ambiguous: its mark may separate decimals or thousands. Set the option decimal to '.' or ','";
  fail("file", `${placeOf(doubtful)}: ${doubtful.text} in the column ${name} ${choice}`);
}
