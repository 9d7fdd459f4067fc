import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type Box, everywhere, overlaps, type Point } from "../../core/model/box.ts";
import { BoxIndex } from "../../core/model/boxes/box-index.ts";
import { anchors, boxFrom, boxNear, check, coordinatesFrom, isInside, pointsOf, range } from "./cells.ts";

const scenes = anchors.chain((anchor) =>
  fc.tuple(fc.array(boxNear(anchor), { maxLength: 30, size: "max" }), boxNear(anchor)),
);

function expectLocated(boxes: readonly Box[], points: readonly Point[]): void {
  const found = new BoxIndex(boxes).locate(coordinatesFrom(points, points[0].length));
  expect([...found]).toEqual(points.map((point) => boxes.findIndex((box) => isInside(box, point))));
}

describe("BoxIndex", () => {
  it("finds the boxes that overlap another", () => {
    check(scenes, ([boxes, probe]) => {
      const index = new BoxIndex(boxes);
      expect(index.overlapping(probe)).toEqual(range(boxes.length).filter((i) => overlaps(boxes[i], probe)));
      expect(index.overlapping(everywhere(probe.low.length))).toEqual(range(boxes.length));
    });
  });

  it("locates points in disjoint boxes", () => {
    check(scenes, ([boxes, probe]) => {
      const disjoint = boxes.filter((box, i) => boxes.slice(0, i).every((other) => !overlaps(box, other)));
      const { low, high } = everywhere(probe.low.length);
      expectLocated(disjoint, pointsOf(probe));
      expectLocated(disjoint, [...pointsOf(probe), low, high]);
    });
  });

  it("locates points among boxes whose faces do not line up", () => {
    const corners = range(200).map((i) => [3 * i, 3 * ((i * 37) % 200), 3 * ((i * 91) % 200)]);
    const boxes = corners.map(([x, y, z]) => boxFrom([x, y, z], [x + 1, y + 1, z + 1]));
    const points = corners.flatMap(([x, y, z]) => pointsOf(boxFrom([x, y + 1, z - 1], [x + 1, y + 2, z])));
    expectLocated(boxes, points);
  });
});
