// A median filter. Each place in the window gives a layer, which is the source shifted by so much.

import { type AggregateCall, resolveAggregate } from "../../../aggregates/index.ts";
import { MOST_LAYERS, withGapsLast, writeMedians } from "../../../aggregates/layer-medians.ts";
import { evaluateInPlace } from "../../../expression/evaluate.ts";
import type { KernelContext } from "../../../expression/kernel.ts";
import { gridPositions, progression } from "../../../model/blocks/dense-gather.ts";
import { paste } from "../../../model/blocks/dense-paste.ts";
import { product, shapeOf, stridesOf, volume } from "../../../model/box.ts";
import { type Column, type FixedColumn, unlessClear } from "../../../model/column.ts";
import { halves } from "../../../model/int64.ts";
import { measureOf } from "../../lanes/monoids.ts";
import { type Scene, slideInLanes } from "../../lanes/window.ts";
import { slidesOf } from "./shape.ts";

/** Room for the windows to stick out on all sides may take this many times the source. */
const MOST_PADDING = 4;

/** A result for each position of the centres, if `call` is a median and its windows are small. */
export function slideMedians(scene: Scene, call: AggregateCall, context: KernelContext): Column | undefined {
  if (call.custom || call.name.toLowerCase() !== "median") return undefined;
  const slides = slidesOf(scene.source, scene.centres, scene.reach).reverse();
  const widths = slides.map(({ width }) => width);
  const low = slides.map(({ first }, axis) => scene.source.low[axis] + BigInt(first));
  const padded = { low, high: slides.map(({ count, width }, axis) => low[axis] + BigInt(count + width - 2)) };
  if (product(widths) > MOST_LAYERS || volume(padded) > MOST_PADDING * volume(scene.source)) return undefined;
  const counting = measureOf({ name: "count", argument: call.argument });
  const sizes = counting && slideInLanes(scene, counting, context);
  if (!sizes) return undefined;

  const source = paste(scene.blocks, padded);
  const [column] = evaluateInPlace({ filters: [], outputs: [resolveAggregate(call).input] }, source, context).columns;
  const values = withGapsLast((column as FixedColumn).values as Float64Array, source.present, column.missing);
  const strides = stridesOf(shapeOf(padded));
  const cornerOf = (shape: readonly number[]) =>
    gridPositions(shape.map((side, axis) => progression(0, strides[axis], side)));
  const [places, shape] = [Array.from(cornerOf(widths)), shapeOf(scene.centres)];
  const length = shape[shape.length - 1];
  const { counts, missing } = countsOf(sizes as FixedColumn);
  const medians = new Float64Array(counts.length);
  for (const [line, start] of cornerOf(shape.with(-1, 1)).entries()) {
    const layers = places.map((place) => values.subarray(start + place, start + place + length));
    const [from, to] = [line * length, (line + 1) * length];
    writeMedians(layers, counts.subarray(from, to), medians.subarray(from, to));
  }
  return { type: "double", values: medians, missing: unlessClear(missing) };
}

function countsOf({ values }: FixedColumn): { counts: Int32Array; missing: Uint8Array } {
  const [words, counts, missing] = [halves(values), new Int32Array(values.length), new Uint8Array(values.length)];
  for (let i = 0; i < counts.length; i++) {
    counts[i] = words[2 * i];
    missing[i] = Number(counts[i] === 0);
  }
  return { counts, missing };
}
