import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { rankOf, toSparse } from "../../core/model/block.ts";
import { type AxisMap, remapBlock, thinBlock } from "../../core/model/blocks/remap.ts";
import { repeatBlock } from "../../core/model/blocks/repeat.ts";
import { everywhere, intersect, MIN_COORDINATE, type Point } from "../../core/model/box.ts";
import {
  anchors,
  blockNear,
  boxFrom,
  boxNear,
  type Cell,
  cellsOf,
  check,
  denseBlock,
  expectCells,
  isInside,
  pointsOf,
  range,
  sorted,
  sparseBlock,
} from "./cells.ts";

function remapped(cells: readonly Cell[], axes: readonly AxisMap[]): Cell[] {
  const move = (at: Point) => axes.map((map) => ("from" in map ? at[map.from] * map.scale + map.shift : map.constant));
  return sorted(cells.map(({ at, values }) => ({ at: move(at), values })));
}

const permutation = (...order: number[]): AxisMap[] => order.map((from) => ({ from, scale: 1n, shift: 0n }));

describe("remapBlock", () => {
  const mapsNear = (anchor: Point) =>
    fc
      .tuple(...anchor.map(() => fc.constantFrom(1n, 1n, -1n, 2n, -3n, 2n ** 50n)))
      .map((scales): AxisMap[] => scales.map((scale, from) => ({ from, scale, shift: 5n - anchor[from] * scale })))
      .chain((maps) => fc.shuffledSubarray([...maps, { constant: -9n }], { minLength: maps.length + 1 }));

  it("permutes, mirrors, spreads, shifts and adds axes", () => {
    check(
      anchors.chain((anchor) => fc.tuple(blockNear(anchor), mapsNear(anchor))),
      ([block, axes]) => {
        const expected = remapped(cellsOf(block), axes);
        fc.pre(expected.every(({ at }) => isInside(everywhere(axes.length), at)));
        expectCells(remapBlock(block, axes), expected, axes.length);
      },
      600,
    );
  });

  it("transposes a block of many patches", () => {
    const block = denseBlock(boxFrom([0, 0, 0], [34, 1, 40]), undefined, 1);
    for (const axes of [permutation(2, 1, 0), permutation(1, 2, 0)]) {
      expectCells(remapBlock(block, axes), remapped(cellsOf(block), axes), 3);
    }
  });

  it("shares the columns when it shifts, adds and drops axes", () => {
    const dense = denseBlock(boxFrom([0, 4, 0], [2, 4, 2]));
    const axes = [{ from: 0, scale: 1n, shift: 7n }, ...permutation(2), { constant: 1n }];
    for (const block of [dense, toSparse(dense)]) {
      expectCells(remapBlock(block, axes), remapped(cellsOf(block), axes), 3);
      expect(remapBlock(block, axes).columns).toBe(block.columns);
      expect(remapBlock(block, permutation(0, 1, 2))).toBe(block);
    }
  });

  it("drops an axis on which only the box is wide", () => {
    const block = denseBlock(boxFrom([0, 0], [1, 1]), [false, true, false, true]);
    expectCells(remapBlock(block, permutation(0)), remapped(cellsOf(block), permutation(0)), 1);
  });

  it("reverses a hundred axes", () => {
    const high = range(100).map((axis) => Number(axis % 33 === 0));
    const [dense, axes] = [denseBlock(boxFrom(Array(100).fill(0), high)), permutation(...range(100).reverse())];
    for (const block of [dense, toSparse(dense)])
      expectCells(remapBlock(block, axes), remapped(cellsOf(block), axes), 100);
  });
});

describe("thinBlock", () => {
  const thinningNear = (near: bigint) =>
    fc.record({
      start: fc.constantFrom(near, near + 2n, MIN_COORDINATE),
      step: fc.constantFrom(1n, 2n, 3n, 2n ** 40n),
    });

  it("keeps every step-th cell", () => {
    check(
      anchors.chain((anchor) => fc.tuple(blockNear(anchor), fc.tuple(...anchor.map(thinningNear)))),
      ([block, axes]) => {
        const expected = cellsOf(block)
          .filter(({ at }) => axes.every(({ start, step }, k) => at[k] >= start && (at[k] - start) % step === 0n))
          .map(({ at, values }) => ({ at: axes.map(({ start, step }, k) => (at[k] - start) / step), values }));
        expectCells(thinBlock(block, axes), expected, rankOf(block));
      },
      600,
    );
  });
});

describe("repeatBlock", () => {
  const stretchNear = (near: bigint) =>
    fc.record({ origin: fc.constantFrom(near, near + 2n, near + 4n), factor: fc.constantFrom(1n, 2n, 3n, 2n ** 61n) });

  it("builds the copies that lie within a box", () => {
    check(
      anchors.chain((anchor) => fc.tuple(blockNear(anchor), fc.tuple(...anchor.map(stretchNear)), boxNear(anchor))),
      ([block, axes, within]) => {
        const expected = cellsOf(block).flatMap(({ at, values }) => {
          const low = axes.map(({ origin, factor }, k) => origin + (at[k] - origin) * factor);
          const part = intersect({ low, high: axes.map(({ factor }, k) => low[k] + factor - 1n) }, within);
          return part ? pointsOf(part).map((point) => ({ at: point, values })) : [];
        });
        expectCells(repeatBlock(block, axes, within), sorted(expected), rankOf(block));
      },
      600,
    );
  });

  it("spends nothing on the copies of an empty cell", () => {
    const block = denseBlock(boxFrom([0], [2]), [true, false, true]);
    const repeated = repeatBlock(block, [{ origin: 0n, factor: 2n ** 40n }], {
      low: [2n ** 40n - 1n],
      high: [2n ** 41n],
    });
    expect(cellsOf(repeated).map(({ at }) => at)).toEqual([[2n ** 40n - 1n], [2n ** 41n]]);
  });

  it("refuses more copies than a block can hold", () => {
    const repeat = () => repeatBlock(sparseBlock([[0n]], 1), [{ origin: 0n, factor: 2n ** 40n }], everywhere(1));
    expect(repeat).toThrow("One tile cannot hold");
  });
});
