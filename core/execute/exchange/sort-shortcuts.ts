// What a sender can leave out, if less than the whole of a sort is wanted. Rows keep their order, so ties do too.

import { evaluateInPlace } from "../../expression/evaluate.ts";
import { attributeAt, constant } from "../../expression/expression.ts";
import type { KernelContext } from "../../expression/kernel.ts";
import { isNull, less, not, or } from "../../expression/shorthands.ts";
import { type Rows, rowsSet, takeRows } from "../../model/block.ts";
import { scalarAt } from "../../model/column.ts";
import { take } from "../../model/columns/moves.ts";
import { hardlyRepeat, KeyTable } from "../../model/hashing/key-table.ts";
import { orderBy, spreadOver } from "../../model/sorting/ordering.ts";
import { isMissing, isNumeric } from "../../model/types.ts";
import type { ColumnOrder } from "../../plan/primitives/sort.ts";
import { withoutCoordinates } from "./pieces.ts";
import { sortKeys } from "./sort-ranges.ts";

/** The first `count` rows in the order of `keys`. */
export function leadingRows(all: Rows, keys: readonly ColumnOrder[], count: number, context: KernelContext): Rows {
  if (count >= all.length) return all;
  const rows = count > 0 && 16 * count < all.length ? contenders(all, keys[0], count, context) : all;
  return takeRows(rows, orderBy(sortKeys(rows.columns, keys), rows.length).subarray(0, count));
}

/** No row can be among the first `count` if so many of a sample come before it. Nulls and NaNs are left to the sort. */
function contenders(rows: Rows, { index, descending }: ColumnOrder, count: number, context: KernelContext): Rows {
  const column = rows.columns[index];
  if (!isNumeric(column.type) && column.type !== "datetime") return rows;
  const sampled = spreadOver(rows.length, Math.ceil(Math.sqrt(count * rows.length)));
  const sample = take(column, sampled);
  // Two neighbouring draws may fall on one row, so the bound has twice as many before it.
  const bound = scalarAt(sample, orderBy([{ column: sample, descending }], sampled.length)[2 * count - 1]);
  if (isMissing(bound)) return rows;
  const [value, limit] = [attributeAt([{ type: column.type, nullable: true }], 0), constant(column.type, bound)];
  const filters = [or(isNull(value), not(descending ? less(value, limit) : less(limit, value)))];
  const keys = withoutCoordinates({ length: rows.length, columns: [column] });
  const { keep } = evaluateInPlace({ filters, outputs: [] }, keys, context);
  return keep ? takeRows(rows, rowsSet(keep)) : rows;
}

/** Without the rows that equal an earlier one, unless those are too few to be worth finding. */
export function withFewerRepeats(rows: Rows): Rows {
  return hardlyRepeat(rows) ? rows : takeRows(rows, new KeyTable(rows).firsts);
}
