import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { boxOf, rankOf } from "../../core/model/block.ts";
import { crop, tighten } from "../../core/model/blocks/crop.ts";
import { enclose, everywhere } from "../../core/model/box.ts";
import {
  anchors,
  blockNear,
  blocks,
  boxFrom,
  boxNear,
  cellsOf,
  check,
  denseBlock,
  expectCells,
  isInside,
} from "./cells.ts";

describe("crop", () => {
  it("keeps the cells inside the box, in the layout they had", () => {
    check(
      anchors.chain((anchor) => fc.tuple(blockNear(anchor), boxNear(anchor))),
      ([block, box]) => {
        const [cropped, expected] = [crop(block, box), cellsOf(block).filter(({ at }) => isInside(box, at))];
        expectCells(cropped, expected, rankOf(block));
        expect(cropped.kind).toBe(expected.length > 0 ? block.kind : "sparse");
      },
    );
  });

  it("returns the block itself when nothing is cut", () => {
    check(blocks, (block) => {
      fc.pre(cellsOf(block).length > 0);
      expect(crop(block, everywhere(rankOf(block)))).toBe(block);
      expect(crop(block, boxOf(block))).toBe(block);
    });
  });

  it("copies long rows", () => {
    const [block, box] = [denseBlock(boxFrom([0, 0], [3, 400]), undefined, 1), boxFrom([1, 7], [2, 390])];
    const expected = cellsOf(block).filter(({ at }) => isInside(box, at));
    expectCells(crop(block, box), expected, 2);
  });
});

describe("tighten", () => {
  it("leaves the same cells in the smallest box", () => {
    check(blocks, (block) => {
      const [tight, cells] = [tighten(block), cellsOf(block)];
      expectCells(tight, cells, rankOf(block));
      if (cells.length === 0) expect(tight.length).toBe(0);
      else expect(boxOf(tight)).toEqual(enclose(cells.map(({ at }) => ({ low: at, high: at }))));
    });
  });
});
