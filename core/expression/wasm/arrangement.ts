// A kernel gives each group a lane, and wants the lanes side by side in layers. Where neighbouring cells share a group,
// as in a regrid, they are first moved into that order, by a table that serves for all bricks of one shape.

import { gridPositions, progression } from "../../model/blocks/dense-gather.ts";
import { product, stridesOf } from "../../model/box.ts";
import { type GroupedAxis, runsOn, startOfRun } from "../grid-groups.ts";
import { type Code, control, i32, i64 } from "./binary.ts";
import { advance, Locals } from "./locals.ts";
import { heap, kernelMemory, LAYOUT } from "./memory.ts";
import type { Routine } from "./module.ts";

export interface Arrangement {
  readonly cells: number;
  readonly lanes: number;
  readonly layers: number;
  /** The cell for each lane of each layer, or `cells` where a short run has none. Absent if they lie in that order. */
  readonly sources?: Int32Array;
}

export function longestRunOn(axis: GroupedAxis): number {
  return Math.max(axis.firstRun, startOfRun(axis, 2) - axis.firstRun);
}

/** The places that an axis takes once its short runs are padded. */
export const paddedLengthOf = (axis: GroupedAxis): number => runsOn(axis) * longestRunOn(axis);

export function arrangementOf(axes: readonly GroupedAxis[]): Arrangement {
  const shape = axes.map(({ length }) => length);
  const [cells, lanes, layers] = [shape, axes.map(runsOn), axes.map(longestRunOn)].map(product);
  const firstOfLanes = axes.findIndex((axis) => runsOn(axis) > 1);
  const isInOrder = firstOfLanes < 0 || axes.slice(firstOfLanes).every((axis) => longestRunOn(axis) === 1);
  return { cells, lanes, layers, sources: isInOrder ? undefined : sourcesOf(axes, cells, lanes * layers) };
}

function sourcesOf(axes: readonly GroupedAxis[], cells: number, places: number): Int32Array {
  const [laneStrides, layerStrides] = [axes.map(runsOn), axes.map(longestRunOn)].map(stridesOf);
  const lanes = product(axes.map(runsOn));
  const placesOn = (axis: GroupedAxis, index: number): Int32Array => {
    const along = new Int32Array(axis.length);
    for (let run = 0; run < runsOn(axis); run++) {
      const [start, end] = [startOfRun(axis, run), startOfRun(axis, run + 1)];
      along.set(progression(run * laneStrides[index], lanes * layerStrides[index], end - start), start);
    }
    return along;
  };
  const [targets, sources] = [gridPositions(axes.map(placesOn)), new Int32Array(places).fill(cells)];
  for (let cell = 0; cell < cells; cell++) sources[targets[cell]] = cell;
  return sources;
}

let held: Int32Array | undefined;
const gathers: Routine[] = [];

/** Moves the values of `width` bytes at `LAYOUT.unarranged` to the address `at`. The padding gets zeros. */
export function arrange({ cells }: Arrangement, sources: Int32Array, width: number, at: number): void {
  if (held !== sources) heap.words.set(sources, LAYOUT.sources / 4);
  held = sources;
  heap.bytes.fill(0, LAYOUT.unarranged + cells * width, LAYOUT.unarranged + (cells + 1) * width);
  gathers[width] ??= compileGather(width);
  gathers[width](LAYOUT.sources, LAYOUT.sources + sources.byteLength, at);
}

const UNROLLED = 8;
const MOVES = [
  [i32.load8U, i32.store8],
  [i32.load16U, i32.store16],
  [i32.load, i32.store],
  [i64.load, i64.store],
];

/** Its last turn overshoots, with sources that earlier tables have left. */
function compileGather(width: number): Routine {
  const locals = new Locals(3);
  const [source, end, target] = locals.parameters;
  const [load, store] = MOVES[Math.log2(width)];
  const moves = Array.from({ length: UNROLLED }, (_, ahead): Code => {
    const address = i32.mul(i32.load(4 * ahead, source), i32.const(width));
    return store(ahead * width, target, load(LAYOUT.unarranged, address));
  });
  const turn = [moves, advance(source, 4 * UNROLLED), advance(target, width * UNROLLED)];
  return locals.compile([control.while(i32.lt(source, end), turn), i32.const(0)], kernelMemory);
}
