import fc from "fast-check";
import { expect, test } from "vitest";
import { toSparse } from "../../core/model/block.ts";
import { splitByBucket } from "../../core/model/blocks/split.ts";
import { cellsOf, check, denseBlock, range } from "./cells.ts";

test("each bucket gets its cells in order", () => {
  const choices = fc.array(fc.integer({ min: -1, max: 3 }), { minLength: 1, maxLength: 30 });
  check(fc.tuple(choices, fc.nat(3)), ([buckets, salt]) => {
    const block = toSparse(denseBlock({ low: [1n], high: [BigInt(buckets.length)] }, undefined, salt));
    const cells = cellsOf(block);
    const expected = range(4)
      .filter((bucket) => buckets.includes(bucket))
      .map((bucket) => [bucket, cells.filter((_, row) => buckets[row] === bucket)]);
    const split = splitByBucket(block, Int32Array.from(buckets), 4);
    expect(Array.from(split, ([bucket, part]) => [bucket, cellsOf(part)])).toEqual(expected);
  });
});
