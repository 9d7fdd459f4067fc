// Shorthands for the expressions that the engine writes itself.

import { isFloat, NULL } from "../model/types.ts";
import { call } from "./build.ts";
import { constant, type Expression } from "./expression.ts";

export const operator =
  (name: string) =>
  (...args: Expression[]): Expression =>
    call(name, args);

export const [plus, minus, times, over] = ["+", "-", "*", "/"].map(operator);
export const [less, equal, unequal] = ["<", "=", "<>"].map(operator);
export const [iif, and, or, not] = ["iif", "and", "or", "not"].map(operator);
export const [floor, isNull] = ["floor", "is_null"].map(operator);

export const double = (value: number) => constant("double", value);
export const [ZERO, ONE, TWO] = [0, 1, 2].map(double);

/** The value, or a null in place of a NaN. */
export function withoutNaN(value: Expression): Expression {
  return isFloat(value.type) ? iif(equal(value, value), value, constant(value.type, NULL)) : value;
}
