// A grid lists, per axis, what each step along that axis adds to a position. Crops, transposes, strides and
// repeats of a dense block are all grids over its positions.

import { checkedLength, type DenseBlock } from "../block.ts";
import { type Box, product, stridesOf } from "../box.ts";
import { bytesOf, type Column, isTextColumn, type Values } from "../column.ts";
import { allocate } from "../columns/borrowing.ts";
import { borrowValues, take, wide } from "../columns/moves.ts";
import { halves } from "../int64.ts";

export type Grid = readonly Int32Array[];

/** Cells move in patches of this side, whose cache lines stay in the fastest cache however they are strided. */
const PATCH = 32;

/** `first, first + step, ...` */
export function progression(first: number, step: number, length: number): Int32Array {
  const terms = new Int32Array(length);
  for (let i = 0; i < length; i++) terms[i] = first + i * step;
  return terms;
}

/** The position of every point of the grid, in row-major order. */
export function gridPositions(grid: Grid, base = 0): Int32Array {
  const positions = new Int32Array(checkedLength(product(grid.map(({ length }) => length))));
  positions[0] = base;
  let filled = 1;
  for (const steps of grid.toReversed()) {
    // Step 0 comes last, as it overwrites what the others read.
    for (let step = steps.length - 1; step >= 0; step--) {
      const start = step * filled;
      const offset = steps[step];
      for (let i = 0; i < filled; i++) positions[start + i] = positions[i] + offset;
    }
    filled *= steps.length;
  }
  return positions;
}

/** Line `l` of the result starts at `to[l]`, and reads the positions `from[l] + along[i]`. */
interface Lines {
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly along: Int32Array;
}

/** The block over `box` whose cells are those at the points of `grid`, which has the shape of `box`. */
export function gatherGrid(block: DenseBlock, box: Box, grid: Grid, borrow = allocate): DenseBlock {
  const length = checkedLength(product(grid.map((steps) => steps.length)));
  if (length === block.length && isInOrder(grid)) return { ...block, box };
  const lines = linesOf(grid);
  const gather = <T extends Values>(from: T, to: T): T => {
    gatherValues(from, to, lines);
    return to;
  };
  const gatherMask = (mask?: Uint8Array) => mask && gather(mask, new Uint8Array(length));
  const columns = block.columns.map((column): Column => {
    if (isTextColumn(column)) return take(column, gridPositions(grid));
    const values = gather(column.values, borrowValues(column.type, length, borrow));
    return { type: column.type, values, missing: gatherMask(column.missing) };
  });
  const present = gatherMask(block.present);
  return { kind: "dense", box, length, columns, present: present?.includes(0) ? present : undefined };
}

/** Whether the points of the grid are the positions 0, 1, 2... */
function isInOrder(grid: Grid): boolean {
  const strides = stridesOf(grid.map(({ length }) => length));
  return grid.every((steps, axis) => steps[0] === 0 && rises(steps, strides[axis]));
}

function rises(steps: Int32Array, by: number): boolean {
  for (let at = 1; at < steps.length; at++) if (steps[at] !== steps[at - 1] + by) return false;
  return true;
}

/** The lines come in the order of the source, so that those of one patch read neighbouring cells. */
function linesOf(grid: Grid): Lines {
  const strides = stridesOf(grid.map(({ length }) => length));
  const lineAxis = Math.max(
    0,
    grid.findLastIndex(({ length }) => length > 1),
  );
  const spanOf = (axis: number) => Math.abs(grid[axis][grid[axis].length - 1] - grid[axis][0]);
  const others = [...grid.keys()].filter((axis) => axis !== lineAxis).sort((a, b) => spanOf(b) - spanOf(a));
  return {
    from: gridPositions(others.map((axis) => grid[axis])),
    to: gridPositions(others.map((axis) => progression(0, strides[axis], grid[axis].length))),
    along: grid[lineAxis],
  };
}

function gatherValues(source: Values, target: Values, lines: Lines): void {
  const { from, to, along } = lines;
  const gather = gathererOf(source, target, along);
  // Lines that read their own neighbours need no patches.
  const piece = Math.abs(along[along.length - 1] - along[0]) < along.length ? along.length : PATCH;
  for (let firstLine = 0; firstLine < from.length; firstLine += PATCH) {
    const endLine = Math.min(firstLine + PATCH, from.length);
    for (let start = 0; start < along.length; start += piece) {
      const end = Math.min(start + piece, along.length);
      for (let line = firstLine; line < endLine; line++) {
        const isRepeat = piece === along.length && line > 0 && from[line] === from[line - 1];
        if (isRepeat) target.copyWithin(to[line], to[line - 1], to[line - 1] + end);
        else gather(from[line], to[line], start, end);
      }
    }
  }
}

/** Moves cells `start` up to `end` of the line that is read from `read` on, and written from `write` on. */
type Gather = (read: number, write: number, start: number, end: number) => void;

/** With fewer cells, a loop beats a call to `set`. */
const LONG_LINE = 64;

/** A loop for each width, so that none sees two kinds of array. */
function gathererOf(source: Values, target: Values, along: Int32Array): Gather {
  const width = source.BYTES_PER_ELEMENT;
  if (along.length >= LONG_LINE && rises(along, 1)) {
    return (read, write, start, end) =>
      target.set(source.subarray(read + along[start], read + along[end - 1] + 1) as never, write + start);
  }
  if (width === 8) {
    const [from, to] = [source, target].map(wide);
    return (read, write, start, end) => {
      for (let i = start; i < end; i++) to[write + i] = from[read + along[i]];
    };
  }
  if (width === 4) {
    const [from, to] = [source, target].map(halves);
    return (read, write, start, end) => {
      for (let i = start; i < end; i++) to[write + i] = from[read + along[i]];
    };
  }
  const [from, to] = [source, target].map(bytesOf);
  return (read, write, start, end) => {
    for (let byte = 0; byte < width; byte++) {
      for (let i = start; i < end; i++) to[width * (write + i) + byte] = from[width * (read + along[i]) + byte];
    }
  };
}
