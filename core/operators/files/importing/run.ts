// All that `import` does once it has its arguments. It loads on first use.

import { describeAll } from "../../../execute/imports/describe.ts";
import type { ImportOptions } from "../../../formats/importing/importer.ts";
import type { ImportFormat } from "../../../formats/importing/index.ts";
import { joinDescriptions } from "../../../formats/importing/joining.ts";
import { listed } from "../../../formats/importing/listing.ts";
import type { NameSyntax } from "../../../language/syntax.ts";
import { fail } from "../../../model/errors.ts";
import type { Schema } from "../../../model/schema.ts";
import { didYouMean } from "../../../model/suggest.ts";
import { external } from "../../../plan/primitives/external.ts";
import { appendTo } from "../../arrays/append.ts";
import { storeAs } from "../../arrays/store.ts";
import type { ArrayValue, Context } from "../../operator.ts";
import { arrayNameOf } from "../../stored-arrays.ts";
import { writePlacedCells } from "./placed-cells.ts";
import { importTable } from "./table.ts";

export interface Import {
  readonly paths: readonly string[];
  readonly format: ImportFormat;
  readonly given: ImportOptions;
  /** The columns of a table that become its dimensions. */
  readonly dims?: readonly string[];
  /** The dimension along which grids are joined or appended. */
  readonly along?: string;
  readonly into?: NameSyntax;
  readonly append: boolean;
}

export async function runImport(request: Import, context: Context): Promise<ArrayValue> {
  const { paths, format, into, append, along } = request;
  noteFiles(paths, context);
  const array = into && (await context.catalog.find(arrayNameOf(into)));
  const target = array && { schema: array.schema, keepsCells: append };
  const value = format.table ? await importTable({ ...request, target }, context) : await importGrid(request, context);
  if (!into) return value;
  if (array && !append && array.latest > 0 && !array.temporary) {
    context.query.note(
      `The array existed, so this is a new version of it; the one before is ${into.name}@${array.latest}`,
    );
  }
  if (array && "isRows" in value && !value.isRows) return writePlacedCells(value, array, append, context);
  if (!array || !append) return storeAs(into, value, context);
  const axis = format.table ? array.schema.dimensions.length - 1 : recordAxis(array.schema, along);
  return appendTo(value, array, { axis, grow: true, span: into.span }, context);
}

function noteFiles(paths: readonly string[], { query: { note } }: Context): void {
  if (paths.length === 1) return;
  note(`Read ${paths.length} files, from '${paths[0]}' to '${paths.at(-1)}'`);
  const keys = new Set(paths.flatMap((path) => [...path.matchAll(/(\w+)=[^/]*\//g)].map(([, key]) => key)));
  if (keys.size > 0) note(`The names of folders are not read as columns: ${listed([...keys])}`);
}

async function importGrid({ paths, format, given, along }: Import, context: Context): Promise<ArrayValue> {
  const described = await describeAll(paths, { format: format.name, options: given }, context);
  const all = described.map((file, index) => ({ ...file, path: paths[index] }));
  const [first] = all;
  const { name } = first.schema.dimensions[recordAxis(first.schema, along)];
  const { schema, files } = all.length === 1 ? { ...first, files: all } : joinDescriptions(all, name);
  for (const note of all.flatMap(({ notes }) => notes)) context.query.note(note);
  if (all.length > 1) context.query.note(`Joined the files along ${name}; the option along overrides this`);
  const parts = files.flatMap(({ path, parts: own }) => own.map((part) => ({ ...part, path, format: format.name })));
  return { schema: { ...schema, name: "import" }, plan: external(schema.dimensions.length, schema.attributes, parts) };
}

/** The dimension of time, or else the first, which is where NetCDF has its records. */
function recordAxis({ dimensions }: Pick<Schema, "dimensions">, along: string | undefined): number {
  if (along === undefined)
    return Math.max(
      0,
      dimensions.findIndex(({ coordinates }) => coordinates?.type === "datetime"),
    );
  const names = dimensions.map(({ name }) => name);
  return names.includes(along)
    ? names.indexOf(along)
    : fail("name", `There is no dimension '${along}'${didYouMean(along, names)}`);
}
