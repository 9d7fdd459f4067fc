// Gustavson's product of two blocks, row by row. Coordinates are first replaced by their ranks, so that nothing here
// depends on how far apart they lie.

import { boxAround, coordinatesAt, positionsIn, rowsSet, type SparseBlock } from "../../model/block.ts";
import { volume } from "../../model/box.ts";
import { type FixedColumn, int64Column, type Values } from "../../model/column.ts";
import { concatInto, takeValues } from "../../model/columns/moves.ts";
import { groupByBucket, runStarts } from "../../model/sorting/ordering.ts";
import type { Semiring } from "../../plan/primitives/sparse-product.ts";
import { canAffordBox, distinctPoints, groupsAsGiven } from "../kernels/aggregation/groups.ts";

/** Which cells of the right block each cell of the left block meets. */
export interface Meetings {
  /** Where each row of the left block starts, and then its length. */
  readonly rowStarts: Int32Array;
  /** The left cell `i` meets the right cells `from[i]` up to `to[i]`. */
  readonly from: Int32Array;
  readonly to: Int32Array;
  /** The distinct columns of the right block, and which of them each of its cells is in. */
  readonly columns: BigInt64Array;
  readonly columnOf: Int32Array;
}

export function meetingsOf(left: SparseBlock, right: SparseBlock): Meetings {
  const innerStarts = runStarts([int64Column(right.coordinates[0])], right.length);
  const inner = takeValues(right.coordinates[0], innerStarts.subarray(0, -1));
  const both = concatInto(new BigInt64Array(inner.length + left.length), [inner, left.coordinates[1]]);
  const { groups: ranks, count } = ranksOf(both);
  const [starts, ends] = [new Int32Array(count), new Int32Array(count)];
  for (let run = 0; run < inner.length; run++) {
    starts[ranks[run]] = innerStarts[run];
    ends[ranks[run]] = innerStarts[run + 1];
  }
  const [from, to] = [starts, ends].map((bounds) => takeValues(bounds, ranks.subarray(inner.length)));
  const { coordinates, groups: columnOf } = ranksOf(right.coordinates[1]);
  const rowStarts = runStarts([int64Column(left.coordinates[0])], left.length);
  return { rowStarts, from, to, columns: coordinates[0], columnOf };
}

/** Coordinates that lie close together are ranked without a sort. */
function ranksOf(values: BigInt64Array): { coordinates: BigInt64Array[]; count: number; groups: Int32Array } {
  const box = boxAround([values]);
  if (!canAffordBox(box, values.length)) {
    const points = distinctPoints([values]);
    return { ...points, groups: groupsAsGiven(points) };
  }
  const positions = positionsIn(box, [values]);
  const isUsed = new Uint8Array(volume(box));
  for (let i = 0; i < positions.length; i++) isUsed[positions[i]] = 1;
  const used = rowsSet(isUsed);
  const rankAt = new Int32Array(isUsed.length);
  for (let rank = 0; rank < used.length; rank++) rankAt[used[rank]] = rank;
  return { coordinates: coordinatesAt(box, used), count: used.length, groups: takeValues(rankAt, positions) };
}

/** How many terms each row of the product has. */
export function termsByRow({ rowStarts, from, to }: Meetings): Float64Array {
  const terms = new Float64Array(rowStarts.length - 1);
  for (let row = 0; row < terms.length; row++) {
    for (let cell = rowStarts[row]; cell < rowStarts[row + 1]; cell++) terms[row] += to[cell] - from[cell];
  }
  return terms;
}

export function multiplySparse(left: SparseBlock, right: SparseBlock, semiring: Semiring): SparseBlock {
  const meetings = meetingsOf(left, right);
  const { rows, columns } = patternOf(meetings);
  const [{ type, values: a }, { values: b }] = [left.columns[0], right.columns[0]] as FixedColumn[];
  const task = { ...meetings, semiring, rows, places: columns };
  const values: Values =
    a instanceof BigInt64Array
      ? integerValues(task, a, b as BigInt64Array)
      : doubleValues(task, a as Float64Array, b as Float64Array);
  const coordinates = [
    takeValues(left.coordinates[0], takeValues(meetings.rowStarts, rows)),
    takeValues(meetings.columns, columns),
  ];
  return { kind: "sparse", length: rows.length, coordinates, columns: [{ type, values }] };
}

/** The rank of the row and of the column of each cell of the product, in row-major order. */
function patternOf(meetings: Meetings): { rows: Int32Array; columns: Int32Array } {
  const { rowStarts, from, to, columnOf } = meetings;
  const [height, width] = [rowStarts.length - 1, meetings.columns.length];
  const room = termsByRow(meetings).reduce((total, terms) => total + Math.min(terms, width), 0);
  const [rows, columns] = [new Int32Array(room), new Int32Array(room)];
  const lastRowOf = new Int32Array(width).fill(-1);
  let length = 0;
  for (let row = 0; row < height; row++) {
    const full = length + width;
    for (let cell = rowStarts[row]; cell < rowStarts[row + 1] && length < full; cell++) {
      for (let other = from[cell], end = to[cell]; other < end; other++) {
        const column = columnOf[other];
        if (lastRowOf[column] === row) continue;
        lastRowOf[column] = rows[length] = row;
        columns[length++] = column;
      }
    }
  }
  // Two stable counting sorts put the columns of each row in order.
  const byColumn = groupByBucket(columns.subarray(0, length), width).rows;
  const order = takeValues(byColumn, groupByBucket(takeValues(rows, byColumn), height).rows);
  return { rows: rows.subarray(0, length), columns: takeValues(columns, order) };
}

interface Task extends Meetings {
  readonly semiring: Semiring;
  readonly rows: Int32Array;
  readonly places: Int32Array;
}

/** The value that a cell would have with no terms, and that no term notices. */
export const ZERO_OF: Record<Semiring, number> = { sum: 0, min: Infinity, max: -Infinity };

function doubleValues(task: Task, left: Float64Array, right: Float64Array): Float64Array {
  const { rowStarts, from, to, columnOf, semiring, rows, places } = task;
  const zero = ZERO_OF[semiring];
  const [values, sums] = [new Float64Array(rows.length), new Float64Array(task.columns.length).fill(zero)];
  for (let row = 0, next = 0; next < rows.length; row++) {
    for (let cell = rowStarts[row]; cell < rowStarts[row + 1]; cell++) {
      const value = left[cell];
      const end = to[cell];
      let i = from[cell];
      if (zero === 0) for (; i < end; i++) sums[columnOf[i]] += value * right[i];
      else if (zero > 0) for (; i < end; i++) sums[columnOf[i]] = Math.min(sums[columnOf[i]], value + right[i]);
      else for (; i < end; i++) sums[columnOf[i]] = Math.max(sums[columnOf[i]], value + right[i]);
    }
    for (; next < rows.length && rows[next] === row; next++) {
      values[next] = sums[places[next]];
      sums[places[next]] = zero;
    }
  }
  return values;
}

/** `asIntN` lets V8 keep the arithmetic in registers. */
function integerValues(task: Task, left: BigInt64Array, right: BigInt64Array): BigInt64Array {
  const { rowStarts, from, to, columnOf, rows, places } = task;
  const [values, sums] = [new BigInt64Array(rows.length), new BigInt64Array(task.columns.length)];
  for (let row = 0, next = 0; next < rows.length; row++) {
    for (let cell = rowStarts[row]; cell < rowStarts[row + 1]; cell++) {
      for (let i = from[cell], end = to[cell]; i < end; i++) {
        sums[columnOf[i]] = BigInt.asIntN(64, sums[columnOf[i]] + BigInt.asIntN(64, left[cell] * right[i]));
      }
    }
    for (; next < rows.length && rows[next] === row; next++) {
      values[next] = sums[places[next]];
      sums[places[next]] = 0n;
    }
  }
  return values;
}
