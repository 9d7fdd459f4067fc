import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Accumulator } from "../../core/aggregates/accumulator.ts";
import type { AggregateCall } from "../../core/aggregates/index.ts";
import type { Reach } from "../../core/execute/kernels/windows/shape.ts";
import { slideWindow } from "../../core/execute/kernels/windows/stencil.ts";
import { attributeAt } from "../../core/expression/expression.ts";
import { type Block, rankOf, takeCells, toSparse } from "../../core/model/block.ts";
import { type Box, everywhere } from "../../core/model/box.ts";
import { scalarAt } from "../../core/model/column.ts";
import { columnOf } from "../../core/model/columns/builder.ts";
import type { Scalar, Type } from "../../core/model/types.ts";
import {
  anchors,
  blockNear,
  boxFrom,
  boxNear,
  type Cell,
  cellsOf,
  check,
  denseBlock,
  isInside,
  pointsIn,
  range,
  scalarsOf,
  sparseBlock,
} from "../model/cells.ts";

const CONTEXT = { seed: 0, compiler: "auto" } as const;
const TYPES: Type[] = ["double", "string", "int64"];
const COLUMNS = TYPES.map((type) => ({ type, nullable: true }));
const callsOn = (index: number, ...names: string[]): AggregateCall[] =>
  names.map((name) => ({ name, argument: attributeAt(COLUMNS, index) }));

const OVER_DOUBLES = [...callsOn(0, "sum", "AVG", "min", "max", "count"), { name: "count" }];
const FOLDS = [...callsOn(1, "sum", "first", "last", "max", "count"), ...callsOn(2, "sum", "min", "avg")];
const COLLECTIONS = [...callsOn(0, "median"), ...callsOn(1, "count_distinct")];

const square = (rank: number, side: bigint): Reach[] => Array(rank).fill({ before: side, after: side });

/** Aggregates each window on its own. */
function naiveWindows(block: Block, region: Box, reach: readonly Reach[], aggregates: AggregateCall[]): Cell[] {
  const [cells, reduction] = [toSparse(block), { filters: [], aggregates }];
  const points = pointsIn(cells.coordinates);
  const centres = points.filter((at) => isInside(region, at));
  const windows = centres.map((at) => {
    const box = { low: at.map((x, k) => x - reach[k].before), high: at.map((x, k) => x + reach[k].after) };
    return range(points.length).filter((row) => isInside(box, points[row]));
  });
  const accumulator = new Accumulator(reduction, centres.length, CONTEXT);
  const groups = Int32Array.from(windows.flatMap((rows, group) => rows.map(() => group)));
  accumulator.add(takeCells(cells, Int32Array.from(windows.flat())), { kind: "rows", groups });
  const { columns } = accumulator.results();
  return centres.map((at, row) => ({ at, values: columns.map((column) => scalarAt(column, row)) }));
}

function expectWindows(block: Block, region: Box, reach: readonly Reach[], aggregates: AggregateCall[]): void {
  const result = slideWindow([block], region, reach, aggregates, CONTEXT);
  expect([rankOf(result), result.columns.length]).toEqual([rankOf(block), aggregates.length]);
  expect(cellsOf(result)).toEqual(naiveWindows(block, region, reach, aggregates));
}

function doubles(values: readonly Scalar[]): Block {
  return { ...denseBlock(boxFrom([1], [values.length])), columns: [columnOf("double", values)] };
}

describe("slideWindow", () => {
  const distance = fc.constantFrom(1n, 0n, 2n, 4n, 2n ** 62n, 2n ** 63n - 1n);
  const reaches = fc.record({ before: distance, after: distance });

  it("agrees with aggregating each window on its own", () => {
    const scenes = anchors.chain((anchor) =>
      fc.tuple(
        blockNear(anchor, TYPES),
        fc.oneof(boxNear(anchor), fc.constant(everywhere(anchor.length))),
        fc.tuple(...anchor.map(() => reaches)),
        fc.constantFrom([...FOLDS, ...OVER_DOUBLES], [...COLLECTIONS, ...FOLDS, ...OVER_DOUBLES]),
      ),
    );
    check(scenes, (scene) => expectWindows(...scene));
  });

  it("keeps the order of cells in wide windows", () => {
    const points = range(150).map((i) => [BigInt(i % 2), BigInt(i * 11)]);
    const sparse = sparseBlock(
      points.toSorted((a, b) => Number(a[0] - b[0])),
      2,
      1,
      TYPES,
    );
    const [long, tall] = [
      [1, 70],
      [70, 1],
    ].map((high) => denseBlock(boxFrom([0, 0], high), undefined, 1, TYPES));
    for (const side of [4n, 13n, 21n, 400n]) {
      const reach = [
        { before: side, after: side + 1n },
        { before: side, after: side },
      ];
      for (const block of [long, tall, sparse]) expectWindows(block, everywhere(2), reach, [...FOLDS, ...OVER_DOUBLES]);
    }
  });

  it("treats NaNs, infinities, zeros and nulls as the aggregates do", () => {
    const odd = fc.constantFrom<Scalar>(0, -0, 1, Number.NaN, Infinity, -Infinity, { missing: 3 });
    check(fc.tuple(fc.array(odd, { minLength: 1 }), reaches), ([values, reach]) =>
      expectWindows(doubles(values), everywhere(1), [reach], OVER_DOUBLES),
    );
  });

  it("forgets a huge value once the window has passed it", () => {
    const reach = [{ before: 1n, after: 0n }];
    const { columns } = slideWindow(
      [doubles([1e300, 1, 2, 4])],
      boxFrom([3], [4]),
      reach,
      callsOn(0, "sum", "var"),
      CONTEXT,
    );
    expect(columns.map(scalarsOf)).toEqual([
      [3, 6],
      [0.5, 2],
    ]);
  });

  it("sums a long line with a reach far beyond it", () => {
    const length = 140_000;
    const reach = [{ before: 2n ** 62n, after: 0n }];
    const { columns } = slideWindow([doubles(range(length))], everywhere(1), reach, callsOn(0, "sum"), CONTEXT);
    expect(scalarsOf(columns[0]).findIndex((total, i) => total !== (i * (i + 1)) / 2)).toBe(-1);
    expect(scalarAt(columns[0], length - 1)).toBe((length * (length - 1)) / 2);
  });

  it("gives the same answers across batches", () => {
    const length = 30_000;
    const aggregates = callsOn(0, "avg", "median", "first");
    const { columns } = slideWindow(
      [doubles(range(length))],
      boxFrom([21], [length - 20]),
      square(1, 20n),
      aggregates,
      CONTEXT,
    );
    const expected = [20, 20, 0].map((shift) =>
      range(length - 40)
        .map((i) => i + shift)
        .join(),
    );
    expect(columns.map((column) => scalarsOf(column).join())).toEqual(expected);
  });
});
