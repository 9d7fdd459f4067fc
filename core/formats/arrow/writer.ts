import type { DataType, IntBitWidth, Schema, TimeUnit_ } from "@uwdata/flechette";
import { EOS, MAGIC } from "@uwdata/flechette/src/constants.js";
import { binary, bool, field, float32, float64, int, timestamp, utf8 } from "@uwdata/flechette/src/data-types.js";
import { Builder } from "@uwdata/flechette/src/encode/builder.js";
import { encodeIPC } from "@uwdata/flechette/src/encode/encode-ipc.js";
import { writeFooter } from "@uwdata/flechette/src/encode/footer.js";
import { MemorySink } from "@uwdata/flechette/src/encode/sink.js";
import { bytesOf, isTextColumn } from "../../model/column.ts";
import { concatBytes } from "../../model/columns/moves.ts";
import { byteWidth, isInteger, isSigned } from "../../model/types.ts";
import { NO_BYTES } from "../ascii.ts";
import { packBits } from "../tables/columnar/bits.ts";
import { type SheetColumn, type SheetField, type SheetWriter, ticksOf } from "../tables/sheet.ts";
import { TIME_UNITS } from "./fields.ts";

interface Lengths {
  readonly metadataLength: number;
  readonly bodyLength: number;
}

const padded = (length: number): number => 8 * Math.ceil(length / 8);

/** A stream, or with the flag `file` the same between a file's magic number and footer. */
export function arrowWriter(
  fields: readonly SheetField[],
  flags: ReadonlySet<string>,
  layout?: string,
): SheetWriter<Lengths> {
  const schema: Schema = {
    fields: fields.map((own) => field(own.name, typeOf(own), own.nullable)),
    metadata: layout === undefined ? undefined : new Map([["hyperslab", layout]]),
  };
  const isFile = flags.has("file");
  return {
    open: () => concatBytes([isFile ? Uint8Array.of(...MAGIC, 0, 0) : NO_BYTES, messagesOf({ schema })]),

    encode({ length, columns }) {
      const buffers = columns.flatMap((column, index) => buffersOf(column, fields[index]));
      let bodyLength = 0;
      const regions = buffers.map((buffer) => {
        const offset = bodyLength;
        bodyLength += padded(buffer.length);
        return { offset, length: buffer.length };
      });
      const nodes = columns.map(({ column }) => ({ length, nullCount: countNulls(column.missing) }));
      const bytes = messagesOf({ records: [{ nodes, regions, buffers, variadic: [], byteLength: bodyLength }] });
      return { bytes, summary: { metadataLength: bytes.length - bodyLength, bodyLength } };
    },

    close(batches) {
      if (!isFile) return EOS;
      const sink = new MemorySink();
      const blocks = batches.map(({ offset, summary }) => ({ offset, ...summary }));
      writeFooter(new Builder(sink), schema, [], blocks, null);
      return sink.finish();
    },
  };
}

/** Without the mark that ends a stream. */
function messagesOf(data: object): Uint8Array {
  const sink = new MemorySink();
  encodeIPC(data, { sink });
  return sink.finish().subarray(0, -EOS.length);
}

function typeOf({ type, unit, timezone }: SheetField): DataType {
  if (isInteger(type)) return int((8 * byteWidth(type)) as IntBitWidth, isSigned(type));
  if (type === "datetime" || type === "datetimetz") return timestamp(TIME_UNITS.indexOf(unit) as TimeUnit_, timezone);
  return { bool, char: utf8, string: utf8, binary, float: float32, double: float64 }[type]();
}

function countNulls(missing: Uint8Array = NO_BYTES): number {
  let count = 0;
  for (let row = 0; row < missing.length; row++) count += Number(missing[row] !== 0);
  return count;
}

function buffersOf(given: SheetColumn, { name, type, unit }: SheetField): Uint8Array[] {
  const { column } = given;
  const validity = column.missing ? packBits(column.missing, 1) : NO_BYTES;
  if (isTextColumn(column)) {
    const { offsets, bytes } = column;
    const first = offsets[0];
    const last = offsets[offsets.length - 1];
    return [
      validity,
      bytesOf(first === 0 ? offsets : offsets.map((offset) => offset - first)),
      bytes.subarray(first, last),
    ];
  }
  if (type === "bool") return [validity, packBits(bytesOf(column.values))];
  return [validity, bytesOf(type.startsWith("datetime") ? ticksOf(given, name, unit) : column.values)];
}
