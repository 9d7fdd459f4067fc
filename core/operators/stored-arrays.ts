// From an array's name to its record, its versions and its cells.

import type { ArrayRecord, Version, VersionSummary } from "../catalog/records.ts";
import { call, cast } from "../expression/build.ts";
import { typeName } from "../expression/casting.ts";
import { checkExpression } from "../expression/check.ts";
import { evaluateConstant } from "../expression/evaluate.ts";
import type { Expression } from "../expression/expression.ts";
import type { NameSyntax, Syntax } from "../language/syntax.ts";
import type { Box } from "../model/box.ts";
import { datetimeAt } from "../model/calendar.ts";
import { fail, type Span } from "../model/errors.ts";
import type { Schema } from "../model/schema.ts";
import { didYouMean } from "../model/suggest.ts";
import { isInteger, isMissing } from "../model/types.ts";
import { boxAround } from "../plan/batches.ts";
import { stored } from "../plan/primitives/stored.ts";
import type { Parameter } from "./arguments.ts";
import type { ArrayValue, Context } from "./operator.ts";
import { aName, anInteger } from "./parameters.ts";

/** SciDB's one namespace that always exists may stand before an array's name. */
export const NAMESPACE = "public";

export function arrayNameOf({ name, qualifier = NAMESPACE, span }: NameSyntax): string {
  return qualifier === NAMESPACE ? name : fail("not-found", `There is no namespace '${qualifier}'`, span);
}

export async function findArray(syntax: NameSyntax, { catalog }: Context): Promise<ArrayRecord> {
  const name = arrayNameOf(syntax);
  const array = await catalog.find(name);
  if (array) return array;
  const names = (await catalog.list()).map(({ schema }) => schema.name);
  return fail("not-found", `There is no array named '${name}'${didYouMean(name, names)}`, syntax.span);
}

/** The name of a whole array, which need not exist. */
export const anArrayName: Parameter<NameSyntax> = {
  expected: "the name of an array",
  read(syntax, context) {
    const name = aName.read(syntax, context);
    return name.version ? fail("argument", "Expected a whole array, not one of its versions", syntax.span) : name;
  },
};

export const aStoredArray: Parameter<Promise<ArrayRecord>> = {
  expected: anArrayName.expected,
  read: (syntax, context) => findArray(anArrayName.read(syntax, context), context),
};

/** Nothing before the first write. */
export function latestVersion(array: ArrayRecord, { catalog }: Context): Promise<Version | undefined> {
  return array.latest === 0 ? Promise.resolve(undefined) : catalog.version(array, array.latest);
}

/** The versions that a query may name, oldest first. A temporary array has none. */
export function versionsOf(array: ArrayRecord, { catalog }: Context): Promise<VersionSummary[]> {
  return array.temporary ? Promise.resolve([]) : catalog.versions(array);
}

/** The smallest box around a version's cells, if it has any. */
export function filledBox(version: Version | undefined): Box | undefined {
  return version?.parts.length ? boxAround(version.parts) : undefined;
}

export async function numberedVersion(
  array: ArrayRecord,
  number: number | bigint,
  span: Span,
  { catalog }: Context,
): Promise<Version> {
  const version = await catalog.version(array, Number(number));
  return version ?? fail("not-found", `The array '${array.schema.name}' has no version ${number}`, span);
}

/** The version after an `@`: by number, or the last one written by a given time. */
async function chosenVersion(array: ArrayRecord, choice: Syntax, context: Context): Promise<Version> {
  const { name } = array.schema;
  const { span } = choice;
  if (array.temporary) fail("not-found", `The array '${name}' is temporary, and has no versions`, span);
  const expression = checkExpression(choice, context);
  if (isInteger(expression.type)) return numberedVersion(array, anInteger.read(choice, context), span, context);
  const time = secondsOf(expression, span);
  const found = (await versionsOf(array, context)).findLast(({ timestamp }) => datetimeAt(timestamp) <= time);
  if (!found) fail("not-found", `The array '${name}' had no version at that time`, span);
  return numberedVersion(array, found.number, span, context);
}

function secondsOf(time: Expression, span: Span): number {
  if (!["datetime", "datetimetz", "string"].includes(time.type)) {
    fail("type", `A version is chosen by an integer or a time, not by ${typeName(time)}`, span);
  }
  const utc = time.type === "datetimetz" ? call("togmt", [time], span) : cast(time, "datetime", span);
  const seconds = evaluateConstant(utc);
  return isMissing(seconds) ? fail("argument", "Expected a time, found null", span) : Number(seconds);
}

/** The version that a name stands for: the one after its `@`, or else the latest, if there is one yet. */
export async function findVersion(
  syntax: NameSyntax,
  context: Context,
): Promise<{ array: ArrayRecord; version?: Version }> {
  const array = await findArray(syntax, context);
  const version = await (syntax.version
    ? chosenVersion(array, syntax.version, context)
    : latestVersion(array, context));
  return { array, version };
}

export async function schemaOfArray(syntax: NameSyntax, context: Context): Promise<Schema> {
  const { array, version } = await findVersion(syntax, context);
  return (version ?? array).schema;
}

export async function scanArray(syntax: NameSyntax, context: Context): Promise<ArrayValue> {
  const { array, version } = await findVersion(syntax, context);
  const schema = { ...(version ?? array).schema, distribution: array.distribution };
  const name = version && !array.temporary ? `${schema.name}@${version.number}` : schema.name;
  return { schema: { ...schema, name }, plan: stored(schema, version?.parts ?? []) };
}
