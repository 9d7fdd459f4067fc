// Windows and running aggregates in SIMD lanes, against the same from the aggregates' own folds.

import { describe, expect, it } from "vitest";
import type { AggregateCall } from "../../core/aggregates/index.ts";
import { runningLines } from "../../core/execute/kernels/running-lines.ts";
import { slideWindow } from "../../core/execute/kernels/windows/stencil.ts";
import { StripedColumn } from "../../core/execute/lanes/results.ts";
import { attributeAt } from "../../core/expression/expression.ts";
import type { KernelContext } from "../../core/expression/kernel.ts";
import { held, LAYOUT } from "../../core/expression/wasm/memory.ts";
import { endToEnd, unpackerOf } from "../../core/expression/wasm/packed.ts";
import { type Block, type DenseBlock, filledRows, toSparse } from "../../core/model/block.ts";
import { crop } from "../../core/model/blocks/crop.ts";
import { type Box, volume, withRange } from "../../core/model/box.ts";
import { allocateValues, bytesOf, type FixedColumn } from "../../core/model/column.ts";
import { isFloat, NUMERIC_TYPES, type NumericType } from "../../core/model/types.ts";
import { boxFrom, range } from "../model/cells.ts";
import { memoryDatabase } from "../support/engine.ts";

const [LANES, FOLDS]: KernelContext[] = [
  { seed: 0, compiler: "auto" },
  { seed: 0, compiler: "js" },
];
const NAMES = ["sum", "avg", "count", "min", "max", "var", "stdev"];
const ODD = [Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];

const callsOn = (type: NumericType, names = NAMES): AggregateCall[] => [
  { name: "count" },
  ...names.map((name) => ({ name, argument: attributeAt([{ type, nullable: true }], 0) })),
];

const noise = (i: number, salt: number): number =>
  Math.imul(Math.imul(i + salt, 0x9e3779b1) >>> 7, i ^ 0x5bd1e995) >>> 9;

/** Integers take their whole range. Floats lie far from zero, and a few are not finite. */
function sample(type: NumericType, box: Box, hasGaps: boolean): DenseBlock {
  const length = volume(box);
  const values = allocateValues(type, length);
  if (isFloat(type))
    for (let i = 0; i < length; i++) values[i] = ODD[noise(i, 1) % 1999] ?? 1e6 + (noise(i, 2) % 800) / 8;
  else bytesOf(values).set(bytesOf(values).map((_, i) => noise(i, 3)));
  const mask = (isSet: (i: number) => boolean) =>
    hasGaps ? new Uint8Array(length).map((_, i) => +isSet(i)) : undefined;
  const missing = mask((i) => noise(i, 4) % 3 === 0 || i % 100 < 20);
  return {
    kind: "dense",
    box,
    length,
    present: mask((i) => noise(i, 5) % 4 > 0),
    columns: [{ type, values, missing }],
  };
}

function expectAlike(actual: Block, expected: Block): void {
  const [ours, theirs] = [actual, expected].map((block) => filledRows(block).columns as FixedColumn[]);
  const outline = (columns: FixedColumn[]) => columns.map(({ type, values }) => [type, values.length]);
  expect(outline(ours)).toEqual(outline(theirs));
  const firstWrong = theirs.map(({ type, values, missing }, index) => {
    const own = ours[index];
    return values.findIndex((value, row) => {
      if (missing?.[row] || own.missing?.[row]) return missing?.[row] !== own.missing?.[row];
      const error = Math.abs(Number(own.values[row]) / Number(value) - 1);
      return !Object.is(own.values[row], value) && !(type === "double" && error < 1e-9);
    });
  });
  expect(firstWrong).toEqual(theirs.map(() => -1));
}

const reachOf = (sides: readonly (readonly number[])[]) =>
  sides.map(([before, after]) => ({ before: BigInt(before), after: BigInt(after) }));

function expectWindows(blocks: readonly Block[], region: Box, sides: number[][], calls: AggregateCall[]): void {
  const [ours, theirs] = [LANES, FOLDS].map((context) => slideWindow(blocks, region, reachOf(sides), calls, context));
  expectAlike(ours, theirs);
}

describe("windows in lanes", () => {
  it.each(NUMERIC_TYPES)("take values of type %s", (type) => {
    const box = boxFrom([-7, 3], [12, 43]);
    for (const hasGaps of [false, true]) {
      const block = sample(type, box, hasGaps);
      expectWindows(
        [block],
        box,
        [
          [1, 1],
          [0, 2],
        ],
        callsOn(type),
      );
      expectWindows(
        [block],
        boxFrom([-5, 9], [11, 43]),
        [
          [9, 4],
          [3, 13],
        ],
        callsOn(type),
      );
    }
  });

  it.each([
    { high: [50_000], sides: [[2, 1]] },
    { high: [50_000], sides: [[700, 30]] },
    {
      high: [150, 300],
      sides: [
        [5, 5],
        [5, 5],
      ],
    },
    {
      high: [20_000, 2],
      sides: [
        [8, 8],
        [1, 0],
      ],
    },
    {
      high: [40, 30, 40],
      sides: [
        [15, 15],
        [0, 0],
        [0, 0],
      ],
    },
    {
      high: [20, 40, 60],
      sides: [
        [1, 0],
        [0, 20],
        [1, 1],
      ],
    },
  ])("span many bricks: $high by $sides", ({ high, sides }) => {
    const box = boxFrom(Array(high.length).fill(0), high);
    for (const hasGaps of [false, true]) {
      expectWindows([sample("double", box, hasGaps)], box, sides, callsOn("double", ["avg", "max", "var"]));
    }
  });

  it.each(range(24))("are right along the last axis with %i more cells than the centre", (more) => {
    const box = boxFrom([0, 0], [5, 60 + more]);
    const sides = [
      [0, more % 2],
      [more >> 1, more - (more >> 1)],
    ];
    expectWindows([sample("double", box, false)], box, sides, callsOn("double", ["sum", "avg", "min"]));
  });

  it("reach across blocks of all layouts, and the space between them", () => {
    const blocks = [
      sample("float", boxFrom([0, 0], [9, 19]), false),
      sample("float", boxFrom([0, 22], [9, 40]), true),
      toSparse(sample("float", boxFrom([10, 5], [19, 30]), true)),
    ];
    expectWindows(
      blocks,
      boxFrom([2, 2], [30, 35]),
      [
        [2, 2],
        [7, 7],
      ],
      callsOn("float"),
    );
  });

  it("round alike wherever the region is cut", () => {
    const box = boxFrom([-100], [400]);
    const values = Float64Array.from({ length: volume(box) }, (_, i) => 1 / (1 + noise(i, 6)));
    const block: Block = { kind: "dense", box, length: values.length, columns: [{ type: "double", values }] };
    const slide = (region: Box) => slideWindow([block], region, reachOf([[20, 9]]), callsOn("double"), LANES);
    for (const part of [boxFrom([-33], [100]), boxFrom([58], [300])])
      expect(slide(part)).toEqual(crop(slide(box), part));
  });
});

describe("running lines in lanes", () => {
  function expectScans(block: DenseBlock, axis: number, aggregates: AggregateCall[]): void {
    const { box } = block;
    const [low, high] = [box.low[axis], box.high[axis]];
    const cuts = [low, low + 1n, low + 2n, low + 4n, high + 1n];
    const parts = [0, 1, 2, 3].map((i) => crop(block, withRange(box, axis, cuts[i], cuts[i + 1] - 1n)));
    const [ours, theirs] = [LANES, FOLDS].map((context) => {
      const [lines, later] = [0, 1].map(() => runningLines(box, { axis, aggregates, isDense: true }, context));
      lines.add(parts[0]);
      later.add(parts[1]);
      lines.merge(later.states());
      return [lines.scan(toSparse(parts[2])), lines.scan(parts[3])];
    });
    for (const [index, results] of ours.entries()) expectAlike(results, theirs[index]);
  }

  it.each(NUMERIC_TYPES)("take values of type %s", (type) => {
    for (const hasGaps of [false, true]) expectScans(sample(type, boxFrom([0, 0], [8, 40]), hasGaps), 0, callsOn(type));
  });

  it.each([[[6, 70, 80]], [[5, 9000]]])("span many pieces, on each axis of %j", (high) => {
    const block = sample("double", boxFrom(Array(high.length).fill(0), high), true);
    for (const axis of high.keys()) expectScans(block, axis, callsOn("double", ["sum", "min", "var"]));
  });
});

describe("a column in strips", () => {
  const box = boxFrom([0, 0], [999, 299]);
  const slide = (block: Block, calls = callsOn("double", ["avg"])) =>
    slideWindow(
      [block],
      box,
      reachOf([
        [1, 1],
        [2, 0],
      ]),
      calls,
      LANES,
    );
  const plain = () => sample("double", box, false);
  const columnsOf = (block: Block) => block.columns as FixedColumn[];

  it("is unpacked in any order, beside another", () => {
    const [lazy, whole] = [columnsOf(slide(plain())), columnsOf(slide(plain()))];
    expect(lazy.map((column) => column instanceof StripedColumn)).toEqual([true, true]);
    for (const from of [0, 4000, 28_000, 58_000, 296_000, 500, 70_000]) {
      for (const [index, column] of lazy.entries()) {
        const expected = bytesOf(whole[index].values.subarray(from, from + 4000));
        unpackerOf(column)(from, from + 4000, LAYOUT.windows);
        expect(Buffer.compare(held(LAYOUT.windows, expected.length), expected)).toBe(0);
      }
    }
  });

  it("takes packed values", () => {
    const packed = () => ({ ...plain(), columns: [endToEnd(columnsOf(plain()), volume(box))] });
    const [, column] = columnsOf(slide(packed()));
    const [, expected] = columnsOf(slide(plain()));
    expect(Buffer.compare(bytesOf(endToEnd([column], volume(box)).values), bytesOf(expected.values))).toBe(0);
  });

  it("is the input of another window", () => {
    const once = () => slide(plain(), callsOn("double", ["sum"]).slice(1));
    expectAlike(slide(once()), slide(structuredClone(once())));
  });
});

describe("across tiles", () => {
  const dimensions = "[t=0:39:0:1; y=0:7:0:8; x=0:7:0:8]";
  const cube = `build(<v:int32>${dimensions}, iif((t + x) % 7 = 0, null, (t * 31 + y * 17 + x * x) % 23))`;
  const calls = "sum(v), avg(v), min(v), count(*)";

  it.each([cube, "cube", "filter(cube, v % 4 > 0)", "filter(cube, v = 3)"])(
    "small tasks agree with one on %s",
    async (input) => {
      const queries = [
        `window(${input}, 5, 4, 0, 0, 0, 0, ${calls})`,
        `aggregate(window(${input}, 2, 2, 1, 0, 0, 1, sum(v) as s), sum(s), y)`,
        `cumulate(${input}, ${calls}, t)`,
        `between(cumulate(${input}, ${calls}, t), 21, 2, 3, 37, 5, 4)`,
      ];
      const databases = [memoryDatabase({ regionCells: 64, inlineCells: 0 }), memoryDatabase({ compiler: "js" })];
      const [small, one] = await Promise.all(
        databases.map(({ run }) => run([`store(${cube}, cube)`, ...queries].join(";"))),
      );
      expect(small).toBe(one);
    },
  );
});

describe("along time, over many maps", () => {
  const maps = "build(<v:int32>[t=0:15:0:1; y=0:511:0:512; x=0:511:0:512], t * 3 + y)";

  it("windows and lines are taken in bands of pages, with no exchange and no totals", async () => {
    const database = memoryDatabase({ regionCells: 512 * 512, inlineCells: 0 });
    await database.run(`store(${maps}, maps)`);
    const jobs = new Set<string>();
    const { run } = database.workers;
    database.workers.run = (task, options) => {
      jobs.add(task.job);
      return run(task, options);
    };
    const totalOf = (query: string) => database.run(`aggregate(${query}, sum(m))`, { format: "csv" });
    const expected = (reaches: (t: number, step: number) => boolean) => {
      const steps = range(16).flatMap((t) => range(16).filter((step) => reaches(t, step)));
      return `${steps.reduce((total, step) => total + 512 * (512 * 3 * step + (511 * 512) / 2), 0)}\n`;
    };
    expect(await totalOf("window(maps, 6, 6, 0, 0, 0, 0, sum(v) as m)")).toBe(
      expected((t, step) => Math.abs(t - step) <= 6),
    );
    expect(await totalOf("cumulate(maps, sum(v) as m, t)")).toBe(expected((t, step) => step <= t));
    expect([...jobs]).toEqual(["reduce", "render"]);
  });
});
