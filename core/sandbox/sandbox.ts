// Users' JavaScript, as the engine sees it: rows go in, and rows of known types come out.

import { type Rows, sliceRows } from "../model/block.ts";
import { isTextColumn } from "../model/column.ts";
import { fail } from "../model/errors.ts";
import { byteWidth, type Type } from "../model/types.ts";

export interface Script {
  /** For messages, such as "the function f". */
  readonly title: string;
  /** An ES module. */
  readonly source: string;
}

export interface ScriptLimits {
  /** For one call, which is one batch of rows. */
  readonly scriptSeconds: number;
  readonly scriptMegabytes: number;
}

/**
 * What guest.ts does with a script and some rows. A record is any plain value, as a line of text.
 *
 * | Step | Takes | Gives |
 * |---|---|---|
 * | `describe` | nothing | one string: the JSON of `query` and `result`, with `true` for each exported function |
 * | `call` | arguments | a result for each row |
 * | `all` | a group's number, arguments | a result for each run of one group |
 * | `add` | a group's number, arguments | the record of a state for each run of one group |
 * | `merge` | records of states | the record of one state for each row |
 * | `finish` | records of states | a result for each row |
 * | `map` | the named columns | the rows that the mapper yields |
 * | `mapToPairs` | the named columns | the records of the keys and values that the mapper yields |
 * | `reduce` | the record of a key, those of its values | the rows that the reducer yields |
 */
export type Step = "describe" | "call" | "all" | "add" | "merge" | "finish" | "map" | "mapToPairs" | "reduce";

export interface ScriptCall {
  readonly script: Script;
  readonly step: Step;
  readonly outputs: readonly { readonly name: string; readonly type: Type }[];
  /** Of the columns that a mapper gets. */
  readonly names?: readonly string[];
  /** JSON, for a mapper and a reducer. */
  readonly params?: string;
}

export interface Sandbox {
  /** The most that can go into one call. */
  readonly inputBytes: number;
  /** Each call finds the script as new. It fails unless it gives `expected` rows, if that is given. */
  run(call: ScriptCall, rows: Rows, expected?: number): Rows;
}

export function sandboxIn({ sandbox }: { readonly sandbox?: Sandbox }, { title }: Script): Sandbox {
  return sandbox ?? fail("argument", `JavaScript runs only on the workers, so ${title} cannot give a constant here`);
}

export function failTooMuchInput({ title }: Script, { inputBytes }: Sandbox): never {
  const limit = `more than the ${Math.floor(inputBytes / 2 ** 20)} MB that a script can be given at once`;
  return fail("limit", `In ${title}: one cell, group or key has ${limit}`);
}

export function failTampered({ title }: Script): never {
  return fail("value", `In ${title}: the script gave no proper reply. Does it change JavaScript's built-ins?`);
}

/** The types that JavaScript lacks, each with the one to use instead. */
export const STAND_INS: ReadonlyMap<Type, Type> = new Map([
  ["char", "string"],
  ["datetimetz", "datetime"],
]);

const BATCH_ROWS = 2 ** 15;
const BATCH_BYTES = 2 ** 21;

/** The rows, cut to what is worth one call. A larger row is a batch of its own. */
export function* inCalls(rows: Rows): Generator<Rows> {
  const offsets = rows.columns.filter(isTextColumn).map((column) => column.offsets);
  const width = rows.columns.reduce((sum, column) => sum + (isTextColumn(column) ? 0 : byteWidth(column.type)), 0);
  const bytesOf = (start: number, end: number) =>
    offsets.reduce((sum, own) => sum + own[end] - own[start], width * (end - start));
  for (let start = 0; start < rows.length; ) {
    let length = Math.min(BATCH_ROWS, rows.length - start);
    while (length > 1 && bytesOf(start, start + length) > BATCH_BYTES) length >>= 1;
    yield sliceRows(rows, start, start + length);
    start += length;
  }
}
