// Aggregating by value. Between its two halves travel rows of a key and then its partial states.

import { Accumulator } from "../../../aggregates/accumulator.ts";
import type { KernelContext } from "../../../expression/kernel.ts";
import { concatRows, type Rows, rowsSet, takeRows } from "../../../model/block.ts";
import { hardlyRepeat, KeyTable } from "../../../model/hashing/key-table.ts";
import { completeKeys } from "../../../model/hashing/key-words.ts";
import { indices } from "../../../model/int64.ts";
import type { ValueGrouping } from "../../../plan/primitives/hash-group.ts";
import { withoutCoordinates } from "../../exchange/pieces.ts";

/** Some rows' distinct keys, and which of them each row has. */
interface Groups {
  readonly keys: Rows;
  readonly numbers: Int32Array;
}

function keysOf({ length, columns }: Rows, { keyCount }: ValueGrouping): Rows {
  return { length, columns: columns.slice(0, keyCount) };
}

function groupsOf(keys: Rows, expected = 0): Groups {
  const { firsts, numbers } = new KeyTable(keys, expected);
  return { keys: firsts.length === keys.length ? keys : takeRows(keys, firsts), numbers };
}

function beside(keys: Rows, { columns }: Rows): Rows {
  return { length: keys.length, columns: [...keys.columns, ...columns] };
}

/** The states of one block. If its keys hardly repeat, each row is left a group of its own, for the receiver to merge. */
export function statesByValue(all: Rows, grouping: ValueGrouping, context: KernelContext): Rows {
  const complete = grouping.groupsNulls ? undefined : completeKeys(keysOf(all, grouping));
  const rows = complete ? takeRows(all, rowsSet(complete)) : all;
  const given = keysOf(rows, grouping);
  const { keys, numbers } = hardlyRepeat(given) ? { keys: given, numbers: indices(rows.length) } : groupsOf(given);
  const accumulator = new Accumulator({ filters: [], aggregates: grouping.aggregates }, keys.length, context);
  accumulator.add(withoutCoordinates(rows), { kind: "rows", groups: numbers });
  return beside(keys, accumulator.states());
}

/** The results of at least one block of states. Past `most` rows they are merged on the way, to bound the memory. */
export async function resultsByValue(
  partials: AsyncIterable<Rows>,
  grouping: ValueGrouping,
  most: number,
  context: KernelContext,
): Promise<Rows> {
  const merge = (parts: readonly Rows[], finish: (accumulator: Accumulator) => Rows): Rows => {
    const rows = concatRows(parts, context.borrow);
    const given = keysOf(rows, grouping);
    // A table with room for every row would not stay in the cache.
    const { keys, numbers } = groupsOf(given, hardlyRepeat(given) ? rows.length : 0);
    const accumulator = new Accumulator({ filters: [], aggregates: grouping.aggregates }, keys.length, context);
    accumulator.merge({ length: rows.length, columns: rows.columns.slice(grouping.keyCount) }, numbers);
    return beside(keys, finish(accumulator));
  };
  let held: Rows[] = [];
  let room = most;
  for await (const states of partials) {
    if (room < 0) {
      held = [merge(held, (accumulator) => accumulator.states())];
      room = Math.max(most, held[0].length);
    }
    held.push(states);
    room -= states.length;
  }
  return merge(held, (accumulator) => accumulator.results());
}
