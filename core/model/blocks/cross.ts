import {
  type Block,
  boxAround,
  checkedLength,
  type DenseBlock,
  emptyBlock,
  hasCells,
  keepCells,
  positionsIn,
  rankOf,
  type SparseBlock,
  takeCells,
  toSparse,
} from "../block.ts";
import { boxBetween, shapeOf, stridesOf, volume } from "../box.ts";
import { int64Column } from "../column.ts";
import type { Borrow } from "../columns/borrowing.ts";
import { concatInto, takeValues } from "../columns/moves.ts";
import { maxOf, minOf } from "../int64.ts";
import { groupByBucket, orderBy, runStarts } from "../sorting/ordering.ts";
import { bestLayout, fillsEnough } from "./assemble.ts";
import { gatherGrid, progression } from "./dense-gather.ts";
import { denseWithin } from "./dense-paste.ts";

type AxisPairs = readonly (readonly [leftAxis: number, rightAxis: number])[];

/**
 * Every left cell with every right cell that agrees with it on the paired axes. The result has the axes of `left` and
 * then the unpaired ones of `right`, and the columns of `left` and then those of `right`.
 */
export function crossBlocks(left: Block, right: Block, pairs: AxisPairs, borrow?: Borrow): Block {
  const free = [...Array(rankOf(right)).keys()].filter((axis) => pairs.every(([, paired]) => paired !== axis));
  const types = [...left.columns, ...right.columns].map(({ type }) => ({ type, nullable: false }));
  const nothing = emptyBlock(rankOf(left) + free.length, types);
  if (!hasCells(left) || !hasCells(right)) return nothing;
  const [a, b] = [bestLayout(left), bestLayout(right)];
  // A right axis in two pairs asks for a diagonal of `left`, which is not a box.
  const pairsAreBoxes = free.length + pairs.length === rankOf(right);
  if (a.kind === "dense" && b.kind === "dense" && pairsAreBoxes)
    return crossDense(a, b, pairs, free, borrow) ?? nothing;
  return crossSparse(toSparse(left), toSparse(right), pairs, free);
}

/** The cells filled in both of two blocks over one box, with the columns of both. */
export function sideBySide(left: DenseBlock, right: DenseBlock): Block {
  const both = { ...left, columns: [...left.columns, ...right.columns], present: left.present ?? right.present };
  if (!left.present || !right.present || left.present === right.present) return both;
  const keep = new Uint8Array(left.length);
  for (let i = 0; i < keep.length; i++) keep[i] = left.present[i] & right.present[i];
  return keepCells(both, keep);
}

function crossDense(
  left: DenseBlock,
  right: DenseBlock,
  pairs: AxisPairs,
  free: readonly number[],
  borrow?: Borrow,
): Block | undefined {
  const [low, high] = [[...left.box.low], [...left.box.high]];
  for (const [leftAxis, rightAxis] of pairs) {
    low[leftAxis] = maxOf(low[leftAxis], right.box.low[rightAxis]);
    high[leftAxis] = minOf(high[leftAxis], right.box.high[rightAxis]);
  }
  const shared = boxBetween(low, high);
  if (!shared) return undefined;
  const box = {
    low: [...low, ...free.map((axis) => right.box.low[axis])],
    high: [...high, ...free.map((axis) => right.box.high[axis])],
  };
  const length = checkedLength(volume(box));
  const shape = shapeOf(box);
  const [leftStrides, rightStrides] = [stridesOf(shapeOf(shared)), stridesOf(shapeOf(right.box))];
  const starts = shape.map(() => 0);
  const steps = [...low.map(() => 0), ...free.map((axis) => rightStrides[axis])];
  for (const [leftAxis, rightAxis] of pairs) {
    starts[leftAxis] += Number(low[leftAxis] - right.box.low[rightAxis]) * rightStrides[rightAxis];
    steps[leftAxis] += rightStrides[rightAxis];
  }
  const leftGrid = shape.map((side, axis) => progression(0, leftStrides[axis] ?? 0, side));
  const rightGrid = shape.map((side, axis) => progression(starts[axis], steps[axis], side));
  const part = denseWithin(left, shared, borrow);
  const repeated = part.length === length ? { ...part, box } : gatherGrid(part, box, leftGrid, borrow);
  return sideBySide(repeated, gatherGrid(right, box, rightGrid, borrow));
}

function crossSparse(left: SparseBlock, right: SparseBlock, pairs: AxisPairs, free: readonly number[]): SparseBlock {
  const total = left.length + right.length;
  const keys = pairs.map(([a, b]) => concatInto(new BigInt64Array(total), [left.coordinates[a], right.coordinates[b]]));
  const { numbers, count } = numberPoints(keys, total);
  const { rows, starts } = groupByBucket(numbers.subarray(left.length), count);
  let length = 0;
  for (let i = 0; i < left.length; i++) length += starts[numbers[i] + 1] - starts[numbers[i]];
  const leftRows = new Int32Array(checkedLength(length));
  const rightRows = new Int32Array(length);
  for (let i = 0, next = 0; i < left.length; i++) {
    for (let match = starts[numbers[i]]; match < starts[numbers[i] + 1]; match++) {
      leftRows[next] = i;
      rightRows[next++] = rows[match];
    }
  }
  const cells = takeCells(left, leftRows);
  const others = takeCells({ ...right, coordinates: free.map((axis) => right.coordinates[axis]) }, rightRows);
  return {
    ...cells,
    coordinates: [...cells.coordinates, ...others.coordinates],
    columns: [...cells.columns, ...others.columns],
  };
}

/** Gives equal points, and only those, the same number below `count`. */
function numberPoints(coordinates: readonly BigInt64Array[], length: number): { numbers: Int32Array; count: number } {
  if (coordinates.length === 0) return { numbers: new Int32Array(length), count: 1 };
  const box = boxAround(coordinates);
  if (fillsEnough(length, box)) return { numbers: positionsIn(box, coordinates), count: volume(box) };
  const keys = coordinates.map((axis) => ({ column: int64Column(axis) }));
  const order = orderBy(keys, length);
  const sorted = coordinates.map((axis) => int64Column(takeValues(axis, order)));
  const starts = runStarts(sorted, length);
  const numbers = new Int32Array(length);
  for (let run = 0; run + 1 < starts.length; run++) {
    for (let i = starts[run]; i < starts[run + 1]; i++) numbers[order[i]] = run;
  }
  return { numbers, count: starts.length - 1 };
}
