// The numeric aggregates as SIMD code. They give the answers of the folds, from states that merge without a test.

import { type AggregateCall, resolveAggregate } from "../../aggregates/index.ts";
import type { Expression } from "../../expression/expression.ts";
import { type Code, f64x2, i64x2, v128 } from "../../expression/wasm/binary.ts";
import { byteWidth, type FixedType, isFloat, isNumeric, type NumericType } from "../../model/types.ts";
import { type RoutineWriter, splat } from "./routine.ts";

/** A vector for each plane. */
export type State = readonly Code[];

export interface Monoid {
  readonly name: string;
  /** What values become before they are lifted; absent if it does not look at them. */
  readonly takes?: "double" | "integer";
  /** The state of no cells. */
  readonly identity: readonly (number | bigint)[];
  /** Up to this width, merging a window's steps one by one beats sweeping. */
  readonly narrow: number;
  /** The state of one cell. */
  lift(w: RoutineWriter, value: Code): State;
  merge(w: RoutineWriter, earlier: State, later: State): State;
}

/** An aggregate of one attribute. Its state is those of its parts, side by side. */
export interface Measure {
  readonly name: string;
  readonly argument?: Expression;
  /** The type of the values; absent if it only counts them. */
  readonly takes?: NumericType;
  readonly result: FixedType;
  readonly parts: readonly Monoid[];
  /** With fewer values, its result is null. */
  readonly fewestValues: number;
  finish(state: State): { readonly value: Code; readonly isNull?: Code };
}

const [ZERO, ONE] = [splat(0), splat(1)];

function ofValues(name: string, identity: number | bigint, merge: (a: Code, b: Code) => Code): Monoid {
  return {
    name,
    takes: typeof identity === "number" ? "double" : "integer",
    identity: [identity],
    narrow: 5,
    lift: (_, value) => [value],
    merge: (w, [a], [b]) => [w.define(merge(a, b))],
  };
}

const INTEGER_SUM: Monoid = ofValues("integer sum", 0n, i64x2.add);
const SUM: Monoid = ofValues("sum", 0, f64x2.add);
export const COUNT: Monoid = { ...SUM, name: "count", takes: undefined, lift: () => [ONE] };

function extreme(name: "min" | "max", type: NumericType): Monoid {
  const isMin = name === "min";
  if (isFloat(type)) {
    // A NaN beats every number: the first stays, and the second sets all bits, which is a NaN again.
    const pick = isMin ? f64x2.pmin : f64x2.pmax;
    return ofValues(name, (isMin ? 1 : -1) * Number.POSITIVE_INFINITY, (a, b) => v128.or(pick(a, b), f64x2.ne(b, b)));
  }
  const bias = type === "uint64" ? 2n ** 63n : 0n;
  const signed = (value: Code) => (bias ? v128.xor(value, splat(bias)) : value);
  const beats = isMin ? i64x2.lt : i64x2.gt;
  const worst = bias + (isMin ? 2n ** 63n - 1n : -(2n ** 63n));
  return ofValues(`${type} ${name}`, worst, (a, b) => v128.select(b, a, beats(signed(b), signed(a))));
}

/** The count, the first value, and the sums of the distances from it and of their squares. */
const SPREAD: Monoid = {
  name: "spread",
  takes: "double",
  identity: [0, 0, 0, 0],
  narrow: 3,
  lift(w, value) {
    const distance = w.define(f64x2.sub(value, value));
    return [ONE, value, distance, distance];
  },
  merge(w, [n, pivot, total, squares], [m, laterPivot, laterTotal, laterSquares]) {
    // The pivot of no cells has no bit set.
    const kept = w.define(v128.or(pivot, v128.and(laterPivot, f64x2.eq(n, ZERO))));
    const shift = w.define(v128.and(f64x2.sub(laterPivot, kept), f64x2.ne(m, ZERO)));
    const shiftedTotal = w.define(f64x2.add(laterTotal, f64x2.mul(m, shift)));
    const shiftedSquares = f64x2.add(laterSquares, f64x2.mul(shift, f64x2.add(laterTotal, shiftedTotal)));
    const sums = [f64x2.add(n, m), kept, f64x2.add(total, shiftedTotal), f64x2.add(squares, shiftedSquares)];
    return sums.map((sum) => w.define(sum));
  },
};

type Steps = Pick<Measure, "parts" | "fewestValues" | "finish">;

const spread = (fromVariance: (variance: Code) => Code): Steps => ({
  parts: [SPREAD],
  fewestValues: 2,
  finish([n, , total, squares]) {
    const variance = f64x2.div(f64x2.sub(squares, f64x2.mul(total, f64x2.div(total, n))), f64x2.sub(n, ONE));
    return { value: fromVariance(f64x2.pmax(variance, ZERO)), isNull: f64x2.le(n, ONE) };
  },
});

const unlessNone = (monoid: Monoid, finish = (value: Code, _count: Code) => value): Steps => ({
  parts: [monoid, COUNT],
  fewestValues: 1,
  finish: ([value, n]) => ({ value: finish(value, n), isNull: f64x2.eq(n, ZERO) }),
});

const summing = (monoid: Monoid, finish = (total: Code) => total): Steps => ({
  parts: [monoid],
  fewestValues: 0,
  finish: ([total]) => ({ value: finish(total) }),
});

/** The folds add to zero, so that a sum is never -0. */
const fromZero = (total: Code): Code => f64x2.add(ZERO, total);

/** Added to this, a count shows in the low bits of the double. */
const WHOLE = splat(2 ** 52);
const COUNTING: Steps = {
  parts: [COUNT],
  fewestValues: 0,
  finish: ([n]) => ({ value: i64x2.sub(f64x2.add(n, WHOLE), WHOLE) }),
};

const OF_NUMBERS = new Map<string, (type: NumericType) => Steps>([
  ["sum", (type) => (isFloat(type) ? summing(SUM, fromZero) : summing(INTEGER_SUM))],
  ["avg", () => unlessNone(SUM, (total, n) => f64x2.div(fromZero(total), n))],
  ["min", (type) => unlessNone(extreme("min", type))],
  ["max", (type) => unlessNone(extreme("max", type))],
  ["var", () => spread((variance) => variance)],
  ["stdev", () => spread(f64x2.sqrt)],
]);

/** Nothing, if the call cannot be computed in lanes. */
export function measureOf(call: AggregateCall): Measure | undefined {
  const { argument } = call;
  const [name, type] = [call.name.toLowerCase(), argument?.type ?? "bool"];
  const takes = name !== "count" && isNumeric(type) ? type : undefined;
  const steps = name === "count" ? COUNTING : takes && OF_NUMBERS.get(name)?.(takes);
  const result = resolveAggregate(call).aggregate.result as FixedType;
  return steps && { name: `${name}(${type})`, argument, takes, result, ...steps };
}

/** Whether the pass that ends its first part can write its results too: they fill a lane, and a value makes one. */
export function finishesInPassing({ result, fewestValues }: Measure): boolean {
  return byteWidth(result) === 8 && fewestValues <= 1;
}

export function identityOf({ parts }: Measure): (number | bigint)[] {
  return parts.flatMap(({ identity }) => identity);
}
