// After importing a grid, the command that draws its mean over time: a newcomer does not know the names in the file.

import { quoteName } from "../../core/language/print.ts";
import { printable } from "../../core/model/printable.ts";
import { isNumeric, type Type } from "../../core/model/types.ts";
import type { TargetValues } from "./target.ts";

type Dimension = { readonly name: string; readonly low: number; readonly high: number; readonly type: string };
type Attribute = { readonly name: string; readonly type_id: Type };
type Property = { readonly kind: string; readonly name: string; readonly property: string; readonly value: string };

/** A row of the answer to `describing`, in JSON. */
export type Description = Dimension | Attribute | Property;

export function describing(array: string): string {
  return ["dimensions", "attributes", "metadata"].map((operator) => `${operator}(${quoteName(array)})`).join("; ");
}

/** Absent if the array makes no map. */
export function mapHint(array: string, rows: readonly Description[], target: TargetValues): string | undefined {
  const dimensions = rows.filter((row) => "low" in row).filter(({ low, high }) => low < high);
  const attribute = rows.filter((row) => "type_id" in row).find(({ type_id }) => isNumeric(type_id));
  const isGrid = dimensions.every(({ type, low }) => type === "int64" && Number.isSafeInteger(low));
  if (!attribute || !isGrid || dimensions.length < 2) return undefined;

  const { drawn, averaged, fixed } = rolesOf(dimensions, rows);
  const slices = fixed.map(({ name, low }) => `, ${quoteName(name)}, ${low}`).join("");
  const source = slices ? `slice(${quoteName(array)}${slices})` : quoteName(array);
  const query = averaged
    ? `aggregate(${source}, avg(${quoteName(attribute.name)}), ${drawn.map(({ name }) => quoteName(name)).join(", ")})`
    : `project(${source}, ${quoteName(attribute.name)})`;

  const what = averaged ? `the mean of ${attribute.name} over ${averaged.name}` : attribute.name;
  const where = slices ? `, at the first ${fixed.map(({ name }) => name).join(" and ")}` : "";
  const lines = [`To draw ${what}${where}:`, `  ${commandFor(query, target)}`];
  return lines.every((line) => printable(line) === line) ? lines.join("\n") : undefined;
}

/** Where names and values do not tell, the order is taken to be CF's: time first, and the two of the map last. */
function rolesOf(dimensions: readonly Dimension[], rows: readonly Description[]) {
  const properties = rows.filter((row) => "property" in row).filter(({ kind }) => kind === "dimension");
  const withProperty = (property: string, pattern: RegExp) =>
    dimensions.find(({ name }) =>
      properties.some((row) => row.name === name && row.property === property && pattern.test(row.value)),
    );
  const named = (pattern: RegExp) => dimensions.find(({ name }) => pattern.test(name));

  const time = withProperty("values", /^-?\d+-\d\d-\d\d /) ?? named(/time|^(t|date|year|month|day|hour|step)s?$/i);
  const north = withProperty("units", /^degrees?_?n/i) ?? named(/^(lat|latitude|y)$/i);
  const east = withProperty("units", /^degrees?_?e/i) ?? named(/^(lon|longitude|x)$/i);
  const claimOnMap = (it: Dimension) => (it === time ? -1 : it === north || it === east ? 1 : 0);
  const others = dimensions.toSorted((a, b) => claimOnMap(a) - claimOnMap(b)).slice(0, -2);
  return { drawn: dimensions.filter((it) => !others.includes(it)), averaged: others.at(0), fixed: others.slice(1) };
}

/** It names the same database, but never repeats a token. */
function commandFor(query: string, target: TargetValues): string {
  const launcher = process.env.npm_command === "exec" ? ["npx"] : [];
  const flags = (["db", "url", "connection"] as const).flatMap((flag) => {
    const value = target[flag];
    return value === undefined ? [] : [`--${flag}=${value}`];
  });
  return [...launcher, "hyperslab", "query", ...flags, "-o", "heatmap", query].map(shellWord).join(" ");
}

function shellWord(text: string): string {
  return /^[\w./:=-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
