import type { Accumulator } from "../../../aggregates/accumulator.ts";
import type { AggregateCall } from "../../../aggregates/index.ts";
import type { KernelContext } from "../../../expression/kernel.ts";
import type { DenseBlock, Rows } from "../../../model/block.ts";
import type { Column } from "../../../model/column.ts";
import { isIdle, type Slide } from "./shape.ts";
import { cellByCell, Merges, Pyramid, type Start, starter } from "./states.ts";

/** Windows over a dense block, one axis at a time: a window is the merge of the windows of its lines. */
export function slideSeparably(
  block: DenseBlock,
  slides: readonly Slide[],
  aggregates: readonly AggregateCall[],
  context: KernelContext,
): readonly Column[] {
  const start = starter(aggregates, context);
  let windows = cellByCell(block, start);
  for (const slide of slides) if (!isIdle(slide)) windows = slideStates(windows.states(), slide, start);
  return windows.results().columns;
}

function slideStates(states: Rows, slide: Slide, start: Start): Accumulator {
  const { slabs, length, stride, count, first, width } = slide;
  const pyramid = new Pyramid(states, slide, start);
  const windows = start(slabs * count * stride);
  const merges = new Merges();
  for (let slab = 0; slab < slabs; slab++) {
    for (let k = 0; k < count; k++) {
      const target = (slab * count + k) * stride;
      pyramid.cover(merges, target, slab, Math.max(0, first + k), Math.min(length, first + k + width));
      if (merges.full) merges.run(pyramid.states, windows);
    }
  }
  merges.run(pyramid.states, windows);
  return windows;
}
