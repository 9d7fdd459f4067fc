// Aggregating cells into a grid that is small enough to have a state for each position.

import { Accumulator } from "../../../aggregates/accumulator.ts";
import { type AggregateCall, statesGrow } from "../../../aggregates/index.ts";
import { cast } from "../../../expression/build.ts";
import { attributeAt, constant, type Expression } from "../../../expression/expression.ts";
import { and, iif, minus, operator, plus, times } from "../../../expression/shorthands.ts";
import { type Block, filledRows } from "../../../model/block.ts";
import { type Box, volume } from "../../../model/box.ts";
import type { FixedColumn } from "../../../model/column.ts";
import type { Share } from "../../../plan/batches.ts";
import type { Plan } from "../../../plan/plan.ts";
import { map } from "../../../plan/primitives/map.ts";
import { fuseMaps } from "../../../plan/rewrites/fuse.ts";
import { valueRange } from "../../../storage/value-range.ts";
import { withoutCoordinates } from "../../exchange/pieces.ts";
import type { Workspace } from "../../workspace.ts";
import { groupsInBox } from "./groups.ts";

const OUTSIDE = -1;

/**
 * The states of the share's cells, whose first columns are int64 coordinates in `grid`, or nothing if one lies outside it.
 * Positions come out of the loop that computes the coordinates, so those never reach memory.
 */
export async function statesInGrid(
  { plan, boxes }: Share,
  grid: Box,
  aggregates: readonly AggregateCall[],
  workspace: Workspace,
): Promise<Block | undefined> {
  const values = [...plan.columns.keys()].slice(grid.low.length).map((index) => attributeAt(plan.columns, index));
  const placed = map(plan, [positionIn(grid, plan), ...values]);
  const accumulator = new Accumulator({ filters: [], aggregates }, volume(grid), workspace.context);
  const blocks = workspace.lend({ plan: fuseMaps(placed) ?? placed, boxes });
  for await (const block of blocks) {
    const {
      length,
      columns: [positions, ...columns],
    } = filledRows(block);
    const groups = (positions as FixedColumn).values as Int32Array;
    if (valueRange("int32", groups)?.min === OUTSIDE) return undefined;
    accumulator.add(withoutCoordinates({ length, columns }), { kind: "rows", groups });
    if (!statesGrow(aggregates)) blocks.release();
  }
  return groupsInBox(grid, accumulator, accumulator.states());
}

const atMost = operator("<=");
const integer = (value: bigint): Expression => constant("int64", value);

function positionIn({ low, high }: Box, { columns }: Plan): Expression {
  const coordinates = low.map((_, axis) => attributeAt(columns, axis));
  const bounds = coordinates.flatMap((at, axis) => [atMost(integer(low[axis]), at), atMost(at, integer(high[axis]))]);
  const position = coordinates
    .map((at, axis) => minus(at, integer(low[axis])))
    .reduce((outer, offset, axis) => plus(times(outer, integer(high[axis] - low[axis] + 1n)), offset));
  return cast(iif(and(...bounds), position, integer(BigInt(OUTSIDE))), "int32");
}
