// Choosing among the definitions of a function.

import { fail, type Span } from "../model/errors.ts";
import { didYouMean } from "../model/suggest.ts";
import { integerRange, isInteger, isMissing, isNumeric, isType, type Type } from "../model/types.ts";
import { cast, isUntyped, typeName, UNTYPED_DEFAULT } from "./casting.ts";
import { cheapest, implicitCost } from "./conversions.ts";
import type { FunctionDefinition } from "./definition.ts";
import type { Expression } from "./expression.ts";
import { RELATIONS } from "./functions/comparisons.ts";
import { FUNCTION_HELP, FUNCTIONS } from "./functions/index.ts";
import { callNode } from "./nodes.ts";

const MOST_OVERLOADS_LISTED = 3;
/** Less than any conversion, so that it only breaks ties. */
const UNUSUAL_NULL_COST = 0.1;

const OVERLOADS = new Map<string, FunctionDefinition[]>();
for (const each of FUNCTIONS) OVERLOADS.set(each.name, [...(OVERLOADS.get(each.name) ?? []), each]);

const RELATION_NAMES = new Set(RELATIONS.map(({ name }) => name));

export function callOverload(name: string, given: readonly Expression[], span?: Span): Expression {
  const overloads = OVERLOADS.get(name) ?? failUnknown(name, span);
  const args = RELATION_NAMES.has(name) && given.length === 2 ? comparable(given[0], given[1], span) : given;
  const candidates = overloads.filter(({ parameters }) => parameters.length === args.length);
  const best = cheapest(candidates, ({ parameters }) =>
    args.reduce((total, arg, index) => total + argumentCost(arg, parameters[index]), 0),
  );
  if (!best) fail("type", mismatch(name, given, overloads), span);
  const converted = args.map((arg, index) => cast(arg, best.parameters[index], span));
  const [base, exponent] = converted;
  // As a product, a square has a form in lanes, and is rounded just once.
  if (name === "pow" && exponent.kind === "constant" && exponent.value === 2)
    return callOverload("*", [base, base], span);
  return callNode(best, converted, span);
}

function argumentCost(arg: Expression, parameter: Type): number {
  if (isUntyped(arg)) return parameter === UNTYPED_DEFAULT ? 0 : UNUSUAL_NULL_COST;
  return implicitCost(arg.type, parameter);
}

/**
 * A constant takes the type of the other side if that loses nothing, so that cells are compared as they are stored,
 * and statistics can prune. Times with zones are compared as instants.
 */
function comparable(a: Expression, b: Expression, span?: Span): Expression[] {
  if (fitsExactly(b, a)) return [a, cast(b, a.type)];
  if (fitsExactly(a, b)) return [cast(a, b.type), b];
  return [a, b].map((side) => (side.type === "datetimetz" ? cast(side, "datetime", span) : side));
}

function fitsExactly(side: Expression, { type }: Expression): boolean {
  if (side.kind !== "constant" || isMissing(side.value) || !isNumeric(side.type)) return false;
  const { value } = side;
  if (type === "float") return Math.fround(Number(value)) === Number(value);
  if (!isInteger(type) || !(typeof value === "bigint" || Number.isSafeInteger(value))) return false;
  const { min, max } = integerRange(type);
  return min <= BigInt(value) && BigInt(value) <= max;
}

function failUnknown(name: string, span?: Span): never {
  if (FUNCTION_HELP.has(name)) fail("argument", `'${name}' cannot be used here`, span);
  return fail("name", `Unknown function '${name}'${didYouMean(name, FUNCTION_HELP.keys())}`, span);
}

function mismatch(name: string, args: readonly Expression[], overloads: readonly FunctionDefinition[]): string {
  const problem = `'${name}' cannot be applied to (${args.map(typeName).join(", ")})`;
  if (overloads.length <= MOST_OVERLOADS_LISTED) {
    return `${problem}; it takes ${overloads.map(({ parameters }) => `(${parameters.join(", ")})`).join(" or ")}`;
  }
  const other = args.map(typeName).find((type) => isType(type) && type !== "string");
  const mixesText = other && args.length === 2 && args.some(({ type }) => type === "string");
  return mixesText ? `${problem}; convert one side with ${other}(...) or string(...)` : problem;
}
