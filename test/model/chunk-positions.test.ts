import fc from "fast-check";
import { expect, it } from "vitest";
import { positionsInChunkOrder } from "../../core/model/blocks/chunk-order.ts";
import { exactVolume } from "../../core/model/box.ts";
import { boxesOfPositions, positionOf } from "../../core/model/boxes/chunk-positions.ts";

const axis = fc.record({ low: fc.bigInt(-3n, 3n), side: fc.bigInt(1n, 5n), length: fc.bigInt(1n, 6n) });

it("agrees with a walk in result order, and covers a stretch with boxes that follow one another", () => {
  const property = fc.property(fc.array(axis, { minLength: 1, maxLength: 3 }), fc.nat(), fc.nat(), (axes, a, b) => {
    const bounds = { low: axes.map(({ low }) => low), high: axes.map(({ low, side }) => low + side - 1n) };
    const array = { bounds, order: axes.map(({ low, length }) => ({ origin: low, length })) };
    const first = BigInt(a) % exactVolume(bounds);
    const last = first + (BigInt(b) % (exactVolume(bounds) - first));
    const point = positionsInChunkOrder(bounds, array.order, first, 1).map(([coordinate]) => coordinate);
    expect(positionOf(array, point)).toBe(first);
    let next = first;
    for (const box of boxesOfPositions(array, first, last)) {
      expect(positionOf(array, box.low)).toBe(next);
      next += exactVolume(box);
      expect(positionOf(array, box.high)).toBe(next - 1n);
    }
    expect(next).toBe(last + 1n);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
