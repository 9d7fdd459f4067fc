// The framing of Arrow IPC: a stream of messages, and in a file also a footer that lists them.

import type { RecordBatch, Schema, Version_ } from "@uwdata/flechette";
import { MessageHeader, Version } from "@uwdata/flechette/src/constants.js";
import { decodeBlocks } from "@uwdata/flechette/src/decode/block.js";
import { decodeDictionaryBatch } from "@uwdata/flechette/src/decode/dictionary-batch.js";
import { decodeRecordBatch } from "@uwdata/flechette/src/decode/record-batch.js";
import { decodeSchema } from "@uwdata/flechette/src/decode/schema.js";
import { readInt16, readInt64, readObject, readOffset, readUint8 } from "@uwdata/flechette/src/util/read.js";
import { asBuffer } from "../ascii.ts";
import { type ExactSource, reject } from "../importing/files.ts";
import { ReadAhead } from "../importing/read-ahead.ts";

export interface Message {
  readonly offset: number;
  readonly bodyOffset: number;
  readonly end: number;
  readonly schema?: Schema;
  readonly batch?: RecordBatch;
  /** If the batch holds the values of a dictionary. */
  readonly dictionary?: { readonly id: number; readonly isDelta: boolean };
}

const MAGIC = "ARROW1";
const CONTINUATION = -1;
const HEADERS_AHEAD = 64 * 1024;
/** Where the flatbuffers of a message and of a footer keep each of their fields. */
const MESSAGE = { version: 4, type: 6, content: 8, bodyLength: 10 };
const FOOTER = { version: 4, schema: 6, dictionaries: 8, batches: 10 };

/** The library takes a byte past the end for 0, and would follow a damaged length until memory ran out. */
function guarded(bytes: Uint8Array): Uint8Array {
  return new Proxy(bytes, {
    get(target, key) {
      if (key === "subarray") return (start: number, end: number) => target.subarray(start, end);
      return Reflect.get(target, key) ?? reject("its metadata is damaged");
    },
  });
}

/** The fields of the flatbuffer that leads every message. `content` is an offset in it. */
export function parseHead(head: Uint8Array) {
  const field = readObject(head, 0);
  return {
    version: field(MESSAGE.version, readInt16, Version.V1) as Version_,
    type: field(MESSAGE.type, readUint8, 0),
    content: field(MESSAGE.content, readOffset, 0),
    bodyLength: field(MESSAGE.bodyLength, readInt64, 0),
  };
}

/** Nothing at the mark that ends a stream. */
export async function messageAt(file: ExactSource, offset: number): Promise<Message | undefined> {
  const wordAt = async (at: number) => asBuffer(await file.read({ offset: at, length: 4 })).readInt32LE();
  // Before version 0.15, the length came first.
  const start = offset + ((await wordAt(offset)) === CONTINUATION ? 8 : 4);
  const length = await wordAt(start - 4);
  if (length === 0) return undefined;
  const head = guarded(await file.read({ offset: start, length }));
  const { version, type, content, bodyLength } = parseHead(head);
  const place = { offset, bodyOffset: start + length, end: start + length + bodyLength };
  if (bodyLength < 0 || place.end > file.size) reject("it is cut short");
  if (type === MessageHeader.Schema) return { ...place, schema: decodeSchema(head, content, version) };
  if (type === MessageHeader.RecordBatch) return { ...place, batch: decodeRecordBatch(head, content, version) };
  if (type !== MessageHeader.DictionaryBatch) reject("it holds something other than a table");
  const { id, isDelta, data } = decodeDictionaryBatch(head, content, version);
  return { ...place, batch: data, dictionary: { id, isDelta } };
}

export interface Contents {
  readonly schema: Schema;
  /** Each dictionary comes before the batches that use it. */
  messages(): AsyncGenerator<Message>;
}

export async function contentsOf(whole: ExactSource): Promise<Contents> {
  const file = new ReadAhead(whole, HEADERS_AHEAD);
  const start = asBuffer(await file.read({ offset: 0, length: Math.min(file.size, MAGIC.length) })).toString("latin1");
  if (start.startsWith("FEA1")) reject("it is in version 1 of Feather, which is not Arrow");
  return start === MAGIC ? contentsOfFile(file) : contentsOfStream(file);
}

async function contentsOfFile(file: ExactSource): Promise<Contents> {
  const trailerOffset = file.size - 4 - MAGIC.length;
  const trailer = asBuffer(await file.read({ offset: trailerOffset, length: 4 + MAGIC.length }));
  if (trailer.toString("latin1", 4) !== MAGIC) reject("it is cut short");
  const length = trailer.readInt32LE();
  const field = readObject(guarded(await file.read({ offset: trailerOffset - length, length })), 0);
  const version = field(FOOTER.version, readInt16, Version.V1) as Version_;
  const blocks = [...field(FOOTER.dictionaries, decodeBlocks, []), ...field(FOOTER.batches, decodeBlocks, [])];
  return {
    schema: field(FOOTER.schema, (bytes, at) => decodeSchema(bytes, at, version)) ?? reject("it has no schema"),
    async *messages() {
      for (const { offset } of blocks) yield (await messageAt(file, offset)) ?? reject("its footer is damaged");
    },
  };
}

async function contentsOfStream(file: ExactSource): Promise<Contents> {
  const first = await messageAt(file, 0);
  if (!first?.schema) return reject("it has no schema");
  return {
    schema: first.schema,
    async *messages() {
      for (let offset = first.end; offset < file.size; ) {
        const message = await messageAt(file, offset);
        if (message ? message.schema : offset + 8 < file.size) reject("more follows the end of its stream");
        if (!message) return;
        yield message;
        offset = message.end;
      }
    },
  };
}
