// Laying the grids of several files end to end.

import { withRange } from "../../model/box.ts";
import { coordinatesWithin, fitsSchema, unite } from "../../model/coordinates.ts";
import { fail } from "../../model/errors.ts";
import { type Coordinates, sharedMetadata, unitsClash } from "../../model/metadata.ts";
import { type Dimension, isBounded, lengthOf } from "../../model/schema.ts";
import { didYouMean } from "../../model/suggest.ts";
import { packTicks, ticksFrom, unpackTicks } from "../../model/ticks.ts";
import type { Description } from "./importer.ts";

export interface DescribedFile extends Description {
  readonly path: string;
}

type Shape = Description["schema"];

/**
 * One array, along the named dimension or else the first. The files go in the order of their coordinate values on it
 * if all have some, and else as they are given. They come back in that order, with their parts moved into place.
 */
export function joinDescriptions<File extends DescribedFile>(
  files: readonly File[],
  dimension?: string,
): { schema: Shape; files: File[] } {
  const filled = files.filter(({ parts }) => parts.length > 0);
  const [first = files[0]] = filled;
  const names = first.schema.dimensions.map(({ name }) => name);
  const axis = dimension === undefined ? 0 : names.indexOf(dimension);
  if (axis < 0) fail("name", `'${first.path}' has no dimension '${dimension}'${didYouMean(`${dimension}`, names)}`);
  for (const file of filled) {
    const problem = differenceOf(first.schema, file.schema, axis);
    if (problem) fail("schema", `Cannot join '${file.path}' to '${first.path}' along '${names[axis]}': ${problem}`);
  }
  const along = ({ schema }: File): Dimension => schema.dimensions[axis];
  const ordered = inOrder(filled, along);
  let end = 0n;
  const moved = ordered.map((file) => {
    const shift = end;
    end += lengthOf(along(file));
    const parts = file.parts.map((part) => ({
      ...part,
      box: withRange(part.box, axis, part.box.low[axis] + shift, part.box.high[axis] + shift),
    }));
    return { ...file, parts };
  });
  if (moved.length === 0) return { schema: first.schema, files: [] };
  const joined = { ...along(first), high: end - 1n, coordinates: endToEnd(ordered.map(along)) };
  return {
    schema: {
      ...first.schema,
      dimensions: first.schema.dimensions.with(axis, joined),
      metadata: filled.map(({ schema }) => schema.metadata).reduce(sharedMetadata),
    },
    files: moved,
  };
}

function differenceOf(a: Shape, b: Shape, axis: number): string | undefined {
  const spelled = ({ attributes, dimensions }: Shape): string => {
    const lengths = dimensions.map((own, each) =>
      each === axis || !isBounded(own) ? own.name : `${own.name}: ${lengthOf(own)}`,
    );
    return `<${attributes.map(({ name, type }) => `${name}:${type}`).join(", ")}> [${lengths.join(", ")}]`;
  };
  if (spelled(a) !== spelled(b)) return `it has ${spelled(b)}, not ${spelled(a)}`;
  const odd = a.attributes.find(({ properties }, index) => unitsClash(properties, b.attributes[index].properties));
  if (odd) return `'${odd.name}' has other units`;
  for (const [each, { name, coordinates }] of a.dimensions.entries()) {
    const other = b.dimensions[each].coordinates;
    // Along the axis they need only be of one kind, which their first values show.
    const { problem } =
      each === axis
        ? unite(coordinatesWithin(coordinates, 0n, 0n), coordinatesWithin(other, 0n, 0n, 1n))
        : unite(coordinates, other);
    if (problem) return `the coordinate values of '${name}' ${problem}`;
  }
  return undefined;
}

function inOrder<File>(files: readonly File[], along: (file: File) => Dimension): readonly File[] {
  const keyed = files.map((file) => ({ file, values: ticksFrom(along(file).coordinates?.ticks ?? [], 0n, 2) }));
  if (!keyed.every(({ values }) => typeof values[0] === "number")) return files;
  const sign = keyed.some(({ values: [a, b] }) => b !== null && Number(b) < Number(a)) ? -1 : 1;
  return keyed.sort((a, b) => sign * (Number(a.values[0]) - Number(b.values[0]))).map(({ file }) => file);
}

function endToEnd(dimensions: readonly Dimension[]): Coordinates | undefined {
  const all = dimensions.flatMap(({ coordinates }) => coordinates ?? []);
  if (all.length < dimensions.length) return undefined;
  const type = all.every((own) => own.type === all[0].type) ? all[0].type : "double";
  const joined = { ...all[0], type, ticks: packTicks(all.flatMap(({ ticks }) => unpackTicks(ticks))) };
  return fitsSchema(joined.ticks)
    ? joined
    : fail("limit", `The files have more coordinate values than '${dimensions[0].name}' can`);
}
