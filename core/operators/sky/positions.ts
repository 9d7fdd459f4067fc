// The arguments of the operators on the sky.

import { coerce } from "../../expression/casting.ts";
import type { Expression } from "../../expression/expression.ts";
import type { Syntax } from "../../language/syntax.ts";
import { fail, placed } from "../../model/errors.ts";
import type { Schema } from "../../model/schema.ts";
import { checkDeclination, checkRadius, checkRightAscension, type Position } from "../../model/sky/angles.ts";
import { markedPosition, SKY_AXES } from "../../model/sky/catalog.ts";
import { isNumeric } from "../../model/types.ts";
import { positionIn } from "../../plan/sky.ts";
import type { Arguments, Parameter } from "../arguments.ts";
import { aNumber, anAttributeOf, anExpressionOver } from "../parameters.ts";

function anAngle(expected: string, check: (degrees: number) => void): Parameter<number> {
  return {
    expected,
    read(syntax, context) {
      const degrees = aNumber.read(syntax, context);
      try {
        check(degrees);
      } catch (error) {
        throw placed(error, syntax.span);
      }
      return degrees;
    },
  };
}

export const aRadius = anAngle("a radius in degrees", checkRadius);
const aRightAscension = anAngle("a right ascension in degrees", checkRightAscension);
const aDeclination = anAngle("a declination in degrees", checkDeclination);

export function takePoint(args: Arguments): Position {
  return { ra: args.next(aRightAscension), dec: args.next(aDeclination) };
}

function aPair<T>(item: Parameter<T>, check: (value: T, syntax: Syntax) => T): Parameter<T[]> {
  return {
    expected: "a right ascension and a declination in parentheses",
    read(syntax, context) {
      if (syntax.kind !== "tuple" || syntax.items.length !== 2)
        fail("argument", `Expected ${this.expected}`, syntax.span);
      return syntax.items.map((each) => check(item.read(each, context), each));
    },
  };
}

/** Two doubles for each cell: the expressions after `keyword`, or else the array's usual attributes. */
export function takePosition(schema: Schema, keyword: string, args: Arguments): Expression[] {
  const parameter = aPair(anExpressionOver(schema), (value, { span }) => coerce(value, "double", "An angle", span));
  return args.keyword(parameter, keyword) ?? positionIn(schema.attributes, usualPosition(schema, keyword, args));
}

/** The same where it must be two attributes. Gives their indices. */
export function takePositionAttributes(schema: Schema, keyword: string, args: Arguments): number[] {
  const parameter = aPair(anAttributeOf(schema), (index, { span }) => {
    const { name, type } = schema.attributes[index];
    return isNumeric(type) ? index : fail("type", `An angle must be a number, and '${name}' is ${type}`, span);
  });
  const position = args.keyword(parameter, keyword) ?? usualPosition(schema, keyword, args);
  return position[0] === position[1] ? args.misuse("needs two different attributes for a position") : position;
}

/** Those that a catalog has marked, or else the numbers named `ra` and `dec`, in any case. */
function usualPosition({ attributes }: Schema, keyword: string, args: Arguments): number[] {
  const named = (axis: string): number => {
    const found = attributes.filter(({ name, type }) => name.toLowerCase() === axis && isNumeric(type));
    if (found.length === 1) return attributes.indexOf(found[0]);
    const problem = `${args.call.name} finds ${found.length === 0 ? "no" : "more than one"} numeric attribute named '${axis}'`;
    return fail("name", `${problem}; tell it where to look with ${keyword}: (ra, dec)`, args.call.span);
  };
  return markedPosition(attributes) ?? SKY_AXES.map(named);
}
