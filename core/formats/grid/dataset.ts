// What NetCDF, HDF5, Zarr and NumPy have in common: named rectangles of items of one size, in groups.

import type { Box } from "../../model/box.ts";
import type { Column } from "../../model/column.ts";
import type { Properties } from "../../model/metadata.ts";
import type { Value } from "../../model/types.ts";
import type { ImportFiles } from "../importing/files.ts";

export interface Element {
  /** `bytes` and `ucs4` are padded text, and `heap` is text that lies elsewhere. */
  readonly kind: "bool" | "int" | "uint" | "float" | "bytes" | "ucs4" | "heap" | "binary";
  readonly size: number;
  readonly isBigEndian?: boolean;
  /** Of `bytes` that are not padded with NULs, or not only. */
  readonly ending?: "spaces" | "first NUL";
}

export interface Field {
  /** Empty unless the item is a record. */
  readonly name: string;
  readonly offset: number;
  readonly element: Element;
  /** What the type itself says, as NumPy's times do of their units. */
  readonly properties?: Properties;
  /** Its value where nothing was written, unless that is zero. */
  readonly fill?: Value;
}

export interface Item {
  readonly size: number;
  readonly fields: readonly Field[];
}

/** All that it takes to read a variable. It travels in tasks. */
export interface Stored<Storage> {
  readonly shape: readonly number[];
  readonly item: Item;
  readonly storage: Storage;
}

export interface Variable<Storage = unknown> {
  /** The path of its group, which is empty for the root. */
  readonly group: string;
  readonly name: string;
  readonly shape: readonly number[];
  /** Where the file names them. */
  readonly dimensions?: readonly (string | undefined)[];
  readonly properties: Properties;
  /** The names of the properties that are 32-bit floats. */
  readonly singles?: readonly string[];
  /** Left out, any box can be read by itself. */
  readonly chunk?: readonly number[];
  /** Whether the first axis varies fastest, in a variable without chunks. */
  readonly isColumnMajor?: boolean;
  /** Or why it cannot be read, as in "it has the codec 'x'". That matters only if it is wanted. */
  readonly contents: Stored<Storage> | string;
}

export interface Dataset<Storage> {
  readonly variables: readonly Variable<Storage>[];
  /** By the path of each group. */
  readonly groups: ReadonlyMap<string, Properties>;
  readonly notes?: readonly string[];
}

export interface GridFormat<Storage> {
  open(path: string, files: ImportFiles): Promise<Dataset<Storage>>;
  /** A column for each of `fields`, with the items of `box` in row-major order. */
  read(stored: Stored<Storage>, fields: readonly Field[], box: Box, files: ImportFiles): Promise<readonly Column[]>;
}

/** Thrown for what is well formed but has no counterpart here. Its message goes on from "it has". */
class Unsupported extends Error {}

export function unsupported(what: string): never {
  throw new Unsupported(what);
}

/** What `make` gives, or else why that cannot be read. */
export async function orReason<T>(make: () => T | Promise<T>): Promise<T | string> {
  try {
    return await make();
  } catch (error) {
    if (error instanceof Unsupported) return `it has ${error.message}`;
    throw error;
  }
}

export function plainItem(element: Element, properties?: Properties): Item {
  return { size: element.size, fields: [{ name: "", offset: 0, element, properties }] };
}

/** The fields of `item` as those of a record that holds it at `offset`, under `name`. */
export function memberFields(name: string, offset: number, { fields }: Item): Field[] {
  return fields.map((field) => ({
    ...field,
    name: field.name === "" ? name : `${name}_${field.name}`,
    offset: offset + field.offset,
  }));
}

export function pathOf({ group, name }: Pick<Variable, "group" | "name">): string {
  return group === "" ? name : `${group}/${name}`;
}

/** The name of a file without its folder and its ending, for a variable that has no other. */
export function stemOf(path: string, ending: string): string {
  const name = path.slice(path.lastIndexOf("/") + 1);
  return name.toLowerCase().endsWith(ending) ? name.slice(0, -ending.length) : name;
}
