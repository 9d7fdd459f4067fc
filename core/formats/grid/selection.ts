// Which of a file's variables make the array.

import { product } from "../../model/box.ts";
import { fail } from "../../model/errors.ts";
import { didYouMean } from "../../model/suggest.ts";
import type { ImportRequest } from "../importing/importer.ts";
import { listedAtLength } from "../importing/listing.ts";
import { type Dataset, pathOf, type Variable } from "./dataset.ts";

export interface Axis {
  readonly name: string;
  readonly length: number;
}

/** A NetCDF string is a row of characters, whose last dimension is not one of the array's. */
function isCharacters({ contents, dimensions }: Variable): boolean {
  if (typeof contents === "string" || dimensions?.at(-1) === undefined) return false;
  return contents.item.size === 1 && contents.item.fields[0].element.kind === "bytes";
}

export function axesOf(variable: Variable): Axis[] {
  const axes = variable.shape.map((length, axis) => ({ name: variable.dimensions?.[axis] ?? `dim_${axis}`, length }));
  return isCharacters(variable) ? axes.slice(0, -1) : axes;
}

/** Whether it gives the values along the dimension of its own name. */
export function isCoordinate(variable: Variable): boolean {
  const axes = axesOf(variable);
  return axes.length === 1 && variable.dimensions?.[0] === variable.name;
}

/** For each of the variable's axes, its place among `axes`; nothing if one has none. */
export function placesAmong(axes: readonly Axis[], variable: Variable): number[] | undefined {
  const places: number[] = [];
  for (const { name, length } of axesOf(variable)) {
    places.push(axes.findIndex((axis, at) => axis.name === name && axis.length === length && !places.includes(at)));
  }
  return places.includes(-1) ? undefined : places;
}

export function withDimensions(variable: Variable): string {
  return `'${pathOf(variable)}' [${axesOf(variable)
    .map(({ name, length }) => `${name}: ${length}`)
    .join(", ")}]`;
}

/** At least one. The dimensions of each are among those of the one that has the most. */
export function selectVariables<S>(dataset: Dataset<S>, { path, options }: ImportRequest): Variable<S>[] {
  const group = typeof options.group === "string" ? trimSlashes(options.group) : undefined;
  if (group !== undefined && !dataset.groups.has(group)) {
    const groups = [...dataset.groups.keys()].map((name) => `'${name || "/"}'`);
    fail("argument", `'${path}' has no group '${group}'. It has ${listedAtLength(groups)}`);
  }
  if (typeof options.variables === "string") return named(dataset.variables, options.variables, group ?? "", path);
  const candidates = dataset.variables.filter((variable) => group === undefined || variable.group === group);
  if (candidates.length === 0) fail("file", `'${path}' has no variables${group ? ` in the group '${group}'` : ""}`);
  return largestFamily(candidates);
}

export function widestOf<V extends Variable>(variables: readonly V[]): V {
  return variables.reduce((widest, each) => (axesOf(each).length > axesOf(widest).length ? each : widest));
}

const trimSlashes = (path: string): string => path.replace(/^\/+|\/+$/g, "");

function named<V extends Variable>(variables: readonly V[], list: string, group: string, path: string): V[] {
  const byPath = new Map(variables.map((variable) => [pathOf(variable), variable]));
  const find = (name: string): V | undefined => byPath.get(pathOf({ group, name })) ?? byPath.get(trimSlashes(name));
  const names = new Set(find(list) ? [list] : list.split(",").map((name) => name.trim()));
  const chosen = [...names].map((name) => {
    const hint = () => didYouMean(name, [...byPath.keys()]) || `. It has ${listedAtLength([...byPath.keys()])}`;
    return find(name) ?? fail("argument", `'${path}' has no variable '${name}'${hint()}`);
  });
  const widest = widestOf(chosen);
  const odd = chosen.find((variable) => !placesAmong(axesOf(widest), variable));
  if (odd) fail("argument", `${withDimensions(odd)} has a dimension that ${withDimensions(widest)} lacks`);
  return chosen;
}

/** Data goes before what only describes it, the root before other groups, and then more cells before fewer. */
function largestFamily<V extends Variable>(variables: readonly V[]): V[] {
  const bounds = new Set(variables.flatMap(({ properties }) => [properties.bounds, properties.climatology]));
  const families = new Map<string, { merits: number[]; members: V[] }>();
  for (const variable of variables) {
    const axes = axesOf(variable);
    const isData = axes.length > 0 && !isCoordinate(variable) && !bounds.has(variable.name);
    const key = JSON.stringify([isData, variable.group, axes.map(({ name, length }) => `${length} ${name}`).sort()]);
    const cells = product(axes.map(({ length }) => Math.max(1, length)));
    const family = families.get(key) ?? { merits: [Number(isData), Number(variable.group === ""), cells], members: [] };
    family.members.push(variable);
    families.set(key, family);
  }
  const ranked = [...families.values()].sort(
    (a, b) => b.merits.map((merit, at) => merit - a.merits[at]).find(Boolean) ?? b.members.length - a.members.length,
  );
  return ranked[0].members;
}
