import type { FileMetaData, RowGroup as ParquetGroup } from "hyparquet";
import { parquetMetadata, parquetSchema } from "hyparquet/src/metadata.js";
import { asBuffer } from "../ascii.ts";
import { type ExactSource, reject } from "../importing/files.ts";
import { columnarImporter, type RowGroup } from "../tables/columnar/importer.ts";
import { CODECS } from "./codecs.ts";
import { fieldsOf, type Place } from "./fields.ts";
import { type Chunk, readChunk } from "./pages.ts";

interface Group extends RowGroup {
  /** By leaf, for the picked columns. */
  readonly chunks: ReadonlyMap<number, Chunk>;
}

const TRAILER_BYTES = 8;

export const PARQUET = columnarImporter<Place, Group>({
  async open(file) {
    const metadata = await metadataOf(file);
    const rows = metadata.row_groups.reduce((total, group) => total + group.num_rows, 0n);
    if (rows !== metadata.num_rows)
      reject(`it says that it has ${metadata.num_rows} rows, but its groups have ${rows}`);
    return {
      fields: fieldsOf(parquetSchema(metadata), marksText(metadata)),
      async groupsOf(picked) {
        const places = picked.map(({ place }) => place);
        return metadata.row_groups.filter((group) => group.num_rows !== 0n).map((group) => groupOf(group, places));
      },
    };
  },

  reader:
    async (file, { chunks }) =>
    ({ place }, rows) =>
      readChunk(file, chunks.get(place.leaf) as Chunk, place, rows),
});

async function metadataOf(file: ExactSource): Promise<FileMetaData> {
  const trailer = asBuffer(await file.read({ offset: Math.max(0, file.size - TRAILER_BYTES), length: TRAILER_BYTES }));
  const magic = trailer.toString("latin1", 4);
  if (magic !== "PAR1") reject(magic === "PARE" ? "it is encrypted" : "it is cut short, or is not Parquet");
  const length = trailer.readUInt32LE() + TRAILER_BYTES;
  return parquetMetadata(await file.read({ offset: file.size - length, length }), { geoparquet: false });
}

/** Impala, Hive and early versions of Spark wrote strings as bare bytes. */
function marksText({ schema, created_by: writer = "", key_value_metadata: extras = [] }: FileMetaData): boolean {
  return (
    /^(hyperslab|DuckDB|Polars)/.test(writer) ||
    extras.some(({ key }) => key === "ARROW:schema") ||
    schema.some((element) => element.converted_type === "UTF8" || element.logical_type?.type === "STRING")
  );
}

function groupOf(group: ParquetGroup, places: readonly Place[]): Group {
  const chunks = new Map(places.map((place) => [place.leaf, chunkOf(group, place)]));
  const all = [...chunks.values()];
  const offset = all.reduce((least, chunk) => Math.min(least, chunk.offset), all[0]?.offset ?? 0);
  const end = all.reduce((most, chunk) => Math.max(most, chunk.offset + chunk.length), offset);
  return { rows: Number(group.num_rows), offset, length: end - offset, chunks };
}

function chunkOf({ columns, num_rows: rows }: ParquetGroup, { leaf, name }: Place): Chunk {
  const { meta_data: about, file_path: elsewhere, crypto_metadata: encryption } = columns[leaf] ?? {};
  if (elsewhere) reject(`the column ${name} lies in another file, '${elsewhere}'`);
  if (encryption) reject(`the column ${name} is encrypted`);
  if (about?.num_values !== rows) return reject(`its account of the column ${name} is damaged`);
  const { codec = "of a later version", data_page_offset: data, dictionary_page_offset: dictionary } = about;
  if (!CODECS.has(codec)) reject(`the column ${name} is compressed with the codec ${codec}, which is not supported`);
  const offset = Number(dictionary && dictionary < data ? dictionary : data);
  return { offset, length: Number(about.total_compressed_size), codec };
}
