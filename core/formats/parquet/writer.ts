// A row group for each batch, in plain pages under Snappy.

import type { ColumnChunk, RowGroup, SchemaElement } from "hyparquet";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writePageHeader } from "hyparquet-writer/src/datapage.js";
import { writeMetadata } from "hyparquet-writer/src/metadata.js";
import { snappyCompress } from "hyparquet-writer/src/snappy.js";
import { rowsSet } from "../../model/block.ts";
import {
  bytesOf,
  type Column,
  columnBytes,
  columnLength,
  isTextColumn,
  type NumberValues,
} from "../../model/column.ts";
import { concatBytes, sliceColumn, take } from "../../model/columns/moves.ts";
import { byteWidth, isInteger, isSigned } from "../../model/types.ts";
import { utf8 } from "../ascii.ts";
import { packBits } from "../tables/columnar/bits.ts";
import { type SheetColumn, type SheetField, type SheetWriter, ticksOf } from "../tables/sheet.ts";
import { encodeLengthPrefixed } from "../text-columns.ts";

const MAGIC = utf8("PAR1");
const PAGE_BYTES = 2 ** 20;
/** Parquet has no seconds. */
const UNITS = { s: "MILLIS", ms: "MILLIS", us: "MICROS", ns: "NANOS" } as const;

export function parquetWriter(fields: readonly SheetField[]): SheetWriter<RowGroup> {
  const elements = fields.map(elementOf);
  return {
    batchRows: Number.POSITIVE_INFINITY,
    open: () => MAGIC,

    encode({ length, columns }) {
      const writer = new ByteWriter();
      const chunks = columns.map((column, index) => writeChunk(writer, stored(column, fields[index]), elements[index]));
      const size = chunks.reduce((total, { meta_data }) => total + (meta_data?.total_uncompressed_size ?? 0n), 0n);
      return {
        bytes: writer.getBytes(),
        summary: { columns: chunks, num_rows: BigInt(length), total_byte_size: size },
      };
    },

    close(batches) {
      const groups = batches.map(({ offset, summary }) => movedTo(BigInt(offset), summary));
      const writer = new ByteWriter();
      writeMetadata(writer, {
        version: 1,
        created_by: "hyperslab",
        schema: [{ name: "schema", num_children: elements.length }, ...elements],
        num_rows: groups.reduce((rows, group) => rows + group.num_rows, 0n),
        row_groups: groups,
        metadata_length: 0,
      });
      return concatBytes([writer.getBytes(), MAGIC]);
    },
  };
}

function elementOf({ name, type, nullable, unit, timezone }: SheetField): SchemaElement {
  const common = { name, repetition_type: nullable ? "OPTIONAL" : "REQUIRED" } as const;
  if (isInteger(type)) {
    const bitWidth = (8 * byteWidth(type)) as 8 | 16 | 32 | 64;
    // Not also a logical type: the library would write its width in a form that PyArrow refuses.
    const annotation = `${isSigned(type) ? "INT" : "UINT"}_${bitWidth}` as const;
    return { ...common, converted_type: annotation, type: bitWidth === 64 ? "INT64" : "INT32" };
  }
  if (type === "datetime" || type === "datetimetz") {
    const isAdjustedToUTC = timezone !== undefined;
    return { ...common, type: "INT64", logical_type: { type: "TIMESTAMP", unit: UNITS[unit], isAdjustedToUTC } };
  }
  if (type === "string" || type === "char") {
    return { ...common, type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } };
  }
  return {
    ...common,
    type: ({ bool: "BOOLEAN", binary: "BYTE_ARRAY", float: "FLOAT", double: "DOUBLE" } as const)[type],
  };
}

function stored(given: SheetColumn, { name, type, unit }: SheetField): Column {
  const { column } = given;
  if (isTextColumn(column)) return column;
  const { values, missing } = column;
  if (type.startsWith("datetime"))
    return { type: "int64", values: ticksOf(given, name, unit === "s" ? "ms" : unit), missing };
  const isShort = isInteger(type) && byteWidth(type) < 4;
  return isShort ? { type: "int32", values: new Int32Array(values as NumberValues), missing } : column;
}

function writeChunk(
  writer: ByteWriter,
  column: Column,
  { name, type = "INT64", repetition_type }: SchemaElement,
): ColumnChunk {
  const start = writer.offset;
  const length = columnLength(column);
  const pageRows = Math.ceil((length * PAGE_BYTES) / columnBytes(column));
  let saved = 0;
  let nulls = 0;
  for (let row = 0; row < length; row += pageRows) {
    const rows = sliceColumn(column, row, Math.min(length, row + pageRows));
    const count = columnLength(rows);
    const present = rows.missing?.map((code) => Number(code === 0));
    const values = present ? take(rows, rowsSet(present)) : rows;
    const page = concatBytes([...(repetition_type === "OPTIONAL" ? [levelsOf(present, count)] : []), plainOf(values)]);
    const packed = snappyCompress(page);
    writePageHeader(writer, {
      type: "DATA_PAGE",
      uncompressed_page_size: page.length,
      compressed_page_size: packed.length,
      data_page_header: {
        num_values: count,
        encoding: "PLAIN",
        definition_level_encoding: "RLE",
        repetition_level_encoding: "RLE",
      },
    });
    writer.appendBytes(packed);
    saved += page.length - packed.length;
    nulls += count - columnLength(values);
  }
  return {
    file_offset: 0n,
    meta_data: {
      type,
      encodings: ["PLAIN", "RLE"],
      path_in_schema: [name],
      codec: "SNAPPY",
      num_values: BigInt(length),
      total_uncompressed_size: BigInt(writer.offset - start + saved),
      total_compressed_size: BigInt(writer.offset - start),
      data_page_offset: BigInt(start),
      statistics: { null_count: BigInt(nulls) },
    },
  };
}

/** After their length: one run of ones, or else a bit for each row. */
function levelsOf(present: Uint8Array | undefined, count: number): Uint8Array {
  const bits = present ? packBits(present) : Uint8Array.of(1);
  const header = new ByteWriter();
  header.appendVarInt(present ? 2 * bits.length + 1 : 2 * count);
  return concatBytes([bytesOf(Uint32Array.of(header.offset + bits.length)), header.getBytes(), bits]);
}

function plainOf(column: Column): Uint8Array {
  if (isTextColumn(column)) return encodeLengthPrefixed(column);
  return column.type === "bool" ? packBits(bytesOf(column.values)) : bytesOf(column.values);
}

function movedTo(offset: bigint, group: RowGroup): RowGroup {
  const columns = group.columns.map(({ meta_data: about, ...chunk }) => ({
    ...chunk,
    meta_data: about && { ...about, data_page_offset: offset + about.data_page_offset },
  }));
  return { ...group, columns };
}
