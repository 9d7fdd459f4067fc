// A naive model of blocks, a list of cells, and arbitrary blocks to hold against it.

import fc from "fast-check";
import { expect } from "vitest";
import { type Block, type DenseBlock, rankOf, type SparseBlock } from "../../core/model/block.ts";
import { type Box, MAX_COORDINATE, MIN_COORDINATE, type Point } from "../../core/model/box.ts";
import { type Column, columnLength, scalarAt } from "../../core/model/column.ts";
import { columnOf } from "../../core/model/columns/builder.ts";
import { sliceColumn } from "../../core/model/columns/moves.ts";
import { isText, isWide, type Scalar, type Type } from "../../core/model/types.ts";

export interface Cell {
  readonly at: Point;
  readonly values: readonly Scalar[];
}

export function check<T>(arbitrary: fc.Arbitrary<T>, property: (value: T) => void, numRuns = 300): void {
  fc.assert(fc.property(arbitrary, property), { seed: 20_011, numRuns });
}

export const range = (length: number): number[] => [...Array(length).keys()];

export function comparePoint(a: Point, b: Point): number {
  const axis = a.findIndex((coordinate, index) => coordinate !== b[index]);
  return axis < 0 ? 0 : a[axis] < b[axis] ? -1 : 1;
}

export const sorted = (cells: readonly Cell[]): Cell[] => cells.toSorted((a, b) => comparePoint(a.at, b.at));

export const isInside = (box: Box, at: Point): boolean => at.every((x, k) => box.low[k] <= x && x <= box.high[k]);

export function pointsOf({ low, high }: Box): Point[] {
  return low.reduce<Point[]>(
    (points, first, axis) =>
      points.flatMap((point) => range(Number(high[axis] - first) + 1).map((i) => [...point, first + BigInt(i)])),
    [[]],
  );
}

export const pointsIn = (coordinates: readonly BigInt64Array[]): Point[] =>
  range(coordinates[0].length).map((row) => coordinates.map((axis) => axis[row]));

export const coordinatesFrom = (points: readonly Point[], rank: number): BigInt64Array[] =>
  range(rank).map((axis) => BigInt64Array.from(points, (point) => point[axis]));

export const scalarsOf = (column: Column): Scalar[] => range(columnLength(column)).map((row) => scalarAt(column, row));

/** The cells in the order the block has them, after checking that its parts agree in length. */
export function cellsOf(block: Block): Cell[] {
  const points = block.kind === "dense" ? pointsOf(block.box) : pointsIn(block.coordinates);
  const arrays = block.kind === "dense" ? [block.present] : block.coordinates;
  const lengths = [...arrays, ...block.columns.map(({ missing }) => missing)].flatMap((array) => array?.length ?? []);
  expect(new Set([points.length, ...lengths, ...block.columns.map(columnLength)])).toEqual(new Set([block.length]));
  return points
    .map((at, row) => ({ at, values: block.columns.map((column) => scalarAt(column, row)) }))
    .filter((_, row) => block.kind === "sparse" || block.present?.[row] !== 0);
}

export function expectCells(block: Block, cells: readonly Cell[], rank: number, types: readonly Type[] = TYPES): void {
  expect(cellsOf(block)).toEqual(cells);
  expect([rankOf(block), block.columns.map(({ type }) => type)]).toEqual([rank, types]);
}

/** One type of each width, and text. */
export const TYPES: readonly Type[] = ["double", "string", "int32", "int16", "uint8", "int64"];

/** Cells that differ from row to row and from salt to salt, in a column that starts inside its buffers. */
export function sampleColumn(type: Type, length: number, salt: number): Column {
  const scalars = range(length + 1).map((row): Scalar => {
    const n = row * 7 + salt;
    if (salt % 2 === 1 && n % 5 === 0) return { missing: n % 3 };
    return isText(type) ? `${"é".repeat(n % 3)}${n}` : isWide(type) ? BigInt(n) << 31n : n % 251;
  });
  return sliceColumn(columnOf(type, scalars), 1, length + 1);
}

export function denseBlock(box: Box, present?: readonly boolean[], salt = 0, types = TYPES): DenseBlock {
  const { length } = pointsOf(box);
  const columns = types.map((type) => sampleColumn(type, length, salt));
  return { kind: "dense", box, length, columns, present: present && Uint8Array.from(present, Number) };
}

export function sparseBlock(points: readonly Point[], rank: number, salt = 0, types = TYPES): SparseBlock {
  const columns = types.map((type) => sampleColumn(type, points.length, salt));
  return { kind: "sparse", length: points.length, coordinates: coordinatesFrom(points, rank), columns };
}

export const boxFrom = (low: readonly number[], high: readonly number[]): Box => ({
  low: low.map(BigInt),
  high: high.map(BigInt),
});

const NEIGHBOURHOODS = [0n, -4n, 2n ** 31n - 3n, 2n ** 32n - 3n, -(2n ** 32n) - 3n, 2n ** 53n];
const FAR = [MIN_COORDINATE, MAX_COORDINATE, 2n ** 40n, -(2n ** 55n)];

/** A corner near which 32-bit halves carry, doubles lose digits or coordinates end. */
export const anchorOfRank = (rank: number): fc.Arbitrary<Point> =>
  fc.tuple(...range(rank).map(() => fc.constantFrom(...NEIGHBOURHOODS, MIN_COORDINATE, MAX_COORDINATE - 8n)));

export const anchors = fc.integer({ min: 1, max: 3 }).chain(anchorOfRank);

/** Within 8 above the anchor. */
export const boxNear = (anchor: Point): fc.Arbitrary<Box> =>
  fc.tuple(...anchor.map(() => fc.tuple(fc.bigInt(0n, 3n), fc.bigInt(0n, 5n)))).map((sides) => ({
    low: sides.map(([start], axis) => anchor[axis] + start),
    high: sides.map(([start, extent], axis) => anchor[axis] + start + extent),
  }));

/** Full, partly filled, sparse, widely scattered or empty. */
export const blockNear = (anchor: Point, types = TYPES): fc.Arbitrary<Block> =>
  fc
    .record({
      box: boxNear(anchor),
      layout: fc.constantFrom("full", "partial", "sparse", "scattered"),
      share: fc.constantFrom(6, 9, 2, 10, 0),
      dice: fc.array(fc.noBias(fc.nat(9)), { minLength: 37, maxLength: 37 }),
      far: fc.array(fc.tuple(...anchor.map((near) => fc.constantFrom(near, ...FAR))), { maxLength: 4 }),
      salt: fc.nat(99),
    })
    .map(({ box, layout, share, dice, far, salt }) => {
      const present = pointsOf(box).map((_, row) => dice[row % dice.length] < share);
      if (layout === "full") return denseBlock(box, undefined, salt, types);
      if (layout === "partial") return denseBlock(box, present, salt, types);
      const points = [...pointsOf(box).filter((_, row) => present[row]), ...(layout === "scattered" ? far : [])];
      const distinct = [...new Map(points.map((point) => [point.join(), point])).values()];
      return sparseBlock(distinct.sort(comparePoint), anchor.length, salt, types);
    });

export const blocks = anchors.chain((anchor) => blockNear(anchor));
