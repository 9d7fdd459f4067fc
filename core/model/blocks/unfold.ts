import type { Block } from "../block.ts";
import type { Column } from "../column.ts";
import { concatColumns, take, takeValues } from "../columns/moves.ts";
import { addOffsets } from "../int64.ts";
import { gridPositions, progression } from "./dense-gather.ts";

/** Lays the columns from `first` to `last`, all of one type, along a new last axis, each at its own index. */
export function unfoldBlock(block: Block, first: number, last: number): Block {
  const count = last - first + 1;
  const length = block.length * count;
  const grid = (rowStep: number, columnStep: number): Int32Array =>
    gridPositions([progression(0, rowStep, block.length), progression(0, columnStep, count)]);
  const columns: Column[] = [take(concatColumns(block.columns.slice(first, last + 1)), grid(1, block.length))];
  if (block.kind === "dense") {
    const box = { low: [...block.box.low, BigInt(first)], high: [...block.box.high, BigInt(last)] };
    return { kind: "dense", box, length, columns, present: block.present && takeValues(block.present, grid(1, 0)) };
  }
  const rows = grid(1, 0);
  const coordinates = [
    ...block.coordinates.map((axis) => takeValues(axis, rows)),
    addOffsets(BigInt(first), grid(0, 1)),
  ];
  return { kind: "sparse", coordinates, length, columns };
}
