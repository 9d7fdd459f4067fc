// What `input` and `load` share.

import { SESSION_SCHEME } from "../../execute/confinement.ts";
import { placeRecords } from "../../execute/stages/file.ts";
import type { CellReader } from "../../formats/format.ts";
import { readerFor } from "../../formats/index.ts";
import { fail } from "../../model/errors.ts";
import { minOf } from "../../model/int64.ts";
import { type Dimension, type Schema, withDefaultChunks } from "../../model/schema.ts";
import { bytesIn, fileRecords, type SourceFile } from "../../plan/primitives/file.ts";
import { fill } from "../../plan/primitives/fill.ts";
import { nothing } from "../../plan/primitives/literal.ts";
import { scatter } from "../../plan/primitives/scatter.ts";
import type { Arguments } from "../arguments.ts";
import type { ArrayValue, Context } from "../operator.ts";
import { aBoolean, anIntegerFrom, aString } from "../parameters.ts";
import { withLabels } from "../shape/labels.ts";
import { anInstance, aPath, filesAt } from "./paths.ts";

export const FILE_USAGE = "'path' [, instance [, 'format' [, max_errors [, strict]]]]";

/** Takes the arguments from the path on. */
export async function readFiles(target: Schema, args: Arguments, context: Context): Promise<ArrayValue> {
  const path = args.next(aPath);
  const { span } = args;
  const instance = args.optional(anInstance, "instance") ?? "one";
  const format = args.optional(aString, "format") ?? "text";
  const maxErrors = Number(args.optional(anIntegerFrom(0n, "a number of errors"), "max_errors") ?? 0n);
  const strict = args.optional(aBoolean, "strict") ?? true;
  args.finish();
  const chunked = { ...target, dimensions: withDefaultChunks(target.dimensions) };
  const reader = readerFor({ format, schema: chunked, maxErrors, strict });
  const files = (await filesAt(path, instance, context.files)).filter(({ size }) => size > 0);
  if (files.length === 0) {
    return { schema: chunked, plan: nothing({ rank: target.dimensions.length, columns: target.attributes }) };
  }
  const schema = { ...chunked, dimensions: await withSavedLabels(chunked.dimensions, reader, files[0], context) };
  // SciDBR uploads times so, and those of the early 1970s have as many digits as a date.
  const timesAreSeconds = path.startsWith(SESSION_SCHEME);
  const recordsOf = (dimensions: readonly Dimension[]) =>
    fileRecords(files, { format, schema: { ...schema, dimensions }, maxErrors, strict, timesAreSeconds }, span);
  if (reader.places.length === 0) {
    const dimensions = schema.dimensions.map(labelledPart);
    return { schema, plan: fill(recordsOf(dimensions), dimensions) };
  }
  const collisions = { how: strict ? "refuse" : "first" } as const;
  const records = recordsOf(schema.dimensions);
  if (reader.places.every(({ type }) => type === "int64")) {
    const destination = { dimensions: schema.dimensions.map(labelledPart), collisions, span };
    return { schema, plan: placeRecords(records, destination, context.scheduler) };
  }
  const { rows, dimensions } = await withLabels(records, schema.dimensions, span, context);
  return { schema: { ...schema, dimensions }, plan: scatter(rows, { dimensions, collisions, span }) };
}

async function withSavedLabels(
  dimensions: readonly Dimension[],
  reader: CellReader,
  file: SourceFile,
  { files }: Context,
): Promise<readonly Dimension[]> {
  const saved = dimensions.some(({ labels }) => labels) ? await reader.labelsIn?.(bytesIn(file, files)) : undefined;
  return dimensions.map((own, axis) => (own.labels && saved?.[axis] ? { ...own, labels: saved[axis] } : own));
}

/** A file that gives no labels can have cells only where a string dimension has them already. */
function labelledPart(dimension: Dimension): Dimension {
  const { name, low, high, labels } = dimension;
  if (labels?.length === 0) {
    fail("schema", `The string dimension '${name}' has no labels yet. Load csv+, tsv+ or opaque, which give them`);
  }
  return labels ? { ...dimension, high: minOf(high, low + BigInt(labels.length - 1)) } : dimension;
}
