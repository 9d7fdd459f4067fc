import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { rankOf } from "../../core/model/block.ts";
import { inChunkOrder, positionsInChunkOrder } from "../../core/model/blocks/chunk-order.ts";
import { everywhere, MAX_COORDINATE, MIN_COORDINATE, type Point } from "../../core/model/box.ts";
import { floorDivide } from "../../core/model/int64.ts";
import type { Chunking } from "../../core/model/schema.ts";
import {
  anchors,
  blockNear,
  boxFrom,
  boxNear,
  cellsOf,
  check,
  comparePoint,
  expectCells,
  pointsIn,
  pointsOf,
} from "./cells.ts";

const chunkingNear = (anchor: Point): fc.Arbitrary<Chunking> =>
  fc.tuple(
    ...anchor.map((near) =>
      fc.record({ origin: fc.constantFrom(near, MIN_COORDINATE), length: fc.constantFrom(1n, 2n, 3n, 4n, 2n ** 62n) }),
    ),
  );

function byChunk(chunking: Chunking): (a: Point, b: Point) => number {
  const chunkOf = (at: Point) => chunking.map(({ origin, length }, axis) => floorDivide(at[axis] - origin, length));
  return (a, b) => comparePoint(chunkOf(a), chunkOf(b)) || comparePoint(a, b);
}

describe("inChunkOrder", () => {
  it("orders cells by chunk, then by position", () => {
    check(
      anchors.chain((anchor) => fc.tuple(blockNear(anchor), chunkingNear(anchor))),
      ([block, chunking]) => {
        const expected = cellsOf(block).sort((a, b) => byChunk(chunking)(a.at, b.at));
        expectCells(inChunkOrder(block, chunking), expected, rankOf(block));
      },
    );
  });
});

describe("positionsInChunkOrder", () => {
  it("gives any stretch of the walk", () => {
    check(
      anchors.chain((anchor) => fc.tuple(boxNear(anchor), chunkingNear(anchor), fc.nat(), fc.nat())),
      ([bounds, chunking, a, b]) => {
        const walk = pointsOf(bounds).sort(byChunk(chunking));
        const [start, end] = [a % (walk.length + 1), b % (walk.length + 1)].sort((x, y) => x - y);
        const positions = positionsInChunkOrder(bounds, chunking, BigInt(start), end - start);
        expect(pointsIn(positions)).toEqual(walk.slice(start, end));
      },
    );
  });

  it("passes the end of an unbounded axis", () => {
    const chunking = [0, 1].map(() => ({ origin: MIN_COORDINATE, length: 2n }));
    expect(pointsIn(positionsInChunkOrder(everywhere(2), chunking, 2n * (2n ** 63n - 1n) - 2n, 3))).toEqual([
      [MIN_COORDINATE, MAX_COORDINATE],
      [MIN_COORDINATE + 1n, MAX_COORDINATE],
      [MIN_COORDINATE + 2n, MIN_COORDINATE],
    ]);
  });

  it("refuses to walk past the last position", () => {
    const walk = () => positionsInChunkOrder(boxFrom([0], [4]), [{ origin: 0n, length: 2n }], 3n, 3);
    expect(walk).toThrow("room for only 5 cells");
  });
});
