import { attributeAt, type Expression } from "../../../expression/expression.ts";
import { double, iif, less, not, ONE, or, unequal, ZERO } from "../../../expression/shorthands.ts";
import { concatRows } from "../../../model/block.ts";
import type { FixedColumn } from "../../../model/column.ts";
import type { Plan } from "../../../plan/plan.ts";
import { clip } from "../../../plan/primitives/clip.ts";
import { nothing } from "../../../plan/primitives/literal.ts";
import { map } from "../../../plan/primitives/map.ts";
import { range } from "../../../plan/primitives/range.ts";
import { ONLY_GROUP, reduce } from "../../../plan/primitives/reduce.ts";
import { shared } from "../../../plan/primitives/shared.ts";
import { sort } from "../../../plan/primitives/sort.ts";
import { totalCells } from "../../../plan/region.ts";
import { sample } from "../../exchange/sample.ts";
import type { Scheduler } from "../../scheduler.ts";
import { fetchTotals } from "../../sinks/fetch.ts";

/** The sample then brackets about 2% of the values. */
const SAMPLED_BUCKETS = 512;

/**
 * The median of a column of doubles without nulls, at position 0. Only the values that a sample puts near the middle
 * are sorted. The others are counted, which also shows whether the sample has misled.
 */
export async function bracketedMedian(values: Plan, scheduler: Scheduler): Promise<Plan> {
  const value = attributeAt(values.columns, 0);
  const [low, high] = await bracket(await scheduler.resolve(values), scheduler);
  const [isBelow, isAbove] = [less(value, double(low)), less(double(high), value)];
  const countWhere = (test: Expression) => ({ name: "sum", argument: iif(test, ONE, ZERO) });
  const counts = [{ name: "count" }, ...[isBelow, isAbove, unequal(value, value)].map(countWhere)];
  const [count, below, above, nans] = (await fetchTotals(values, counts, scheduler)).map(Number);
  if (count === 0) return nothing({ rank: 1, columns: values.columns });
  if (nans > 0) return map(range(ONLY_GROUP), [double(Number.NaN)]);
  const middles = [Math.floor((count - 1) / 2), Math.floor(count / 2)];
  const isInside = below <= middles[0] && middles[1] < count - above;
  const near = isInside ? shared(map(values, [value], [not(or(isBelow, isAbove))])) : values;
  const [first, last] = middles.map((place) => [BigInt(isInside ? place - below : place)]);
  const middle = clip(sort(near, [{ index: 0, descending: false }]), { low: first, high: last });
  return reduce(middle, [], [{ name: "median", argument: value }]);
}

/** Two values that are four standard errors below and above the median of a sample. */
async function bracket(values: Plan, scheduler: Scheduler): Promise<number[]> {
  const batches = [...scheduler.batches(values)];
  const wanted = { indices: [0], bucketCells: totalCells(batches.flat()) / SAMPLED_BUCKETS };
  const rows = (await sample(values, batches, wanted, scheduler)).rows.flatMap((some) => some ?? []);
  const numbers = rows.length > 0 ? (concatRows(rows).columns[0] as FixedColumn).values : [];
  const sorted = Float64Array.from(numbers as ArrayLike<number>).sort();
  const [middle, margin] = [sorted.length >> 1, Math.ceil(2 * Math.sqrt(sorted.length))];
  return [sorted[middle - margin] ?? -Infinity, sorted[middle + margin] ?? Infinity];
}
