// A binary table has rows of one size, so any run of them can be read on its own.

import { fail } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import { type ImportFiles, reject } from "../importing/files.ts";
import type { Description, ImportRequest } from "../importing/importer.ts";
import {
  type ColumnarFormat,
  type ColumnarSource,
  columnarImporter,
  type RowGroup,
} from "../tables/columnar/importer.ts";
import { isCalled, listIn } from "../tables/options.ts";
import { type TableColumn, titled } from "../tables/table.ts";
import { columnsOf, type FitsColumn, type Place, readField } from "./columns.ts";
import type { Hdu } from "./hdus.ts";

export type TableSource = ColumnarSource<Place>;

const GROUP_ROWS = 2 ** 18;
const GROUP_BYTES = 2 ** 24;

/** All fields of some rows come from one read. */
const reader: ColumnarFormat<Place, RowGroup>["reader"] = async (file, group) => {
  const rowBytes = group.length / group.rows;
  let rows: Promise<Uint8Array> | undefined;
  return async ({ place }, { start, end }) => {
    rows ??= file.read({ offset: group.offset + start * rowBytes, length: (end - start) * rowBytes });
    return readField(await rows, rowBytes, place);
  };
};

const importerOf = (fields: FitsColumn["fields"], groups: RowGroup[]) =>
  columnarImporter<Place, RowGroup>({ open: async () => ({ fields, groupsOf: async () => groups }), reader });

/** A part's source has all that reading needs. */
export const readTable = importerOf([], []).read;

export async function describeTable(
  hdu: Hdu,
  request: ImportRequest,
  files: ImportFiles,
): Promise<Description<TableSource>> {
  const { path, options } = request;
  if (hdu.lengths.length !== 2) reject(`the table in HDU ${hdu.number} has ${hdu.lengths.length} axes`);
  const columns = columnsOf(hdu.header, hdu.lengths[0], options.decode !== false);
  const fields = columns.flatMap((column) => column.fields);
  if (fields.length === 0) fail("file", `The table in HDU ${hdu.number} of '${path}' has no columns`);
  const picked = options.columns === undefined ? undefined : withElements(String(options.columns), columns);
  const { schema, parts } = await importerOf(fields, groupsOf(hdu)).describe(
    { ...request, options: { ...options, columns: picked } },
    files,
  );
  if (schema.attributes.length > LIMITS.attributes) {
    fail(
      "limit",
      `The columns of '${path}' have more than ${LIMITS.attributes} elements. Pick some with the option columns`,
    );
  }
  const owners = new Map(columns.flatMap((column) => column.fields.map(({ header }) => [header, column])));
  const attributes = (schema.attributes as TableColumn[]).map((attribute) => {
    const units = owners.get(attribute.header)?.units;
    return units ? { ...attribute, properties: { units } } : attribute;
  });
  const split = columns.filter(
    ({ fields: own }) => own.length > 1 && attributes.some(({ header }) => header === own[0].header),
  );
  return {
    schema: { ...schema, attributes },
    parts: parts.map((part) => ({ ...part, source: { ...part.source, size: hdu.end } })),
    notes: split.map(
      ({ title, fields: own }) => `The column ${title} is split into ${own[0].header} to ${own.at(-1)?.header}`,
    ),
  };
}

/** The name of a vector stands for all of its elements. */
function withElements(list: string, columns: readonly FitsColumn[]): string {
  const titles = titled(columns.map(({ title }) => title));
  const names = titled(columns.flatMap(({ fields }) => fields.map(({ header }) => header))).map(({ name }) => name);
  const elements = columns.map(({ fields }) => names.splice(0, fields.length));
  return (listIn(list) ?? [])
    .flatMap((wish) => elements[titles.findIndex((own) => isCalled(own, wish))] ?? wish)
    .join(",");
}

function groupsOf({ offset, lengths: [rowBytes, rows] }: Hdu): RowGroup[] {
  const step = Math.max(1, Math.min(GROUP_ROWS, Math.floor(GROUP_BYTES / rowBytes)));
  return Array.from({ length: Math.ceil(rows / step) }, (_, index) => {
    const own = Math.min(step, rows - index * step);
    return { offset: offset + index * step * rowBytes, length: own * rowBytes, rows: own };
  });
}
