// SIMD neither divides 64-bit integers nor converts them, and multiplies them slowly. But added to `PIVOT`, a whole
// number smaller than `SMALL` is simply the low bits of the double, and doubles compute exactly with such numbers.
// Larger ones go a lane at a time.

import { type IntegerType, isSigned, isWide } from "../../model/types.ts";
import { signatureOf } from "../definition.ts";
import type { Expression } from "../expression.ts";
import { type Code, control, f64, f64x2, type Instruction, i64, i64x2, v128 } from "./binary.ts";
import { anyNull, type Lanes } from "./forms.ts";
import type { LaneWriter } from "./lanes.ts";

export const SMALL = 2n ** 49n;
const PIVOT = 1.5 * 2 ** 52;

const smallToDouble = (w: LaneWriter, x: Code) => f64x2.sub(i64x2.add(x, w.literal(PIVOT)), w.literal(PIVOT));
export const smallToInteger = (w: LaneWriter, x: Code) => i64x2.sub(f64x2.add(x, w.literal(PIVOT)), w.literal(PIVOT));

export interface Whole {
  readonly real: Code;
  readonly nulls?: Code;
  /** Absent if no lane can be too large for `real`. */
  readonly large?: { readonly mask: Code; readonly integers: Code };
}

/** `isSmall` says that no value needs checking. */
export function wholeOf(w: LaneWriter, type: IntegerType, { value, nulls }: Lanes, isSmall = !isWide(type)): Whole {
  const real = w.define(smallToDouble(w, value));
  if (isSmall) return { real, nulls };
  const mask = isSigned(type)
    ? v128.and(i64x2.add(value, w.literal(SMALL)), w.literal(-2n * SMALL))
    : v128.and(value, w.literal(-SMALL));
  return { real, nulls, large: { mask, integers: value } };
}

function bySize({ large }: Whole, ifSmall: Code, ifLarge: (integers: Code) => Code): Code {
  return large ? control.choose(v128.anyTrue(large.mask), ifLarge(large.integers), ifSmall) : ifSmall;
}

function laneByLane(result: typeof i64x2 | typeof f64x2, scalar: Instruction, args: readonly Code[]): Code {
  const [first, second] = [0, 1].map((lane) => scalar(...args.map((arg) => i64x2.extract(lane)(arg))));
  return result.replace(1)(result.splat(first), second);
}

export function toDouble(w: LaneWriter, type: IntegerType, value: Code): Code {
  const whole = wholeOf(w, type, { value });
  return bySize(whole, whole.real, (integers) => laneByLane(f64x2, isSigned(type) ? f64.fromS : f64.fromU, [integers]));
}

export const ARITHMETIC = new Map(
  Object.entries({ "+": "add", "-": "sub", "*": "mul" } as const).map(([name, instruction]) => [
    signatureOf(name, ["int64", "int64"]),
    instruction,
  ]),
);
/** Shared parts of an expression are written out anew here, so the code could double with each level. */
const DEEPEST = 4;

/** For an int64 that is known to be small. Its sums and products stay in doubles, and `compute` gives all else. */
export function smallWhole(w: LaneWriter, node: Expression, compute: (node: Expression) => Lanes, depth = 0): Whole {
  const instruction = node.kind === "call" && depth < DEEPEST ? ARITHMETIC.get(node.signature) : undefined;
  if (!instruction || node.kind !== "call") return wholeOf(w, "int64", compute(node), true);
  const [a, b] = node.args.map((arg) => smallWhole(w, arg, compute, depth + 1));
  return { real: w.define(f64x2[instruction](a.real, b.real)), nulls: anyNull([a, b]) };
}

/**
 * Dividing is slow, so a dividend is multiplied by a reciprocal that is too large by this factor. That outweighs both
 * roundings, so no whole quotient is missed, and for a dividend below `SMALL` it is too little to reach the next.
 */
const GENEROUS_ONE = 1 + 2 ** -50;

/** The divisor is from 1 up to `SMALL`. */
export function divide(w: LaneWriter, name: "/" | "%", type: IntegerType, dividend: Whole, divisor: Code): Code {
  const realDivisor = w.define(smallToDouble(w, divisor));
  const quotient = f64x2.trunc(f64x2.mul(dividend.real, f64x2.div(w.literal(GENEROUS_ONE), realDivisor)));
  const result = name === "/" ? quotient : f64x2.sub(dividend.real, f64x2.mul(quotient, realDivisor));
  const scalars = isSigned(type) ? { "/": i64.divS, "%": i64.remS } : { "/": i64.divU, "%": i64.remU };
  return bySize(dividend, smallToInteger(w, result), (integers) =>
    laneByLane(i64x2, scalars[name], [integers, divisor]),
  );
}
