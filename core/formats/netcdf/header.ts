// The header of a NetCDF 3 file: classic, with 64-bit offsets, or with 64-bit data.

import { columnOf } from "../../model/columns/builder.ts";
import { Cursor, Overrun } from "../grid/cursor.ts";
import type { Element } from "../grid/dataset.ts";
import { numbersIn, textOf } from "../grid/items.ts";
import type { TypedProperty } from "../grid/properties.ts";
import { type ExactSource, reject } from "../importing/files.ts";

export interface ClassicDimension {
  readonly name: string;
  /** 0 for the one along which the records run. */
  readonly length: number;
}

export interface ClassicVariable {
  readonly name: string;
  readonly dimensions: readonly ClassicDimension[];
  readonly properties: readonly TypedProperty[];
  readonly element: Element;
  readonly offset: number;
}

export interface ClassicHeader {
  /** Absent if the file was streamed, and only its size tells. */
  readonly records?: number;
  readonly properties: readonly TypedProperty[];
  readonly variables: readonly ClassicVariable[];
}

/** By their codes, from 1. */
const ELEMENTS = (
  [
    ["int", 1],
    ["bytes", 1],
    ["int", 2],
    ["int", 4],
    ["float", 4],
    ["float", 8],
    ["uint", 1],
    ["uint", 2],
    ["uint", 4],
    ["int", 8],
    ["uint", 8],
  ] as const
).map(([kind, size]): Element => ({ kind, size, isBigEndian: true }));

const TAGS = { dimensions: 10, variables: 11, properties: 12 };
const FIRST_READ_BYTES = 2 ** 16;
const MOST_HEADER_BYTES = 2 ** 26;

export async function readClassicHeader(file: ExactSource): Promise<ClassicHeader> {
  for (let length = FIRST_READ_BYTES; ; length *= 4) {
    try {
      return parseHeader(new Cursor(await file.read({ offset: 0, length: Math.min(length, file.size) }), true));
    } catch (error) {
      if (!(error instanceof Overrun)) throw error;
      if (length >= Math.min(file.size, MOST_HEADER_BYTES)) reject("its header is cut short or damaged");
    }
  }
}

function parseHeader(cursor: Cursor): ClassicHeader {
  const signature = textOf(cursor.bytes(3));
  const version = cursor.uint(1);
  if (signature !== "CDF" || ![1, 2, 5].includes(version)) reject("it does not start as one does");
  const countBytes = version === 5 ? 8 : 4;
  const count = (): number => cursor.uint(countBytes);
  const name = (): string => textOf(cursor.padded(count(), 4));
  const element = (): Element => ELEMENTS[cursor.uint(4) - 1] ?? reject("its header names an unknown type");

  function list<T>(what: keyof typeof TAGS, read: () => T): T[] {
    const tag = cursor.uint(4);
    const length = count();
    return tag === TAGS[what] || length === 0 ? cursor.list(length, read) : reject(`its list of ${what} is damaged`);
  }

  function property(): TypedProperty {
    const [own, type] = [name(), element()];
    const bytes = cursor.padded(count() * type.size, 4);
    const isText = type.kind === "bytes";
    return {
      name: own,
      values: isText ? columnOf("string", [textOf(bytes).replaceAll("\0", "")]) : numbersIn(bytes, type),
    };
  }

  const records = count();
  const dimensions = list("dimensions", () => ({ name: name(), length: count() }));
  const properties = list("properties", property);
  const variables = list("variables", () => ({
    name: name(),
    dimensions: cursor.list(count(), () => dimensions[count()] ?? reject("a variable has an unknown dimension")),
    properties: list("properties", property),
    element: element(),
    // The size that comes first overflows for large variables, so it is worked out instead.
    offset: cursor.skip(countBytes).uint(version === 1 ? 4 : 8),
  }));
  return { records: records >= 256 ** countBytes - 1 ? undefined : records, properties, variables };
}
