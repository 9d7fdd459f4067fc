// Where a dataset's items are, and reading a box of them.

import { type Box, product } from "../../model/box.ts";
import { boxOfShape } from "../../model/boxes/grid.ts";
import { type Column, scalarAt } from "../../model/column.ts";
import { isMissing } from "../../model/types.ts";
import { checkChunkBytes, checkChunkSize, chunksIn, joinChunks, mapRanges, partOfChunk } from "../grid/chunks.ts";
import { type Codec, decodeBytes } from "../grid/codecs.ts";
import { type Field, type Item, type Stored, unsupported } from "../grid/dataset.ts";
import { readStrided, rowMajor } from "../grid/strided.ts";
import { cutShort, type ImportFiles, reject } from "../importing/files.ts";
import { inParallel } from "../importing/parallel.ts";
import { findChunk } from "./chunk-index.ts";
import { Hdf5File, type Superblock } from "./file.ts";
import { resolvedColumn } from "./heaps.ts";
import { type Layout, parseFill, parseFilters, parseLayout } from "./layout.ts";
import type { Hdf5Object } from "./objects.ts";
import { type Dataspace, parseDatatype } from "./types.ts";

export interface Hdf5Storage {
  readonly path: string;
  readonly size: number;
  readonly superblock: Superblock;
  readonly layout: Layout;
  readonly limits: readonly number[];
  readonly codecs: readonly Codec[];
}

export async function storedOf(dataset: Hdf5Object, { shape, limits }: Dataspace): Promise<Stored<Hdf5Storage>> {
  const { source, superblock } = dataset.file;
  if (dataset.has("externalFiles")) unsupported("its values in other files");
  const item = await withFill(dataset, parseDatatype(await dataset.get("datatype")));
  const layout = parseLayout(await dataset.get("layout"));
  const bytes = product(shape) * item.size;
  if (layout.kind === "chunked") {
    if (layout.chunk.length !== shape.length) reject("a dataset and its chunks differ in rank");
    checkChunkSize(layout.chunk, item.size);
  } else if (layout.kind === "compact") checkChunkBytes(layout.items, bytes);
  else if (layout.address !== undefined && layout.address + bytes > source.size)
    cutShort(source.path, layout.address + bytes);
  if (shape.some((length, axis) => length > limits[axis])) reject("a dataset is larger than it may be");
  const filters = await dataset.find("filters");
  const codecs = filters ? parseFilters(filters) : [];
  return { shape, item, storage: { path: source.path, size: source.size, superblock, layout, limits, codecs } };
}

async function withFill(dataset: Hdf5Object, item: Item): Promise<Item> {
  const message = await dataset.find("fill");
  const bytes = message && parseFill(message, item.size);
  if (!bytes) return item;
  const fields = await inParallel(item.fields, async (field) => {
    const fill = scalarAt(await resolvedColumn(dataset.file, bytes, item.size, field), 0);
    return isMissing(fill) ? field : { ...field, fill };
  });
  return { ...item, fields };
}

export async function readBox(
  { shape, item, storage }: Stored<Hdf5Storage>,
  fields: readonly Field[],
  box: Box,
  files: ImportFiles,
): Promise<readonly Column[]> {
  const { layout, limits, codecs, superblock } = storage;
  const source = await files.open(storage.path, storage.size);
  const file = new Hdf5File(source, superblock);
  const columnsOf = (items: Uint8Array) => inParallel(fields, (field) => resolvedColumn(file, items, item.size, field));
  if (layout.kind === "compact") return partOfChunk(boxOfShape(shape), await columnsOf(layout.items), box).columns;
  if (layout.address === undefined) return joinChunks([], fields, box);
  if (layout.kind === "contiguous") {
    return columnsOf(await readStrided(source, rowMajor(superblock.base + layout.address, shape, item.size), box));
  }
  const chunkBytes = product(layout.chunk) * item.size;
  const found = await inParallel(chunksIn(box, layout.chunk), async (chunk) => {
    const stored = await findChunk(file, { layout, limits, chunkBytes }, chunk.place);
    return stored ? [{ ...stored, offset: superblock.base + stored.offset, box: chunk.box }] : [];
  });
  const parts = await mapRanges(source, found.flat(), async (bytes, chunk) => {
    const isPlain = layout.hasPlainEdges && chunk.box.high.some((high, axis) => high >= shape[axis]);
    const applied = codecs.filter((_, bit) => !isPlain && !((chunk.skipped >>> bit) & 1));
    const items = await decodeBytes(bytes, applied, chunkBytes);
    checkChunkBytes(items, chunkBytes);
    return partOfChunk(chunk.box, await columnsOf(items), box);
  });
  return joinChunks(parts, fields, box);
}
