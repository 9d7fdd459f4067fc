// Importing Arrow and Parquet. The files are read where they lie. Only the columns whose type depends on their values,
// such as times that may have fractions of a second, are looked at beforehand.

import { ImportFiles } from "../../formats/importing/files.ts";
import type { Description, Part } from "../../formats/importing/importer.ts";
import { withImporter } from "../../formats/importing/index.ts";
import { listed } from "../../formats/importing/listing.ts";
import { holds } from "../../formats/tables/columnar/convert.ts";
import {
  type ColumnarImporter,
  type ColumnarSource,
  type Field,
  type Output,
  REGION_ROWS,
} from "../../formats/tables/columnar/importer.ts";
import { mayHaveFractions, splitTimes, typesFor } from "../../formats/tables/columnar/meanings.ts";
import { checkSameColumns, checkWishes, type TableOptions, wishFor } from "../../formats/tables/options.ts";
import { fractionOf, type TableColumn } from "../../formats/tables/table.ts";
import { bytesOf, type FixedColumn, unlessClear } from "../../model/column.ts";
import { fail } from "../../model/errors.ts";
import { isFloat, isInteger, isNumeric, isUnsigned, type Type } from "../../model/types.ts";
import { external } from "../../plan/primitives/external.ts";
import type { Workspace } from "../workspace.ts";
import { describeAll } from "./describe.ts";
import type { Planner, Table, TableRequest } from "./table.ts";

/** Names of columns. */
interface Doubts {
  /** Those with a value that their best type cannot hold. */
  readonly unfit: string[];
  readonly fractional: string[];
}

interface Inspection {
  readonly format: string;
  readonly source: ColumnarSource;
  readonly rows: { readonly start: number; readonly end: number };
}

type File = Description<ColumnarSource>;

export async function readColumnar(request: TableRequest, planner: Planner): Promise<Table> {
  const { paths, format, given, options } = request;
  const files = (await describeAll(paths, { format, options: given }, planner)) as File[];
  const own = files.map(({ schema }) => schema.attributes as TableColumn[]);
  const names = own.map((columns, index) => ({ path: paths[index], names: columns.map(({ name }) => name) }));
  checkSameColumns(names, options);
  const firsts = new Map<string, TableColumn>();
  for (const column of own.flat()) if (!firsts.has(column.name)) firsts.set(column.name, column);
  // Otherwise each file has checked them, against all of its columns.
  if (options.ragged) checkWishes([...firsts.values()], options);
  const doubts = await doubtsIn(files, request, planner);
  const byName = files.map(
    ({ parts }) => new Map(parts[0]?.source.outputs.map((output) => [output.attribute.name, output])),
  );
  const filled = byName.filter((_, index) => files[index].parts.length > 0);
  const attributes = [...firsts].flatMap(([name, first]) => {
    const outputs = filled.map((file) => file.get(name));
    return attributesFor(first, outputs, doubts, options);
  });
  let rows = 0n;
  const parts = files.flatMap((file, index) => {
    const outputs = attributes.map(({ attribute, from, isFraction }) => ({
      attribute,
      isFraction,
      field: byName[index].get(from)?.field,
    }));
    const start = rows;
    rows += BigInt(file.parts.reduce((count, { cells }) => count + cells, 0));
    return file.parts.map((part) => ({
      ...moved(part, start),
      source: { ...part.source, outputs },
      path: paths[index],
      format,
    }));
  });
  const columns = attributes.map(({ attribute }) => attribute);
  return {
    columns,
    plan: external(1, columns, parts),
    rows: Number(rows),
    metadata: files[0].schema.metadata,
    notes: [...new Set(files.flatMap(({ notes }) => notes)), ...notesOn(parts.flatMap(({ source }) => source.outputs))],
  };
}

function moved(part: Part, by: bigint): Part {
  return { ...part, box: { low: [part.box.low[0] + by], high: [part.box.high[0] + by] } };
}

/** `outputs` has the column in each file that has rows. */
function attributesFor(
  first: TableColumn,
  outputs: readonly (Output | undefined)[],
  doubts: Doubts,
  options: TableOptions,
): { attribute: TableColumn; from: string; isFraction?: boolean }[] {
  const { name } = first;
  const fields = outputs.flatMap((output) => output?.field ?? []).filter(({ meaning }) => meaning.kind !== "null");
  const types = fields.map(({ meaning }) => typesFor(meaning).at(doubts.unfit.includes(name) ? -1 : 0) as Type);
  const type = wishFor(first, options).type ?? commonType(name, types.length > 0 ? types : [first.type]);
  const nullable = first.nullable || outputs.some((output) => output?.attribute.nullable ?? true);
  const resolutions = new Set(fields.map(({ properties }) => properties?.resolution));
  const properties = resolutions.size > 1 ? { ...first.properties, resolution: undefined } : first.properties;
  const attribute = { ...first, type, nullable, properties };
  const isFine = type.startsWith("datetime") && fields.every(({ meaning }) => typesFor(meaning)[0] === "datetime");
  const hasFraction = options.subseconds ?? doubts.fractional.includes(name);
  if (hasFraction && !isFine && doubts.fractional.includes(name)) {
    fail(
      "type",
      `The times of ${name} have fractions of a second, which ${type} would lose. Set the option subseconds to false`,
    );
  }
  const fraction = { attribute: fractionOf(attribute), from: name, isFraction: true };
  return [{ attribute, from: name }, ...(isFine && hasFraction ? [fraction] : [])];
}

/** A value that it cannot hold is refused when it is read. */
function commonType(name: string, types: readonly Type[]): Type {
  const distinct = [...new Set(types)];
  if (distinct.length === 1) return distinct[0];
  if (distinct.every(isInteger)) return distinct.every(isUnsigned) ? "uint64" : "int64";
  if (distinct.every(isNumeric)) return "double";
  return fail("type", `The column ${name} is ${distinct.join(" in some files and ")} in others. Set the option types`);
}

function isInDoubt({ meaning }: Field, { subseconds }: TableOptions): boolean {
  return typesFor(meaning).length > 1 || (subseconds === undefined && mayHaveFractions(meaning));
}

async function doubtsIn(
  described: readonly File[],
  { format, options }: TableRequest,
  planner: Planner,
): Promise<Doubts> {
  const inspections = described.flatMap(({ parts }) =>
    parts.flatMap(({ source, cells }): Inspection[] => {
      const outputs = source.outputs.filter(({ field }) => field && isInDoubt(field, options));
      return Array.from({ length: outputs.length > 0 ? Math.ceil(cells / REGION_ROWS) : 0 }, (_, index) => {
        const rows = { start: index * REGION_ROWS, end: Math.min(cells, (index + 1) * REGION_ROWS) };
        return { format, source: { ...source, outputs }, rows };
      });
    }),
  );
  const orders = inspections.map((input) => ({ input, work: input.rows.end - input.rows.start }));
  const found = planner.dry
    ? await Promise.all(inspections.slice(0, 1).map((first) => inspect(first, new ImportFiles(planner.files))))
    : await planner.scheduler.tasks.all("inspectColumns", orders);
  const union = (key: keyof Doubts): string[] => [...new Set(found.flatMap((doubts) => doubts[key]))];
  return { unfit: union("unfit"), fractional: union("fractional") };
}

export function inspectColumns(inspection: Inspection, { stores, signal }: Workspace): Promise<Doubts> {
  return inspect(inspection, new ImportFiles(stores.files, signal));
}

function inspect({ format, source, rows }: Inspection, files: ImportFiles): Promise<Doubts> {
  return withImporter({ format, path: source.path }, files, async (importer) => {
    const doubts: Doubts = { unfit: [], fractional: [] };
    for (const { attribute, field } of source.outputs as Required<Output>[]) {
      const { meaning } = field;
      const [raw] = (await (importer as ColumnarImporter).readStored(source, [field], rows, files)).columns;
      if (!mayHaveFractions(meaning)) {
        if (!holds(typesFor(meaning)[0], raw, meaning)) doubts.unfit.push(attribute.name);
      } else if (unlessClear(bytesOf((splitTimes(raw, meaning)[1] as FixedColumn).values))) {
        doubts.fractional.push(attribute.name);
      }
    }
    return doubts;
  });
}

function notesOn(outputs: readonly Output[]): string[] {
  const about = (test: (output: Output) => unknown, sentence: string): string[] => {
    const names = new Set(outputs.filter(test).map(({ attribute }) => attribute.name));
    return names.size > 0 ? [`${sentence}: ${listed([...names])}`] : [];
  };
  const isOf = (kind: string, test: (type: Type) => boolean) => (output: Output) =>
    output.field?.meaning.kind === kind && test(output.attribute.type);
  const isString = (type: Type): boolean => type === "string";
  return [
    ...about(isOf("decimal", isFloat), "Decimals are read as floating-point numbers"),
    ...about(isOf("decimal", isString), "Decimals are kept as text, with all their digits; see the option types"),
    ...about(isOf("bytes", isString), "Bytes are read as text, since the file marks no text and they are UTF-8"),
    ...about(({ field }) => field?.properties?.units, "Times of day and durations are counts of the file's units"),
  ];
}
