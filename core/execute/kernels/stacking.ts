// In a mean over time, each block feeds the same groups. Taken as one, they pass a stretch of states while it is at hand.

import { endToEnd } from "../../expression/wasm/packed.ts";
import type { Block, DenseBlock } from "../../model/block.ts";
import { enclose } from "../../model/box.ts";
import { type FixedColumn, isTextColumn } from "../../model/column.ts";
import { concatBytes } from "../../model/columns/moves.ts";

const MOST_LAYERS = 32;
const MOST_CELLS = 2 ** 22;

/** The same cells, with dense blocks of numbers that follow each other on the first axis joined. No value is copied. */
export async function* stacked(blocks: AsyncIterable<Block> | Iterable<Block>): AsyncGenerator<Block> {
  let stack: DenseBlock[] = [];
  for await (const block of blocks) {
    if (stack.length > 0 && !(block.kind === "dense" && fitsOn(stack, block))) {
      yield join(stack);
      stack = [];
    }
    if (block.kind === "dense" && !block.columns.some(isTextColumn)) stack.push(block);
    else yield block;
  }
  if (stack.length > 0) yield join(stack);
}

function fitsOn(stack: readonly DenseBlock[], { box, length }: DenseBlock): boolean {
  const top = stack[stack.length - 1];
  const follows = (low: bigint, axis: number): boolean =>
    axis === 0 ? low === top.box.high[0] + 1n : low === top.box.low[axis] && box.high[axis] === top.box.high[axis];
  const hasRoom = stack.length < MOST_LAYERS && (stack.length + 1) * length <= MOST_CELLS;
  return hasRoom && length === top.length && box.low.every(follows);
}

function join(stack: readonly DenseBlock[]): DenseBlock {
  const [first] = stack;
  if (stack.length === 1) return first;
  const length = stack.length * first.length;
  /** `absent` is what a block without the mask has in its place. */
  const joinMasks = (masks: readonly (Uint8Array | undefined)[], absent: number): Uint8Array | undefined =>
    masks.some(Boolean)
      ? concatBytes(masks.map((mask) => mask ?? new Uint8Array(first.length).fill(absent)))
      : undefined;
  const columns = first.columns.map((_, index) => {
    const parts = stack.map((block) => block.columns[index] as FixedColumn);
    const missing = parts.map((part) => part.missing);
    return endToEnd(parts, first.length, joinMasks(missing, 0));
  });
  const present = stack.map((block) => block.present);
  return { kind: "dense", box: enclose(stack.map(({ box }) => box)), length, present: joinMasks(present, 1), columns };
}
