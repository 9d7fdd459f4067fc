import fc from "fast-check";
import { expect, it } from "vitest";
import { resultParts } from "../../core/execute/result-parts.ts";
import { type DenseBlock, toSparse } from "../../core/model/block.ts";
import { isRowMajor } from "../../core/model/blocks/chunk-order.ts";
import { volume } from "../../core/model/box.ts";
import type { FixedColumn } from "../../core/model/column.ts";
import { floorDivide, indices } from "../../core/model/int64.ts";

const axis = fc.record({
  low: fc.bigInt(-5n, 5n),
  extent: fc.bigInt(0n, 6n),
  origin: fc.bigInt(-9n, -5n),
  length: fc.constantFrom(1n, 2n, 3n, 2n ** 62n),
});

it("gives the cells of a dense block in the order that sorting them by chunk does", () => {
  const cases = fc.tuple(fc.array(axis, { minLength: 1, maxLength: 3 }), fc.boolean(), fc.integer({ min: 1, max: 50 }));
  for (const [axes, hasGaps, limit] of fc.sample(cases, { seed: 1, numRuns: 300 })) {
    const box = { low: axes.map(({ low }) => low), high: axes.map(({ low, extent }) => low + extent) };
    const length = volume(box);
    const present = hasGaps ? Uint8Array.from({ length }, (_, row) => Number(row % 3 !== 1)) : undefined;
    const full: DenseBlock = { kind: "dense", box, length, columns: [{ type: "int32", values: indices(length) }] };
    const { coordinates } = toSparse(full);
    const chunkOf = (row: number): number =>
      axes.reduce(
        (number, own, at) => 32 * number + Number(floorDivide(coordinates[at][row] - own.origin, own.length)),
        0,
      );
    const sorted = [...indices(length)].sort((a, b) => chunkOf(a) - chunkOf(b));
    expect(isRowMajor(axes, box) && sorted.some((row, at) => row !== at)).toBe(false);

    const parts = [...resultParts({ ...full, present }, axes, limit)].map(toSparse);
    const rows = sorted.filter((row) => present?.[row] !== 0);
    expect(parts.flatMap(({ columns }) => [...(columns[0] as FixedColumn).values])).toEqual(rows);
    expect(parts.flatMap((part) => [...part.coordinates[0]])).toEqual(rows.map((row) => coordinates[0][row]));
    expect(parts.filter((part) => part.length > limit)).toEqual([]);
  }
});
