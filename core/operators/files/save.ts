import { exportFormatOf } from "../../execute/exports/index.ts";
import { mediaTypeOf, render, renderParts } from "../../execute/sinks/render.ts";
import { DEFAULT_SAVE_FORMAT } from "../../formats/index.ts";
import { fail } from "../../model/errors.ts";
import { NULL_DEVICE } from "../../model/paths.ts";
import { withDefaultChunks } from "../../model/schema.ts";
import { EXACT_DIGITS } from "../../model/value-text.ts";
import { nothing } from "../../plan/primitives/literal.ts";
import type { ArrayValue, Context, Operator } from "../operator.ts";
import { anArray, aString } from "../parameters.ts";
import { replacingParts, saveParts } from "./parts.ts";
import { anInstance, aPath } from "./paths.ts";

/** The name of the list of parts, when the path names a folder. */
const LIST_IN_FOLDER = "list";

export const save: Operator = {
  name: "save",
  usage: "save(array, 'path' [, instance [, 'format']])",
  summary:
    "Writes the cells to a file, which is replaced whole or not at all. The result has no cells. " +
    "With the instance -1, the workers write many parts, and the file lists them.",
  example:
    "save(build(<v:double>[i=0:2], i / 4.0), 'quarters.csv', format: 'csv+'); " +
    "input(<i:int64, v:double>[row], 'quarters.csv', format: 'csv')",
  role: "write",
  async bind(args, context) {
    const value = await args.next(anArray);
    const path = args.next(aPath);
    const isInParts = args.optional(anInstance, "instance") === "all" && path !== NULL_DEVICE;
    const format = args.optional(aString, "format") ?? DEFAULT_SAVE_FORMAT;
    args.finish();
    return saveCells(value, { path, format, precision: EXACT_DIGITS, isInParts }, context);
  },
};

interface Destination {
  readonly path: string;
  readonly format: string;
  readonly precision: number;
  readonly isInParts?: boolean;
}

/** Gives the result of a save, which has no cells. */
export async function saveCells(
  { schema, plan }: ArrayValue,
  { path: given, format, precision, isInParts }: Destination,
  context: Context,
): Promise<ArrayValue> {
  const { scheduler, files, dry } = context;
  const dimensions = withDefaultChunks(schema.dimensions);
  const request = { format, precision, schema: { ...schema, dimensions } };
  mediaTypeOf(request); // Refuses a format that does not fit, even in a dry run.
  const exported = exportFormatOf(format);
  const exporter = await exported?.load();
  if (exported && exporter?.save) {
    if (!dry) await exporter.save({ ...request, plan, options: exported.options }, given, files, scheduler);
    return { schema, plan: nothing(plan) };
  }
  if (exported && isInParts) fail("argument", `save cannot write the format '${format}' in parts`);
  const path = isInParts && given.endsWith("/") ? given + LIST_IN_FOLDER : given;
  const write = isInParts
    ? () => saveParts(path, context, (prefix) => renderParts(plan, request, prefix, scheduler))
    : () => files.putStream(path, render(plan, request, scheduler));
  if (!dry) await replacingParts(path, files, write);
  return { schema, plan: nothing(plan) };
}
