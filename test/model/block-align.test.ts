import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { rankOf } from "../../core/model/block.ts";
import { joinBlocks, overlayBlocks } from "../../core/model/blocks/align.ts";
import { crossBlocks } from "../../core/model/blocks/cross.ts";
import {
  anchorOfRank,
  anchors,
  blockNear,
  boxFrom,
  cellsOf,
  check,
  comparePoint,
  denseBlock,
  expectCells,
  range,
  sorted,
  TYPES,
} from "./cells.ts";

const couples = anchors.chain((anchor) => fc.tuple(blockNear(anchor), blockNear(anchor)));

describe("joinBlocks", () => {
  it("keeps the cells filled in both", () => {
    check(couples, ([left, right]) => {
      const others = cellsOf(right);
      const expected = cellsOf(left).flatMap(({ at, values }) =>
        others
          .filter((other) => comparePoint(at, other.at) === 0)
          .map((other) => ({ at, values: [...values, ...other.values] })),
      );
      expectCells(joinBlocks(left, right), expected, rankOf(left), [...TYPES, ...TYPES]);
    });
  });

  it("shares the columns of two full blocks over one box", () => {
    const [left, right] = [1, 2].map((salt) => denseBlock(boxFrom([0, 0], [2, 2]), undefined, salt));
    const { columns } = joinBlocks(left, right);
    for (const [index, column] of [...left.columns, ...right.columns].entries()) expect(columns[index]).toBe(column);
  });
});

describe("overlayBlocks", () => {
  it("keeps the cells of either, and the top one of two", () => {
    check(couples, ([top, bottom]) => {
      const cells = new Map([...cellsOf(bottom), ...cellsOf(top)].map((cell) => [cell.at.join(), cell]));
      expectCells(overlayBlocks(top, bottom), sorted([...cells.values()]), rankOf(top));
    });
  });
});

describe("crossBlocks", () => {
  const types = TYPES.slice(0, 2);
  const crossings = anchorOfRank(1).chain(([near]) => {
    const side = fc.constantFrom([near], [near, near]).chain((anchor) => blockNear(anchor, types));
    return fc.tuple(side, side, fc.array(fc.tuple(fc.nat(1), fc.nat(1)), { maxLength: 2 }));
  });

  it("pairs the cells that agree on the paired axes", () => {
    check(
      crossings,
      ([left, right, picks]) => {
        const pairs = picks.map(([a, b]) => [a % rankOf(left), b % rankOf(right)] as const);
        const free = range(rankOf(right)).filter((axis) => !pairs.some(([, b]) => b === axis));
        const others = cellsOf(right);
        const expected = cellsOf(left).flatMap(({ at, values }) =>
          others
            .filter((other) => pairs.every(([a, b]) => at[a] === other.at[b]))
            .map((other) => ({
              at: [...at, ...free.map((axis) => other.at[axis])],
              values: [...values, ...other.values],
            })),
        );
        expectCells(crossBlocks(left, right, pairs), sorted(expected), rankOf(left) + free.length, [
          ...types,
          ...types,
        ]);
      },
      600,
    );
  });
});
