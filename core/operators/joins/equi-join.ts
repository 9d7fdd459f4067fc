import { call } from "../../expression/build.ts";
import { unify } from "../../expression/casting.ts";
import { allAttributes, constant, type Expression } from "../../expression/expression.ts";
import { declarationOf, type Field, referenceTo } from "../../expression/scope.ts";
import { type Attribute, isDataFrame, type Named, type Schema } from "../../model/schema.ts";
import { hashJoin } from "../../plan/primitives/hash-join.ts";
import { map } from "../../plan/primitives/map.ts";
import { numberCells } from "../../plan/primitives/number.ts";
import type { Arguments } from "../arguments.ts";
import { attributeFor, attributeLike } from "../fields.ts";
import type { Operator } from "../operator.ts";
import { aFieldOf, aNewName, anArray } from "../parameters.ts";
import { aFlag, aListOf, aSizeFrom, orQuotedName, PluginSettings, pluginRows } from "../plugins.ts";
import { checkDistinctNames } from "../schemas.ts";
import { aFieldNumberOf, aFilterOver, TUNING } from "./equi-join-settings.ts";

/** An attribute or a dimension of an input, on its way to be an attribute of the result. */
interface Carried extends Named {
  readonly value: Expression;
}

export const equiJoin: Operator = {
  name: "equi_join",
  library: "equi_join",
  usage:
    "equi_join(left, right, left_names: (field...), right_names: (field...) [, left_outer: true] [, right_outer: true] " +
    "[, keep_dimensions: true] [, out_names: (name...)] [, filter: condition] [, chunk_size: length])",
  summary:
    "Joins on equal values of attributes or dimensions, and gives rows in no particular order: the keys, " +
    "then the left array's other attributes, then the right's. A null matches nothing. An outer side also keeps " +
    "its cells that have no partner. `keep_dimensions` adds each side's dimensions after its attributes, and `filter` " +
    "applies to the result. `left_ids` and `right_ids` give the keys by number: attributes from 0, dimensions from -1 down. " +
    "Settings may also be strings, as in 'left_names=a,b'. `algorithm`, `hash_join_threshold` and `bloom_filter_size` have no effect.",
  example:
    "equi_join(build(<id:int64, name:string>[i], '[(1, ada), (2, bo)]', true), " +
    "build(<owner:int64, pet:string>[j], '[(2, cat), (2, dog)]', true), left_names: id, right_names: owner, left_outer: true)",
  async bind(args, context) {
    const inputs = [await args.next(anArray), await args.next(anArray)];
    const settings = new PluginSettings(args, context);
    const keys = ["left", "right"].map((side, index) => takeKeys(side, inputs[index].schema, settings, args));
    if (keys[0].length !== keys[1].length) {
      args.misuse(`needs as many left keys as right ones, not ${keys[0].length} and ${keys[1].length}`);
    }
    const [keepsLeft, keepsRight] = [settings.take(aFlag, "left_outer"), settings.take(aFlag, "right_outer")];
    const keepsDimensions = settings.take(aFlag, "keep_dimensions") ?? false;
    const [left, right] = inputs.map(({ schema }, side) => carriedOf(schema, keys[side], keepsDimensions));
    const keyValues = keys[0].map((_, key) =>
      unify([left[key].value, right[key].value], `The keys '${left[key].name}' and '${right[key].name}'`),
    );
    const [leftPlan, rightPlan] = [left, right].map((carried, side) =>
      map(
        inputs[side].plan,
        carried.map(({ value }, index) => keyValues[index]?.[side] ?? value),
      ),
    );
    const joined = hashJoin(leftPlan, rightPlan, {
      keys: keyValues.map((_, key) => [key, key]),
      keepsLeft,
      keepsRight,
    });
    const fields = withKeysOnce(left, right, keyValues.length, allAttributes(joined.columns), keepsRight);
    const attributes = named(fields, settings.take(aListOf(orQuotedName(aNewName)), "out_names"), args);
    const rows = map(
      joined,
      fields.map(({ value }) => value),
    );
    const filter = await settings.take(aFilterOver({ name: "equi_join", attributes, dimensions: [] }), "filter");
    const chunk = settings.take(aSizeFrom(1n), "chunk_size");
    settings.finish(TUNING);
    const plan = filter
      ? numberCells(map(rows, allAttributes(attributes), [filter]), [{ origin: 0n, length: 1n }])
      : rows;
    return pluginRows("equi_join", attributes, plan, chunk);
  },
};

function takeKeys(side: string, schema: Schema, settings: PluginSettings, args: Arguments): Field[] {
  const byName = settings.take(aListOf(orQuotedName(aFieldOf(schema))), `${side}_names`);
  const byNumber = settings.take(aListOf(aFieldNumberOf(schema)), `${side}_ids`);
  if (byName && byNumber) args.misuse(`takes ${side}_names or ${side}_ids, not both`);
  return byName ?? byNumber ?? args.misuse(`needs ${side}_names or ${side}_ids`, args.call.span);
}

/** The keys, then the other attributes, then perhaps the other dimensions. */
function carriedOf(schema: Schema, keys: readonly Field[], keepsDimensions: boolean): Carried[] {
  const { attributes, dimensions } = schema;
  const declared = (field: Field): Named => declarationOf(schema, field);
  const axes = keepsDimensions && !isDataFrame(schema) ? [...dimensions.keys()] : [];
  const others = [
    ...attributes.map((_, index): Field => ({ kind: "attribute", index })),
    ...axes.map((axis): Field => ({ kind: "dimension", axis })),
  ].filter((field) => keys.every((key) => declared(key) !== declared(field)));
  return [...keys, ...others].map((field) => {
    const { name, qualifiers } = declared(field);
    return { name, qualifiers, value: referenceTo(schema, field) };
  });
}

/** The result's fields, over the `columns` of both sides. A key has the left side's name. */
function withKeysOnce(
  left: readonly Carried[],
  right: readonly Carried[],
  keyCount: number,
  columns: readonly Expression[],
  keepsRight = false,
): Carried[] {
  const [own, other] = [left, right].map((carried, side) =>
    carried.map((field, index) => ({ ...field, value: columns[side * left.length + index] })),
  );
  const keys = own.slice(0, keyCount).map(({ name, qualifiers = [], value }, key) => {
    // A row without a left cell has a plain null there. A null with another missing code is the left cell's own.
    const isPlainNull = call("=", [call("missing_reason", [value]), constant("int32", 0)]);
    const either = call("iif", [isPlainNull, other[key].value, value]);
    return { name, qualifiers: [...qualifiers, ...(other[key].qualifiers ?? [])], value: keepsRight ? either : value };
  });
  return [...keys, ...own.slice(keyCount), ...other.slice(keyCount)];
}

function named(fields: readonly Carried[], names: readonly string[] | undefined, args: Arguments): Attribute[] {
  if (!names) return fields.map((field) => attributeLike(field, field.value));
  if (names.length !== fields.length) {
    args.misuse(`needs ${fields.length} out_names, for ${fields.map(({ name }) => name).join(", ")}`);
  }
  const attributes = fields.map(({ value }, index) => attributeFor(names[index], value));
  checkDistinctNames({ attributes, dimensions: [] }, args.span);
  return attributes;
}
