// What Arrow and Parquet share: typed columns, in groups of rows that can be read on their own.

import { concatRows, type Rows } from "../../../model/block.ts";
import type { Column } from "../../../model/column.ts";
import { constantColumn } from "../../../model/columns/builder.ts";
import { fail } from "../../../model/errors.ts";
import type { Properties } from "../../../model/metadata.ts";
import { NULL } from "../../../model/types.ts";
import type { ByteRange } from "../../../ports.ts";
import { type ExactSource, type ImportFiles, reject } from "../../importing/files.ts";
import type { Importer, Part } from "../../importing/importer.ts";
import { listed } from "../../importing/listing.ts";
import { inParallel } from "../../importing/parallel.ts";
import { ReadAhead } from "../../importing/read-ahead.ts";
import { checkWishes, type TableOptions, tableOptionsOf, wishFor } from "../options.ts";
import { ROW_DIMENSION, type TableColumn, titled } from "../table.ts";
import { converted } from "./convert.ts";
import { type Meaning, splitTimes, typesFor } from "./meanings.ts";

/** `Place` tells a format where and how a column is stored. */
export interface Field<Place = unknown> {
  readonly header: string;
  readonly nullable: boolean;
  readonly meaning: Meaning;
  readonly place: Place;
  readonly properties?: Properties;
}

export interface UnfitField {
  readonly header: string;
  /** As in "a list". */
  readonly unfit: string;
}

export interface RowGroup extends ByteRange {
  readonly rows: number;
}

export interface RowRange {
  readonly start: number;
  readonly end: number;
}

export interface ColumnarFormat<Place, Group extends RowGroup> {
  /** `groupsOf` may refuse the columns that it is given, as for their codec. */
  open(file: ExactSource): Promise<{
    fields: readonly (Field<Place> | UnfitField)[];
    groupsOf(picked: readonly Field<Place>[]): Promise<Group[]>;
  }>;
  /** Gives the means to read the stored values of some of a group's rows. */
  reader(file: ExactSource, group: Group): Promise<(field: Field<Place>, rows: RowRange) => Promise<Column>>;
}

/** An attribute, and what it is made of. Without a field it is null. */
export interface Output<Place = unknown> {
  readonly attribute: TableColumn;
  readonly field?: Field<Place>;
  readonly isFraction?: boolean;
}

export interface ColumnarSource<Place = unknown, Group = RowGroup> {
  readonly path: string;
  readonly size: number;
  readonly groups: readonly Group[];
  readonly outputs: readonly Output<Place>[];
}

export interface ColumnarImporter<Place = unknown, Group = RowGroup> extends Importer<ColumnarSource<Place, Group>> {
  /** The stored values of the fields, in some rows of a part. */
  readStored(
    source: ColumnarSource<Place, Group>,
    fields: readonly Field<Place>[],
    rows: RowRange,
    files: ImportFiles,
  ): Promise<Rows>;
}

/** Small groups are read together, up to these sizes. */
const PART_ROWS = 2 ** 18;
const PART_BYTES = 2 ** 24;
/** A group of many more rows than this is shared among tasks, though each must then find its way into the pages. */
export const REGION_ROWS = 2 ** 21;

export function columnarImporter<Place, Group extends RowGroup>(
  format: ColumnarFormat<Place, Group>,
): ColumnarImporter<Place, Group> {
  const readStored: ColumnarImporter<Place, Group>["readStored"] = async (source, fields, { start, end }, files) => {
    const { groups } = source;
    const whole = await files.open(source.path, source.size);
    const file = groups.length > 1 ? new ReadAhead(whole, spanOf(groups)) : whole;
    if (groups.length > 1) await file.read({ offset: groups[0].offset, length: 1 });
    const pieces: Rows[] = [];
    let first = 0;
    for (const group of groups) {
      const rows = { start: Math.max(0, start - first), end: Math.min(group.rows, end - first) };
      first += group.rows;
      if (rows.start >= rows.end) continue;
      const read = await format.reader(file, group);
      pieces.push({ length: rows.end - rows.start, columns: await inParallel(fields, (field) => read(field, rows)) });
    }
    return concatRows(pieces);
  };

  return {
    readStored,

    async describe({ path, options }, files) {
      const file = await files.open(path);
      const { fields, groupsOf } = await format.open(file);
      const outputs = outputsOf(path, fields, tableOptionsOf(options));
      const groups = await groupsOf(outputs.map(({ field }) => field));
      const parts = partsOf(groups, (some) => ({ path, size: file.size, groups: some, outputs }));
      const attributes = outputs.map(({ attribute }) => attribute);
      return { schema: { attributes, dimensions: [ROW_DIMENSION] }, parts, notes: [] };
    },

    async read(source, box, columns, files) {
      const outputs = columns.map((index) => source.outputs[index]);
      const fields = [...new Set(outputs.flatMap(({ field }) => field ?? []))];
      const rows = { start: Number(box.low[0]), end: Number(box.high[0]) + 1 };
      const { length, columns: raws } = await readStored(source, fields, rows, files);
      const stored = new Map(fields.map((field, index) => [field, raws[index]]));
      const columnFor = ({ attribute, field, isFraction }: Output<Place>): Column => {
        const raw = field && stored.get(field);
        if (!raw) return constantColumn(attribute.type, attribute.nullable && !isFraction ? NULL : 0, length);
        if (!attribute.nullable && raw.missing) reject(`the column ${attribute.name} is required, but has nulls`);
        return isFraction ? splitTimes(raw, field.meaning)[1] : converted(raw, field.meaning, attribute);
      };
      return { kind: "dense", box, length, columns: outputs.map(columnFor) };
    },
  };
}

function outputsOf<Place>(
  path: string,
  fields: readonly (Field<Place> | UnfitField)[],
  options: TableOptions,
): (Output<Place> & { field: Field<Place> })[] {
  const columns = titled(fields.map(({ header }) => header)).map((title, index) => ({
    ...title,
    field: fields[index],
  }));
  if (!options.ragged) checkWishes(columns, options);
  const picked = columns.filter((column) => wishFor(column, options).isPicked);
  const unfit = picked.flatMap(({ name, field }) => ("unfit" in field ? [`${name} is ${field.unfit}`] : []));
  if (unfit.length > 0) {
    const others = picked.filter(({ field }) => !("unfit" in field)).map(({ name }) => name);
    const cure = others.length > 0 ? `Pick among the others with the option columns: ${listed(others)}` : "";
    fail("file", `'${path}' has columns that no attribute can hold: ${listed(unfit)}${cure && `. ${cure}`}`);
  }
  return picked.flatMap(({ field, ...title }) => {
    if ("unfit" in field) return [];
    const { nullable, meaning, properties } = field;
    return [{ attribute: { ...title, type: typesFor(meaning)[0], nullable, properties }, field }];
  });
}

const spanOf = (groups: readonly RowGroup[]): number =>
  groups.reduce((end, { offset, length }) => Math.max(end, offset + length), 0) - groups[0].offset;

function partsOf<Group extends RowGroup, Source>(groups: readonly Group[], sourceOf: (groups: Group[]) => Source) {
  const runs: { groups: Group[]; first: number; rows: number }[] = [];
  for (const group of groups) {
    if (!(Number.isSafeInteger(group.rows) && group.rows >= 0)) reject(`it has a group of ${group.rows} rows`);
    if (group.rows === 0) continue;
    const last = runs.at(-1);
    const span = last ? group.offset + group.length - last.groups[0].offset : 0;
    if (last && last.rows + group.rows <= PART_ROWS && span > 0 && span <= PART_BYTES) {
      last.groups.push(group);
      last.rows += group.rows;
    } else runs.push({ groups: [group], first: last ? last.first + last.rows : 0, rows: group.rows });
  }
  return runs.map(
    ({ groups: some, first, rows }): Part<Source> => ({
      box: { low: [BigInt(first)], high: [BigInt(first + rows - 1)] },
      cells: rows,
      source: sourceOf(some),
      tiling: rows > 2 * REGION_ROWS ? { chunk: [REGION_ROWS], region: [REGION_ROWS] } : undefined,
    }),
  );
}
