import fc from "fast-check";
import { expect, it } from "vitest";
import { Accumulator } from "../../core/aggregates/accumulator.ts";
import { groupingOf } from "../../core/execute/kernels/aggregation/partial-states.ts";
import { cast } from "../../core/expression/build.ts";
import { attributeAt, constant, dimensionAt } from "../../core/expression/expression.ts";
import { gridGroups } from "../../core/expression/grid-groups.ts";
import { less, plus } from "../../core/expression/shorthands.ts";
import type { DenseBlock } from "../../core/model/block.ts";
import { product, shapeOf, stridesOf, volume } from "../../core/model/box.ts";
import { groupsOf } from "../../core/plan/primitives/reduce.ts";
import { boxFrom } from "../model/cells.ts";
import { generated, noise } from "../storage/support.ts";

const SHAPES = [[40_000], [9000, 3], [3, 17_000], [130, 131], [7, 45, 90], [5, 3, 20, 64], [300, 1, 9], [2, 2, 4500]];
const axis = fc.record({
  step: fc.constantFrom(0, 1, 1, 2, 3, 8, 50, 5000, 20_000),
  low: fc.integer({ min: -9, max: 9 }),
});
const scene = fc.record({
  shape: fc.constantFrom(...SHAPES),
  cuts: fc.array(axis, { minLength: 4, maxLength: 4 }),
  type: fc.constantFrom("uint8", "int16", "float", "double"),
  hasGaps: fc.boolean(),
  isReversed: fc.boolean(),
  readAxis: fc.nat(3),
});

it("lanes fold any grid of groups, ragged or not, as a loop over the cells does", () => {
  const property = fc.property(scene, ({ shape, cuts, type, hasGaps, isReversed, readAxis }) => {
    const length = product(shape);
    const box = boxFrom(
      shape.map((_, at) => cuts[at].low),
      shape.map((side, at) => cuts[at].low + side - 1),
    );
    const values = generated(type, length, (row) =>
      hasGaps && noise(~row) % 5 === 0 ? { missing: 0 } : noise(row) % 200,
    );
    const present = hasGaps ? Uint8Array.from({ length }, (_, row) => Number(noise(row + length) % 3 > 0)) : undefined;
    const block: DenseBlock = { kind: "dense", box, length, present, columns: [values] };
    const axes = shape.flatMap((_, from) =>
      cuts[from].step ? [{ from, origin: -10n, step: BigInt(cuts[from].step) }] : [],
    );
    if (isReversed) axes.reverse();
    // The block's groups are only some of the accumulator's.
    const groups = groupsOf(axes, { low: box.low.map(() => -10n), high: box.high.map((bound) => bound + 1n) });
    const grouping = groupingOf(block, axes, groups);
    const value = attributeAt([{ type, nullable: true }], 0);
    const weighed = plus(cast(value, "int64"), dimensionAt(readAxis % shape.length));
    const aggregates = [{ name: "sum", argument: weighed }, { name: "max", argument: value }, { name: "count" }];
    const filters = hasGaps ? [less(value, constant(type, 190))] : [];
    const [lanes, plain] = (["auto", "js"] as const).map((compiler) => {
      const accumulator = new Accumulator({ filters, aggregates }, volume(groups), { seed: 0, compiler });
      for (const _ of ["first", "again"]) accumulator.add(block, grouping);
      const arrays = [accumulator.filled, ...accumulator.states().columns.map((column) => column.values)];
      return Buffer.concat(arrays.map((array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength)));
    });
    expect(lanes.equals(plain)).toBe(true);

    if (grouping.kind !== "grid") return;
    const [strides, rises] = [stridesOf(shape), stridesOf(shapeOf(groups))];
    const groupAt = (position: number) =>
      axes.reduce((group, { from, step }, at) => {
        const coordinate = cuts[from].low + (Math.floor(position / strides[from]) % shape[from]);
        return group + rises[at] * Math.floor((coordinate + 10) / Number(step));
      }, 0);
    expect(gridGroups(grouping).findIndex((group, position) => group !== groupAt(position))).toBe(-1);
  });
  fc.assert(property, { seed: 7, numRuns: 300 });
});
