// The messages that say where a dataset's items are, and how they are encoded.

import type { Codec } from "../grid/codecs.ts";
import { unsupported } from "../grid/dataset.ts";
import { lengthsIn } from "../grid/shape.ts";
import { reject } from "../importing/files.ts";
import type { Hdf5Cursor } from "./file.ts";

const INDEXES = ["old tree", "single", "implicit", "fixed array", "extensible array", "tree"] as const;

export interface ChunkedLayout {
  readonly kind: "chunked";
  readonly chunk: readonly number[];
  readonly index: (typeof INDEXES)[number];
  /** Of the index, or else of the first chunk. Absent until something is written. */
  readonly address?: number;
  /** Of the only chunk, if it is filtered. */
  readonly single?: { readonly length: number; readonly skipped: number };
  /** Whether chunks that reach past the end go unfiltered. */
  readonly hasPlainEdges?: boolean;
}

export type Layout =
  | { readonly kind: "compact"; readonly items: Uint8Array }
  | { readonly kind: "contiguous"; readonly address?: number }
  | ChunkedLayout;

const [COMPACT, CONTIGUOUS, CHUNKED] = [0, 1, 2];
const INDEX_PARAMETER_BYTES = [0, 0, 0, 1, 5, 6];

export function parseLayout(message: Hdf5Cursor): Layout {
  const version = message.uint(1);
  if (version < 3) return parseFirstLayout(message);
  const kind = message.uint(1);
  if (kind === COMPACT) return { kind: "compact", items: new Uint8Array(message.bytes(message.uint(2))) };
  if (kind === CONTIGUOUS) return { kind: "contiguous", address: message.maybeAddress() };
  if (kind !== CHUNKED) unsupported("a virtual layout, which maps other datasets");
  if (version === 3) {
    const count = message.uint(1);
    const address = message.maybeAddress();
    return { kind: "chunked", chunk: chunkIn(message, count, 4), index: "old tree", address };
  }
  const [flags, count, width] = message.bytes(3);
  const chunk = chunkIn(message, count, width);
  const code = message.uint(1);
  const index = INDEXES.at(code) ?? unsupported(`the chunk index ${code}`);
  const single = index === "single" && flags & 2 ? { length: message.length(), skipped: message.uint(4) } : undefined;
  const address = message.skip(INDEX_PARAMETER_BYTES[code]).maybeAddress();
  return { kind: "chunked", chunk, index, address, single, hasPlainEdges: (flags & 1) !== 0 };
}

function parseFirstLayout(message: Hdf5Cursor): Layout {
  const [count, kind] = message.bytes(7);
  if (kind === COMPACT)
    return { kind: "compact", items: new Uint8Array(message.bytes(message.skip(4 * count).uint(4))) };
  const address = message.maybeAddress();
  if (kind === CONTIGUOUS) return { kind: "contiguous", address };
  return { kind: "chunked", chunk: chunkIn(message, count, 4), index: "old tree", address };
}

/** The last length is that of an item. */
function chunkIn(message: Hdf5Cursor, count: number, width: number): readonly number[] {
  return lengthsIn(message.list(count, () => message.uint(width)).slice(0, -1), "the shape of a chunk", 1);
}

const SHUFFLE = 2;
const FILTERS = new Map<number, Codec | string>([
  [1, { id: "zlib" }],
  [3, { id: "fletcher32" }],
  [4, "szip"],
  [5, "nbit"],
  [6, "scaleoffset"],
  [307, { id: "bz2" }],
  [32000, { id: "lzf" }],
  [32001, { id: "blosc" }],
  [32015, { id: "zstd" }],
]);

export function parseFilters(message: Hdf5Cursor): Codec[] {
  const [version, count] = message.bytes(2);
  const isOld = version === 1;
  message.skip(isOld ? 6 : 0);
  return message.list(count, () => {
    const id = message.uint(2);
    const nameBytes = isOld || id >= 256 ? message.uint(2) : 0;
    const valueCount = message.skip(2).uint(2);
    const name = nameBytes > 0 ? message.part(nameBytes).name() : `${id}`;
    const values = message.part(4 * valueCount, isOld ? 8 : 1);
    if (id === SHUFFLE) return { id: "shuffle", size: values.uint(4) };
    const filter = FILTERS.get(id) ?? name;
    return typeof filter === "string" ? unsupported(`the filter '${filter}'`) : filter;
  });
}

/** The item that stands where nothing was written, unless that is all zeros. */
export function parseFill(message: Hdf5Cursor, itemSize: number): Uint8Array | undefined {
  const version = message.uint(1);
  const isDefined = version >= 3 ? message.uint(1) & 32 : message.skip(2).uint(1);
  const size = isDefined ? message.uint(4) : 0;
  if (size === 0) return undefined;
  return size === itemSize ? message.bytes(size) : reject("a fill value has the wrong size");
}
