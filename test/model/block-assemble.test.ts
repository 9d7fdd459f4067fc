import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type Block, DENSE_SHARE, keepCells, rankOf, toSparse } from "../../core/model/block.ts";
import { assemble, bestLayout, concatCells, sortCells, toDense } from "../../core/model/blocks/assemble.ts";
import { enclose, everywhere, volume } from "../../core/model/box.ts";
import {
  anchors,
  blockNear,
  blocks,
  boxNear,
  type Cell,
  cellsOf,
  check,
  expectCells,
  isInside,
  pointsIn,
  pointsOf,
  sorted,
  sparseBlock,
} from "./cells.ts";

const groups = anchors.chain((anchor) => fc.array(blockNear(anchor), { minLength: 1, maxLength: 4 }));

/** Takes from each block the cells that an earlier one has. */
function disjoint(group: readonly Block[]): Block[] {
  const seen = new Set<string>();
  return group.map((block) => {
    const fresh = new Set(cellsOf(block).flatMap(({ at }) => (seen.has(at.join()) ? [] : at.join())));
    for (const key of fresh) seen.add(key);
    const points = block.kind === "dense" ? pointsOf(block.box) : pointsIn(block.coordinates);
    const keep = Uint8Array.from(points, (at) => Number(fresh.has(at.join())));
    return keepCells(block, keep);
  });
}

function layoutFor(cells: readonly Cell[]): Block["kind"] {
  if (cells.length === 0) return "sparse";
  const box = enclose(cells.map(({ at }) => ({ low: at, high: at })));
  return cells.length >= DENSE_SHARE * volume(box) ? "dense" : "sparse";
}

describe("assemble", () => {
  it("gathers interleaved blocks, densely if they fill enough", () => {
    check(groups.map(disjoint), (group) => {
      const [whole, cells] = [assemble(group), sorted(group.flatMap(cellsOf))];
      expectCells(whole, cells, rankOf(group[0]));
      expect(whole.kind).toBe(layoutFor(cells));
    });
  });
});

describe("concatCells and sortCells", () => {
  it("put cells end to end, then in order with duplicates side by side", () => {
    check(groups, (group) => {
      const all = concatCells(group.map(toSparse));
      expectCells(all, group.flatMap(cellsOf), rankOf(group[0]));
      expectCells(sortCells(all), sorted(group.flatMap(cellsOf)), rankOf(group[0]));
    });
  });
});

describe("toDense", () => {
  it("lays the cells inside a box out over that box", () => {
    check(
      anchors.chain((anchor) => fc.tuple(blockNear(anchor), boxNear(anchor))),
      ([block, box]) => {
        const [dense, expected] = [toDense(block, box), cellsOf(block).filter(({ at }) => isInside(box, at))];
        expectCells(dense, expected, rankOf(block));
        expect(dense.box).toEqual(box);
      },
    );
  });

  it("refuses a box that no block can cover", () => {
    expect(() => toDense(sparseBlock([[0n]], 1), everywhere(1))).toThrow("One tile cannot hold");
  });
});

describe("bestLayout", () => {
  it("keeps the cells, and settles at once", () => {
    check(blocks, (block) => {
      const best = bestLayout(block);
      expectCells(best, cellsOf(block), rankOf(block));
      expect(best.kind).toBe(layoutFor(cellsOf(block)));
      expect(bestLayout(best)).toBe(best);
    });
  });
});
