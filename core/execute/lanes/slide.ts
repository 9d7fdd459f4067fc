// One pass of a window over the planes on a desk.

import type { Slide } from "../kernels/windows/shape.ts";
import type { Desk } from "./desk.ts";
import type { Monoid } from "./monoids.ts";
import { merging, sweeping } from "./passes.ts";

/** A sweep along the last axis has only one lane to work in, and there a pair of steps is merged once for all windows. */
export function isNarrow(monoid: Monoid, { width, stride }: Slide): boolean {
  return width <= (stride === 1 ? 4 * monoid.narrow + 1 : monoid.narrow);
}

/** The addresses of the planes that a pass reads and writes. */
interface Move {
  readonly source: number;
  readonly target: number;
}

/** `phase` is how far the first window begins past a multiple of the width, so that no cut changes the rounding. */
export function slideStates(desk: Desk, monoid: Monoid, slide: Slide, phase: number, move: Move): void {
  if (isNarrow(monoid, slide)) {
    slideNarrowly(desk, monoid, slide, move);
    return;
  }
  const { slabs, length, count, first, width } = slide;
  const step = 8 * slide.stride;
  const sweep = desk.routine(`sweep ${monoid.name}`, () => sweeping(monoid));
  sweep(
    move.source,
    length * step,
    move.target,
    count * step,
    slabs,
    step,
    first * step,
    width * step,
    -phase * step,
    desk.pitch,
  );
}

/** Given the address of the `sizes` of the earlier passes' windows, it writes the measure's results in place of states. */
export function slideNarrowly(
  desk: Desk,
  monoid: Monoid,
  slide: Slide,
  { source, target }: Move,
  sizes?: number,
): void {
  const { slabs, length, count } = slide;
  const [step, isLastAxis] = [8 * slide.stride, slide.stride === 1];
  const measure = sizes === undefined ? undefined : desk.measure;
  for (const span of spansOf(slide)) {
    const merge = desk.routine(`merge ${(measure ?? monoid).name} ${span.width} ${isLastAxis}`, () =>
      merging(monoid, span.width, isLastAxis, measure),
    );
    const [from, to] = [source + span.first * step, target + span.result * step];
    merge(from, length * step, to, count * step, slabs, span.count * step, step, desk.pitch, sizes ?? 0);
  }
}

/** Neighbouring results whose windows have the same number of steps, of which those of `result` begin at `first`. */
interface Span extends Pick<Slide, "first" | "count" | "width"> {
  readonly result: number;
}

function spansOf({ length, count, first, width }: Slide): Span[] {
  const spans: Span[] = [];
  for (let result = 0; result < count; result += spans[spans.length - 1].count) {
    const [from, to] = [Math.max(0, first + result), Math.min(length, first + result + width)];
    const alike = to - from === width ? Math.min(count - result, length - to + 1) : 1;
    spans.push({ result, first: from, count: alike, width: to - from });
  }
  return spans;
}

/** Writes how many positions each window has, which is its count where no cell is empty or null. */
export function writeSizes(desk: Desk, slides: readonly Slide[], target: number): void {
  const sizes = new Float64Array(desk.heap.buffer, target);
  sizes[0] = 1;
  let inner = 1;
  for (const slide of slides.toReversed()) {
    // The first span comes last, as it overwrites what the others read.
    for (const { result, count, width } of spansOf(slide).reverse()) {
      const [start, size] = [result * inner, count * inner];
      if (width > 1 || start > 0) for (let i = 0; i < inner; i++) sizes[start + i] = sizes[i] * width;
      for (let done = inner; done < size; done *= 2) {
        sizes.copyWithin(start + done, start, start + Math.min(done, size - done));
      }
    }
    inner *= slide.count;
  }
}
