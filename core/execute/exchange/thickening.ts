import type { Block, DenseBlock } from "../../model/block.ts";
import { assemble } from "../../model/blocks/assemble.ts";
import { enclose, volume } from "../../model/box.ts";
import type { BoxIndex } from "../../model/boxes/box-index.ts";
import { columnBytes } from "../../model/column.ts";
import { areDisjoint } from "../../plan/region.ts";

/** Cutting out a block and framing it takes longer than copying this many cells. */
const LEAST_CELLS_CUT = 8192;
export const MANY_TARGETS = 256;

/** Dense blocks that would be cut to shreds, such as maps on their way to time series, are first stacked. */
export async function* thickened(
  blocks: AsyncIterable<Block>,
  index: BoxIndex,
  mostBytes: number,
): AsyncGenerator<Block> {
  const stack: DenseBlock[] = [];
  let targets = 0;
  for await (const block of blocks) {
    if (stack.length > 0 && !(block.kind === "dense" && fillTheirBox([...stack, block])))
      yield assemble(stack.splice(0));
    if (stack.length === 0) targets = block.kind === "dense" ? index.overlapping(block.box).length : 0;
    if (block.kind === "sparse" || targets < MANY_TARGETS) {
      yield block;
      continue;
    }
    stack.push(block);
    const bytes = stack.flatMap(({ columns }) => columns).reduce((total, column) => total + columnBytes(column), 0);
    if (bytes >= mostBytes || positionsOf(stack) >= LEAST_CELLS_CUT * targets) yield assemble(stack.splice(0));
  }
  if (stack.length > 0) yield assemble(stack);
}

const positionsOf = (blocks: readonly DenseBlock[]): number => blocks.reduce((total, { length }) => total + length, 0);

/** Partial states, unlike cells, may be at the same position in two blocks. */
function fillTheirBox(blocks: readonly DenseBlock[]): boolean {
  return volume(enclose(blocks.map(({ box }) => box))) === positionsOf(blocks) && areDisjoint(blocks);
}
