import { Accumulator } from "../../../aggregates/accumulator.ts";
import type { KernelContext } from "../../../expression/kernel.ts";
import { type Block, type DenseBlock, positionsIn, toSparse } from "../../../model/block.ts";
import { concatCells } from "../../../model/blocks/assemble.ts";
import { gridPositions, progression } from "../../../model/blocks/dense-gather.ts";
import { type Box, shapeOf, stridesOf, volume } from "../../../model/box.ts";
import type { Bucket, Combination } from "../../../plan/primitives/gather.ts";
import { collect } from "../../ahead.ts";
import { canAffordBox, distinctPoints, groupsAtPoints, groupsInBox, inOrderOf } from "./groups.ts";

/** The second half of an aggregation: partial states, in the order of their tasks, become results. */
export async function mergeStates(
  partials: AsyncIterable<Block>,
  { box, cells }: Bucket,
  { aggregates, always }: Extract<Combination, { how: "merge" }>,
  context: KernelContext,
): Promise<Block> {
  const reduction = { filters: [], aggregates };
  if (canAffordBox(box, cells)) {
    const accumulator = new Accumulator(reduction, volume(box), context);
    for await (const states of partials) mergeByPosition(accumulator, states, box);
    if (always) accumulator.filled.fill(1);
    return groupsInBox(box, accumulator, accumulator.results());
  }
  const states = concatCells((await collect(partials)).map(toSparse));
  const points = distinctPoints(states.coordinates);
  const accumulator = new Accumulator(reduction, points.count, context);
  accumulator.merge(inOrderOf(points, states), points.risingGroups);
  return groupsAtPoints(points, accumulator, accumulator.results());
}

export function mergeByPosition(accumulator: Accumulator, states: Block, box: Box): void {
  accumulator.merge(
    states,
    states.kind === "dense" ? filledPositions(states, box) : positionsIn(box, states.coordinates),
  );
}

/** Where in `box` each position of a block inside it lies, or -1 if that is empty. */
function filledPositions({ box: own, present }: DenseBlock, box: Box): Int32Array {
  const strides = stridesOf(shapeOf(box));
  const grid = shapeOf(own).map((length, axis) =>
    progression(Number(own.low[axis] - box.low[axis]) * strides[axis], strides[axis], length),
  );
  const positions = gridPositions(grid);
  if (present) for (let i = 0; i < positions.length; i++) positions[i] |= present[i] - 1;
  return positions;
}
