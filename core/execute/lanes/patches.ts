// The input of a measure: the values and masks of some dense blocks, which are put on a desk a brick at a time.

import { evaluateInPlace } from "../../expression/evaluate.ts";
import type { KernelContext } from "../../expression/kernel.ts";
import { held, LAYOUT, WINDOW_CELLS } from "../../expression/wasm/memory.ts";
import { PackedColumn } from "../../expression/wasm/packed.ts";
import type { DenseBlock } from "../../model/block.ts";
import type { Point } from "../../model/box.ts";
import { bytesOf, type FixedColumn } from "../../model/column.ts";
import { byteWidth } from "../../model/types.ts";
import { type Brick, brickOf } from "./bricks.ts";
import type { Measure } from "./monoids.ts";
import { StripedColumn } from "./results.ts";

/** Copies `count` values, from the position `from` on, to the element `to` of `target`. */
type Copier = (from: number, target: Uint8Array, to: number, count: number) => void;

export interface Patch {
  readonly place: Brick;
  /** Absent if the measure only counts. */
  readonly copyValues?: Copier;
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
    const copyValues = takes ? copierFrom(column as FixedColumn) : undefined;
    return { place: brickOf(block.box, origin), copyValues, present: block.present, missing: column?.missing };
  });
}

/** Whether some filled cell may have a null for its result. Its own value is always among those that are aggregated. */
export function mayGiveNulls({ fewestValues }: Measure, patches: readonly Patch[]): boolean {
  return fewestValues > (patches.some(({ missing }) => missing) ? 0 : 1);
}

function copierFrom(column: FixedColumn): Copier {
  const width = byteWidth(column.type);
  if (column instanceof PackedColumn && !(column instanceof StripedColumn)) {
    const { unpack } = column;
    return (from, target, to, count) => {
      for (let done = 0; done < count; done += WINDOW_CELLS) {
        const size = Math.min(WINDOW_CELLS, count - done);
        unpack(from + done, from + done + size, LAYOUT.decoded);
        target.set(held(LAYOUT.decoded, size * width), (to + done) * width);
      }
    };
  }
  const bytes = bytesOf(column.values);
  return (from, target, to, count) => target.set(bytes.subarray(from * width, (from + count) * width), to * width);
}
