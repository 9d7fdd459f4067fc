// The kinds of argument that many operators take.

import { coerce } from "../expression/casting.ts";
import { checkExpression, checkPredicate } from "../expression/check.ts";
import { evaluateConstant } from "../expression/evaluate.ts";
import type { Expression } from "../expression/expression.ts";
import { type Field, findField, resolveField } from "../expression/scope.ts";
import type { NameSyntax, Syntax } from "../language/syntax.ts";
import { fail } from "../model/errors.ts";
import type { Schema } from "../model/schema.ts";
import { isMissing, type Scalar, type Type, type Value } from "../model/types.ts";
import type { Parameter } from "./arguments.ts";
import type { ArrayValue, Context } from "./operator.ts";

export const anything: Parameter<Syntax> = { expected: "an argument", read: (syntax) => syntax };

export const anArray: Parameter<Promise<ArrayValue>> = {
  expected: "an array",
  async read(syntax, context) {
    return (await context.bind(syntax)) ?? fail("argument", "Expected an array, but this has no result", syntax.span);
  },
};

/** The value of a constant expression, converted to `type` if that happens implicitly. */
function constantOf(syntax: Syntax, type: Type, { now }: Context): Scalar {
  return evaluateConstant(coerce(checkExpression(syntax, { now }), type, "This argument", syntax.span));
}

function aValue<T>(expected: string, type: Type, convert: (value: Value) => T): Parameter<T> {
  return {
    expected,
    read(syntax, context) {
      const value = constantOf(syntax, type, context);
      return isMissing(value) ? fail("argument", `Expected ${expected}, found null`, syntax.span) : convert(value);
    },
  };
}

export const anInteger = aValue("an integer", "int64", BigInt);
export const aNumber = aValue("a number", "double", Number);
export const aString = aValue("a string", "string", String);
export const aBoolean = aValue("true or false", "bool", Boolean);

export function anIntegerFrom(least: bigint, what: string): Parameter<bigint> {
  return {
    expected: what,
    read(syntax, context) {
      const value = anInteger.read(syntax, context);
      return value >= least
        ? value
        : fail("argument", `Expected ${what} of ${least} or more, found ${value}`, syntax.span);
    },
  };
}

export const aChunkLength = anIntegerFrom(1n, "a chunk length");

export const aName: Parameter<NameSyntax> = {
  expected: "a name",
  read: (syntax) => (syntax.kind === "name" ? syntax : fail("argument", "Expected a name", syntax.span)),
};

/** A name for an attribute or a dimension that the operator makes. */
export const aNewName: Parameter<string> = {
  expected: "a name",
  read(syntax, context) {
    const { name, qualifier, version, span } = aName.read(syntax, context);
    if (qualifier !== undefined || version) fail("argument", "A new name cannot have a '.' or an '@'", span);
    return checkNotReserved(name, span);
  },
};

export function checkNotReserved(name: string, span: Syntax["span"]): string {
  return name.startsWith("$") ? fail("name", `Names that start with '$' are reserved: '${name}'`, span) : name;
}

export function aFieldOf(schema: Schema): Parameter<Field> {
  return {
    expected: "an attribute or a dimension",
    read: (syntax, context) => resolveField(schema, aName.read(syntax, context)),
  };
}

/** Gives its index. A dimension of the same name is no rival here. */
export function anAttributeOf(schema: Schema): Parameter<number> {
  return {
    expected: "an attribute",
    read(syntax, context) {
      const name = aName.read(syntax, context);
      const field = findField({ ...schema, dimensions: [] }, name) ?? resolveField(schema, name);
      if (field.kind === "attribute") return field.index;
      return fail(
        "name",
        `Expected an attribute, but '${schema.dimensions[field.axis].name}' is a dimension`,
        syntax.span,
      );
    },
  };
}

/** Gives its axis. An attribute of the same name is no rival here. */
export function aDimensionOf(schema: Schema): Parameter<number> {
  return {
    expected: "a dimension",
    read(syntax, context) {
      const name = aName.read(syntax, context);
      const field = findField({ ...schema, attributes: [] }, name) ?? resolveField(schema, name);
      if (field.kind === "dimension") return field.axis;
      return fail(
        "name",
        `Expected a dimension, but '${schema.attributes[field.index].name}' is an attribute`,
        syntax.span,
      );
    },
  };
}

export function anExpressionOver(schema: Schema): Parameter<Expression> {
  return { expected: "an expression", read: (syntax, { now }) => checkExpression(syntax, { schema, now }) };
}

export function aConditionOver(schema: Schema): Parameter<Expression> {
  return { expected: "a condition", read: (syntax, { now }) => checkPredicate(syntax, { schema, now }) };
}

/** Also takes a null, as nothing. */
export function orNull<T>(parameter: Parameter<T>): Parameter<T | undefined> {
  return {
    expected: `${parameter.expected} or null`,
    read(syntax, context) {
      const isNull = isMissing(evaluateConstant(checkExpression(syntax, { now: context.now })));
      return isNull ? undefined : parameter.read(syntax, context);
    },
  };
}

/** A name, with or without quotes. */
export const aWord: Parameter<string> = {
  expected: "a name",
  read: (syntax, context) => (syntax.kind === "name" ? syntax.name : aString.read(syntax, context)),
};
