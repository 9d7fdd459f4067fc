import fc from "fast-check";
import { expect, test } from "vitest";
import type { Box } from "../../core/model/box.ts";
import { type Boxes, markCovered } from "../../core/model/boxes/cover.ts";
import { check, coordinatesFrom, denseBlock, isInside, pointsOf } from "./cells.ts";

const scenes = fc.tuple(fc.integer({ min: 1, max: 3 }), fc.constantFrom(1n, 2n ** 58n)).chain(([rank, spacing]) => {
  const coordinate = fc.tuple(fc.bigInt(-6n, 6n), fc.bigInt(0n, 2n)).map(([far, near]) => far * spacing + near);
  const point = fc.array(coordinate, { minLength: rank, maxLength: rank });
  const box = fc.tuple(point, fc.bigInt(-1n, 2n), fc.bigInt(0n, 1n)).map(([low, near, far]) => ({
    low,
    high: low.map((bound) => bound + far * spacing + near),
  }));
  return fc.record({
    rank: fc.constant(rank),
    points: fc.array(point, { minLength: 1, maxLength: 80, size: "max" }),
    boxes: fc.array(box, { maxLength: 40, size: "max" }),
  });
});

function cornersOf(boxes: readonly Box[], rank: number): Boxes {
  const [low, high] = [boxes.map(({ low }) => low), boxes.map(({ high }) => high)];
  return { low: coordinatesFrom(low, rank), high: coordinatesFrom(high, rank) };
}

test("the covered points are those inside some box", () => {
  check(scenes, ({ rank, points, boxes }) => {
    const covered = new Uint8Array(points.length);
    markCovered(
      { kind: "sparse", coordinates: coordinatesFrom(points, rank), length: points.length, columns: [] },
      cornersOf(boxes, rank),
      covered,
    );
    expect([...covered]).toEqual(points.map((point) => Number(boxes.some((box) => isInside(box, point)))));
  });
});

test("so are those of a dense block, also under many coats of one box", () => {
  check(fc.tuple(scenes, fc.constantFrom(0, 60)), ([{ rank, boxes: scattered }, coats]) => {
    const cube = (low: bigint, high: bigint) => ({ low: Array(rank).fill(low), high: Array(rank).fill(high) });
    const boxes = [...Array(coats).fill(cube(-2n, 1n)), ...scattered];
    const block = denseBlock(cube(-2n, 2n), undefined, 0, []);
    const covered = new Uint8Array(block.length);
    markCovered(block, cornersOf(boxes, rank), covered);
    expect([...covered]).toEqual(pointsOf(block.box).map((point) => Number(boxes.some((box) => isInside(box, point)))));
  });
});
