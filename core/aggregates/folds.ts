// The aggregates with a state of fixed size. Counts are doubles: exact to 2^53, and cheaper than bigints.

import { call, cast } from "../expression/build.ts";
import { constant, type Expression } from "../expression/expression.ts";
import {
  and,
  equal,
  iif,
  less,
  minus,
  not,
  ONE,
  operator,
  or,
  over,
  plus,
  times,
  unequal,
  ZERO,
} from "../expression/shorthands.ts";
import { isFloat, isNumeric, isSigned, NULL, type Type, zeroOf } from "../model/types.ts";
import type { AggregateDefinition, Fold } from "./definition.ts";

const [FALSE, TRUE] = [constant("bool", 0), constant("bool", 1)];
const NO_NUMBER = constant("double", NULL);

export const count: AggregateDefinition = () => ({
  kind: "fold",
  result: "uint64",
  start: [ZERO],
  add: ([n]) => [plus(n, ONE)],
  merge: ([n], [m]) => [plus(n, m)],
  finish: ([n]) => cast(n, "uint64"),
});

const widest = (type: Type): Type => (isFloat(type) ? "double" : isSigned(type) ? "int64" : "uint64");

function running(combine: typeof plus, type: Type, identity = zeroOf(type)): Fold {
  return {
    kind: "fold",
    input: type,
    result: type,
    start: [constant(type, identity)],
    add: ([total], value) => [combine(total, value)],
    merge: ([a], [b]) => [combine(a, b)],
    finish: ([total]) => total,
  };
}

/** The sum of strings is their concatenation. */
export const sum: AggregateDefinition = (type) => {
  if (type === "string") return { ...running(plus, type), ordered: true };
  return isNumeric(type) ? running(plus, widest(type)) : undefined;
};

export const prod: AggregateDefinition = (type) =>
  isNumeric(type) ? running(times, widest(type), isFloat(type) ? 1 : 1n) : undefined;

const ofDoubles =
  (steps: Pick<Fold, "start" | "add" | "merge" | "finish">): AggregateDefinition =>
  (type) =>
    isNumeric(type) ? { kind: "fold", input: "double", result: "double", ...steps } : undefined;

export const avg = ofDoubles({
  start: [ZERO, ZERO],
  add: ([n, total], value) => [plus(n, ONE), plus(total, value)],
  merge: ([n, a], [m, b]) => [plus(n, m), plus(a, b)],
  finish: ([n, total]) => iif(equal(n, ZERO), NO_NUMBER, over(total, n)),
});

/** Sums distances from the first value, and their squares, so that a large mean does not drown a small spread. */
const spread = (fromVariance: (variance: Expression) => Expression) =>
  ofDoubles({
    start: [ZERO, ZERO, ZERO, ZERO],
    add([n, pivot, total, squares], value) {
      const kept = iif(equal(n, ZERO), value, pivot);
      const distance = minus(value, kept);
      return [plus(n, ONE), kept, plus(total, distance), plus(squares, times(distance, distance))];
    },
    merge([n, pivot, total, squares], [m, laterPivot, laterTotal, laterSquares]) {
      const kept = iif(equal(n, ZERO), laterPivot, pivot);
      const shift = iif(equal(m, ZERO), ZERO, minus(laterPivot, kept));
      const shiftedTotal = plus(laterTotal, times(m, shift));
      const shiftedSquares = plus(laterSquares, times(shift, plus(laterTotal, shiftedTotal)));
      return [plus(n, m), kept, plus(total, shiftedTotal), plus(squares, shiftedSquares)];
    },
    finish([n, , total, squares]) {
      const variance = over(minus(squares, times(total, over(total, n))), minus(n, ONE));
      return iif(less(ONE, n), fromVariance(iif(less(variance, ZERO), ZERO, variance)), NO_NUMBER);
    },
  });

export const variance = spread((value) => value);
export const stdev = spread(operator("sqrt"));

/** A NaN beats every number. */
const extreme =
  (beats: (value: Expression, best: Expression) => Expression): AggregateDefinition =>
  (type) => {
    if (type === "binary") return undefined;
    const wins = (value: Expression, seen: Expression, best: Expression) =>
      iif(seen, isFloat(type) ? or(beats(value, best), unequal(value, value)) : beats(value, best), TRUE);
    return {
      kind: "fold",
      result: type,
      start: [FALSE, constant(type, zeroOf(type))],
      add: ([seen, best], value) => [TRUE, iif(wins(value, seen, best), value, best)],
      merge: ([seen, best], [seenLater, value]) => [
        or(seen, seenLater),
        iif(and(seenLater, wins(value, seen, best)), value, best),
      ],
      finish: ([seen, best]) => iif(seen, best, constant(type, NULL)),
    };
  };

export const min = extreme((value, best) => less(value, best));
export const max = extreme((value, best) => less(best, value));

/** Keeps one cell, even a null with its code, so that several attributes come from the same cell. */
const oneCell =
  (keepsEarlier: (seen: Expression, seenLater: Expression) => Expression): AggregateDefinition =>
  (type) => {
    const blank = constant(type, zeroOf(type));
    const codeZero = constant("int32", 0);
    const merge: Fold["merge"] = ([seen, ...earlier], [seenLater, ...later]) => {
      const keeps = keepsEarlier(seen, seenLater);
      return [or(seen, seenLater), ...earlier.map((part, index) => iif(keeps, part, later[index]))];
    };
    return {
      kind: "fold",
      result: type,
      seesNulls: true,
      ordered: true,
      start: [FALSE, codeZero, blank],
      add: (state, value) => merge(state, [TRUE, call("missing_reason", [value]), call("coalesce", [value, blank])]),
      merge,
      finish: ([, code, value]) =>
        iif(less(code, codeZero), value, { kind: "form", form: "missing", type, nullable: true, args: [code] }),
    };
  };

export const first = oneCell((seen) => seen);
export const last = oneCell((_, seenLater) => not(seenLater));
