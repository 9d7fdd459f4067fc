// One column of one row group, page by page. Hyparquet parses the headers. Its readers of pages would make an object of
// each string and plain arrays of levels and values, so we decode those straight into columns.

import type { PageHeader } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import type { Column } from "../../model/column.ts";
import { concatColumns, sliceColumn } from "../../model/columns/moves.ts";
import type { ByteRange } from "../../ports.ts";
import { type ExactSource, reject } from "../importing/files.ts";
import { ReadAhead } from "../importing/read-ahead.ts";
import { lookedUp } from "../tables/columnar/dictionary.ts";
import type { RowRange } from "../tables/columnar/importer.ts";
import { expanded } from "./codecs.ts";
import { decodeHybrid, decodeValues, readerOf } from "./encodings.ts";
import type { Place } from "./fields.ts";

export interface Chunk extends ByteRange {
  readonly codec: string;
}

const USUAL_HEADER_BYTES = 256;
const MOST_HEADER_BYTES = 2 ** 24;
/** Bytes to read ahead while pages are decoded, and while they are only stepped over. */
const READING_AHEAD = 2 ** 22;
const SKIPPING_AHEAD = 2 ** 16;

export async function readChunk(whole: ExactSource, chunk: Chunk, place: Place, rows: RowRange): Promise<Column> {
  const file = new ReadAhead(whole, 0);
  const pieces: Column[] = [];
  let dictionary: Column | undefined;
  for (let offset = chunk.offset, row = 0; row < rows.end; ) {
    const left = chunk.offset + chunk.length - offset;
    if (left <= 0) reject(`the column ${place.name} has too few values`);
    file.ahead = Math.min(left, row < rows.start ? SKIPPING_AHEAD : READING_AHEAD);
    const { header, length } = await headerAt(file, offset, left);
    const body = { offset: offset + length, length: header.compressed_page_size };
    const count = (header.data_page_header ?? header.data_page_header_v2)?.num_values ?? 0;
    if (!(body.length >= 0 && count >= 0)) reject("one of its pages is damaged");
    if (header.dictionary_page_header) {
      const bytes = expanded(await file.read(body), header.uncompressed_page_size, chunk.codec);
      dictionary = decodeValues(bytes, "PLAIN", header.dictionary_page_header.num_values, place);
    } else if (count > 0 && row + count > rows.start) {
      const page = pageOf(await file.read(body), header, chunk.codec, place);
      const end = Math.min(count, rows.end - row);
      pieces.push(sliceColumn(decodePage(page, count, dictionary, place), Math.max(0, rows.start - row), end));
    }
    offset = body.offset + body.length;
    row += count;
  }
  return concatColumns(pieces);
}

/** A header does not tell its own length, and may hold long statistics. */
async function headerAt(
  file: ExactSource,
  offset: number,
  left: number,
): Promise<{ header: PageHeader; length: number }> {
  for (let length = USUAL_HEADER_BYTES; ; length *= 16) {
    const reader = readerOf(await file.read({ offset, length: Math.min(length, left) }));
    try {
      return { header: parquetHeader(reader), length: reader.offset };
    } catch (error) {
      if (length >= Math.min(left, MOST_HEADER_BYTES)) throw error;
    }
  }
}

interface Page {
  /** For each row, whether it has a value. Absent if the column is required. */
  readonly levels?: Uint8Array;
  readonly values: Uint8Array;
  readonly encoding: string;
}

function pageOf(bytes: Uint8Array, header: PageHeader, codec: string, { isOptional, name }: Place): Page {
  const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: size } = header;
  if (second) {
    const start = second.repetition_levels_byte_length;
    const end = start + second.definition_levels_byte_length;
    const values = expanded(bytes.subarray(end), size - end, second.is_compressed ? codec : "UNCOMPRESSED");
    return { levels: isOptional ? bytes.subarray(start, end) : undefined, values, encoding: second.encoding };
  }
  const page = expanded(bytes, size, codec);
  const encoding = first?.encoding ?? "";
  if (!isOptional) return { values: page, encoding };
  if (first?.definition_level_encoding !== "RLE") {
    reject(`the nulls of ${name} are in the encoding ${first?.definition_level_encoding}, which is not supported`);
  }
  const end = 4 + readerOf(page).view.getUint32(0, true);
  return { levels: page.subarray(4, end), values: page.subarray(end), encoding };
}

function decodePage({ levels, values, encoding }: Page, count: number, dictionary: Column | undefined, place: Place) {
  // Each row's place among the values, in place of its level.
  const places = levels && decodeHybrid(levels, 1, count);
  const missing = places?.includes(0) ? new Uint8Array(count) : undefined;
  let present = missing ? 0 : count;
  for (let row = 0; places && missing && row < count; row++) {
    missing[row] = Number(places[row] === 0);
    places[row] = missing[row] ? 0 : present++;
  }
  if (!encoding.endsWith("_DICTIONARY") || present === 0) {
    const column = decodeValues(values, encoding, present, place);
    return places && missing ? lookedUp(column, places, missing) : column;
  }
  const indices = decodeHybrid(values.subarray(1), values[0], present);
  for (let row = 0; places && missing && row < count; row++) places[row] = indices[places[row]];
  const entries = dictionary ?? reject(`the dictionary of ${place.name} is missing`);
  return lookedUp(entries, places && missing ? places : indices, missing);
}
