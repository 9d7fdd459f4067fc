// The input of a measure: the values and masks of some dense blocks, which are put on a desk a brick at a time.

import { evaluateInPlace } from "../../expression/evaluate.ts";
import type { KernelContext } from "../../expression/kernel.ts";
import type { DenseBlock } from "../../model/block.ts";
import type { Point } from "../../model/box.ts";
import type { FixedColumn } from "../../model/column.ts";
import { type Brick, brickOf } from "./bricks.ts";
import type { Measure } from "./monoids.ts";
import { StripedColumn } from "./results.ts";

export interface Patch {
  readonly place: Brick;
  /** Absent if the measure only counts. */
  readonly column?: FixedColumn;
  readonly present?: Uint8Array;
  readonly missing?: Uint8Array;
}

export function patchesOf(
  blocks: readonly DenseBlock[],
  origin: Point,
  measure: Measure,
  context: KernelContext,
): Patch[] {
  const { argument, takes } = measure;
  return blocks.map((block) => {
    const column = argument && evaluateInPlace({ filters: [], outputs: [argument] }, block, context).columns[0];
    return {
      place: brickOf(block.box, origin),
      column: takes && unstriped(column as FixedColumn),
      present: block.present,
      missing: column?.missing,
    };
  });
}

/** Whether some filled cell may have a null for its result. Its own value is always among those that are aggregated. */
export function mayGiveNulls({ fewestValues }: Measure, patches: readonly Patch[]): boolean {
  return fewestValues > (patches.some(({ missing }) => missing) ? 0 : 1);
}

const unstriped = (column: FixedColumn): FixedColumn => (column instanceof StripedColumn ? { ...column } : column);
