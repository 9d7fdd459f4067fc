import { valuesOnAxis } from "../../formats/tables/axis-values.ts";
import { type Block, boxOf, positionsIn, type SparseBlock, takeCells, takeRows, toSparse } from "../../model/block.ts";
import { bestLayout, concatCells, fillsEnough, sortCells } from "../../model/blocks/assemble.ts";
import { type Box, formatPoint, type Point, volume } from "../../model/box.ts";
import { type Column, columnLength, int64Column, int64Values, isTextColumn, scalarAt } from "../../model/column.ts";
import { columnOf } from "../../model/columns/builder.ts";
import { fail } from "../../model/errors.ts";
import { addOffsets } from "../../model/int64.ts";
import { type Dimension, lengthOf } from "../../model/schema.ts";
import { runStarts } from "../../model/sorting/ordering.ts";
import { bucketsOf } from "../../model/sorting/splitters.ts";
import { EXACT_DIGITS, formatScalar } from "../../model/value-text.ts";
import type { Destination } from "../../plan/primitives/scatter.ts";

/** Where the values of a column lead: integers to themselves, and strings to their places among the labels. */
export function coordinatesOn({ low, labels = [] }: Dimension, column: Column): BigInt64Array {
  if (!isTextColumn(column)) return int64Values(column);
  return addOffsets(low - 1n, bucketsOf([{ column }], [columnOf("string", labels)], columnLength(column)));
}

/** The block of a bucket over `box`, whose cells arrive in any order, perhaps several at one position. */
export async function placeBucket(
  arriving: AsyncIterable<Block>,
  box: Box,
  destination: Destination,
  blockCells: number,
): Promise<Block> {
  const { collisions } = destination;
  let held: SparseBlock[] = [];
  let room = 2 * blockCells;
  for await (const block of arriving) {
    // A crowd at one position is thinned out, or refused, before it can fill the memory.
    if (room < 0 && collisions.how !== "stack") {
      held = [toSparse(placeCells(concatCells(held), destination))];
      room = Math.max(2 * blockCells, held[0].length);
    }
    held.push(toSparse(block));
    room -= block.length;
  }
  const cells = concatCells(held);
  if (collisions.how !== "stack") return placeCells(cells, destination);
  return bestLayout(sortCells(linedUp(sortCells(cells), collisions.axis, box.low[collisions.axis], destination)));
}

/** Makes a proper block of cells in any order. Of several at one position the first stays, unless they are refused. */
export function placeCells(cells: SparseBlock, { collisions, dimensions, span }: Destination): Block {
  if (cells.length === 0) return cells;
  const box = boxOf(cells);
  const { placed, loser } = fillsEnough(cells.length, box) ? placeDirectly(cells, box) : placeBySorting(cells);
  if (!loser || collisions.how !== "refuse") return bestLayout(placed);
  if (!collisions.areRows) fail("value", `More than one cell belongs at ${formatPoint(loser)}`, span);
  const values = dimensions.map((own, axis) => {
    const value = valuesOnAxis(own, BigInt64Array.of(loser[axis]));
    return `${own.name} = ${formatScalar(value.type, scalarAt(value, 0), EXACT_DIGITS)}`;
  });
  return fail("value", `More than one row has ${values.join(" and ")}, but a place holds only one cell`, span);
}

interface Placement {
  /** The first cell that arrived at each position. */
  readonly placed: Block;
  /** The lowest position at which another arrived too. */
  readonly loser?: Point;
}

function placeDirectly(cells: SparseBlock, box: Box): Placement {
  const positions = positionsIn(box, cells.coordinates);
  const length = volume(box);
  const [rows, present] = [new Int32Array(length), new Uint8Array(length)];
  let loser = -1;
  for (let row = 0; row < positions.length; row++) {
    const position = positions[row];
    if (present[position] === 0) rows[position] = row;
    else if (loser < 0 || position < positions[loser]) loser = row;
    present[position] = 1;
  }
  return {
    placed: { kind: "dense", box, present, ...takeRows(cells, rows) },
    loser: loser < 0 ? undefined : pointAt(cells, loser),
  };
}

function placeBySorting(arrived: SparseBlock): Placement {
  const cells = sortCells(arrived);
  const starts = startsOfPositions(cells);
  if (starts.length > cells.length) return { placed: cells };
  const loser = starts.findIndex((start, run) => start !== run) - 1;
  return { placed: takeCells(cells, starts.subarray(0, -1)), loser: pointAt(cells, loser) };
}

/** Sorted cells, with those at one position lined up along `axis` from `base` on. */
function linedUp(cells: SparseBlock, axis: number, base: bigint, destination: Destination): SparseBlock {
  const starts = startsOfPositions(cells);
  const room = Number(destination.dimensions[axis].high - base + 1n);
  const levels = new Int32Array(cells.length);
  for (let run = 1; run < starts.length; run++) {
    const first = starts[run - 1];
    if (starts[run] - first > room) refuseCrowd(pointAt(cells, first), axis, destination);
    for (let row = first; row < starts[run]; row++) levels[row] = row - first;
  }
  return { ...cells, coordinates: cells.coordinates.with(axis, addOffsets(base, levels)) };
}

export function refuseCrowd(point: Point, axis: number, { dimensions, span }: Destination): never {
  const room = `the dimension '${dimensions[axis].name}' has room for ${lengthOf(dimensions[axis])}`;
  return fail("value", `Too many cells belong at ${formatPoint(point)}: ${room}`, span);
}

function startsOfPositions({ coordinates, length }: SparseBlock): Int32Array {
  return runStarts(coordinates.map(int64Column), length);
}

function pointAt({ coordinates }: SparseBlock, row: number): Point {
  return coordinates.map((axis) => axis[row]);
}
