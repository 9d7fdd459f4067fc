// Bringing two blocks together by the positions of their cells.

import {
  type Block,
  cellCount,
  type DenseBlock,
  emptyLike,
  hasCells,
  positionsIn,
  rowsSet,
  type SparseBlock,
  takeCells,
  takeRows,
  toSparse,
} from "../block.ts";
import { contains, enclose, intersect } from "../box.ts";
import { takeValues } from "../columns/moves.ts";
import { comparePoints, halves } from "../int64.ts";
import { bestLayout, concatCells, fillsEnough } from "./assemble.ts";
import { crop, tightBox } from "./crop.ts";
import { sideBySide } from "./cross.ts";
import { denseWithin, paste } from "./dense-paste.ts";

/** The cells filled in both blocks, with the columns of `left` and then those of `right`. */
export function joinBlocks(left: Block, right: Block): Block {
  if (left.kind === "sparse") {
    const [cells, others] = right.kind === "sparse" ? matchSparse(left, right) : matchDense(left, right);
    return { ...cells, columns: [...cells.columns, ...others] };
  }
  if (right.kind === "sparse") {
    const [cells, others] = matchDense(right, left);
    return { ...cells, columns: [...others, ...cells.columns] };
  }
  const box = intersect(left.box, right.box);
  if (!box) return emptyLike({ ...left, columns: [...left.columns, ...right.columns] });
  return sideBySide(denseWithin(left, box), denseWithin(right, box));
}

/** The cells of one block that another fills too, and the other's columns at those cells. */
type Match = [cells: SparseBlock, others: Block["columns"]];

function matchDense(sparse: SparseBlock, dense: DenseBlock): Match {
  const inside = toSparse(crop(sparse, dense.box));
  const positions = positionsIn(dense.box, inside.coordinates);
  if (!dense.present) return [inside, takeRows(dense, positions).columns];
  const rows = rowsSet(takeValues(dense.present, positions));
  return [subset(inside, rows), takeRows(dense, takeValues(positions, rows)).columns];
}

function matchSparse(left: SparseBlock, right: SparseBlock): Match {
  if (left.coordinates.every((axis, index) => axis === right.coordinates[index])) return [left, right.columns];
  const [a, b] = [left.coordinates.map(halves), right.coordinates.map(halves)];
  const most = Math.min(left.length, right.length);
  const [leftRows, rightRows] = [new Int32Array(most), new Int32Array(most)];
  let count = 0;
  for (let i = 0, j = 0; i < left.length && j < right.length; ) {
    const order = comparePoints(a, i, b, j);
    if (order < 0) i++;
    else if (order > 0) j++;
    else {
      leftRows[count] = i++;
      rightRows[count++] = j++;
    }
  }
  const others = count === right.length ? right : takeRows(right, rightRows.subarray(0, count));
  return [subset(left, leftRows.subarray(0, count)), others.columns];
}

function subset(block: SparseBlock, risingRows: Int32Array): SparseBlock {
  return risingRows.length === block.length ? block : takeCells(block, risingRows);
}

/** The cells of either block, which have the same column types. Where both are filled, `top` wins. */
export function overlayBlocks(top: Block, bottom: Block): Block {
  if (!hasCells(bottom)) return top;
  if (!hasCells(top)) return bottom;
  const below = tightBox(bottom);
  if (top.kind === "dense" && !top.present && contains(top.box, below)) return top;
  const box = enclose([tightBox(top), below]);
  if (fillsEnough(cellCount(top) + cellCount(bottom), box)) return bestLayout(paste([bottom, top], box));
  return overlaySparse(toSparse(top), toSparse(bottom));
}

function overlaySparse(top: SparseBlock, bottom: SparseBlock): SparseBlock {
  const [a, b] = [top.coordinates.map(halves), bottom.coordinates.map(halves)];
  const rows = new Int32Array(top.length + bottom.length);
  let count = 0;
  for (let i = 0, j = 0; i < top.length || j < bottom.length; ) {
    const order = i === top.length ? 1 : j === bottom.length ? -1 : comparePoints(a, i, b, j);
    rows[count++] = order <= 0 ? i++ : top.length + j;
    if (order >= 0) j++;
  }
  return count === top.length ? top : takeCells(concatCells([top, bottom]), rows.subarray(0, count));
}
