// What a query may call, as `list`, `help` and the manual describe it.

import { AGGREGATE_NAMES, aggregateResult } from "../../aggregates/index.ts";
import { signatureOf } from "../../expression/definition.ts";
import { constant } from "../../expression/expression.ts";
import { FUNCTION_HELP, FUNCTIONS } from "../../expression/functions/index.ts";
import { HyperslabError } from "../../model/errors.ts";
import { compareText, TYPES, type Type, zeroOf } from "../../model/types.ts";

export function byName<T extends { readonly name: string }>(items: Iterable<T>): T[] {
  return [...items].sort((a, b) => compareText(a.name, b.name));
}

/** The functions that may give another value for the same arguments. */
export const VARYING = ["now", "random", "tznow"];

export interface Profile {
  readonly name: string;
  /** Such as `double pow(double,double)`. */
  readonly profile: string;
}

/** One for each overload, and one without types for each function that takes values of any type. */
export function functionProfiles(): Profile[] {
  const typed = FUNCTIONS.map(({ name, parameters, result }) => ({
    name,
    profile: `${result} ${signatureOf(name, parameters)}`,
  }));
  const named = new Set(typed.map(({ name }) => name));
  const untyped = [...FUNCTION_HELP.keys()].filter((name) => !named.has(name));
  return byName([...typed, ...untyped.map((name) => ({ name, profile: `${name}(...)` }))]);
}

export interface AggregateProfile {
  readonly name: string;
  readonly argument: Type;
  readonly result: Type;
}

/** One for each aggregate and each type that it takes. */
export function aggregateProfiles(): AggregateProfile[] {
  return AGGREGATE_NAMES.flatMap((name) =>
    TYPES.flatMap((argument) => {
      const result = resultOf(name, argument);
      return result ? [{ name, argument, result }] : [];
    }),
  );
}

function resultOf(name: string, type: Type): Type | undefined {
  try {
    return aggregateResult({ name, argument: constant(type, zeroOf(type)) }).type;
  } catch (error) {
    if (error instanceof HyperslabError && error.kind === "type") return undefined;
    throw error;
  }
}
