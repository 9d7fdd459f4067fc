// Zarr 2 and 3, with the codecs and types that HDF5 and NumPy need anyway. zarrita has no types for times, records or
// complex numbers, drops CRC32C checksums unchecked, and decodes Blosc with numcodecs, which does not report damage.

import { Buffer } from "node:buffer";
import { isJsonList, type Json, type JsonObject } from "../../model/json.ts";
import type { Properties } from "../../model/metadata.ts";
import { checkChunkSize, chunksIn, joinChunks } from "../grid/chunks.ts";
import { type Item, orReason, plainItem, type Stored, stemOf, unsupported, type Variable } from "../grid/dataset.ts";
import { gridImporter } from "../grid/importer.ts";
import { lengthsIn } from "../grid/shape.ts";
import { reject } from "../importing/files.ts";
import { inParallel } from "../importing/parallel.ts";
import { itemOfDtype } from "../npy/dtype.ts";
import { decodeChunk, readShard } from "./chunks.ts";
import { dtypeOfName, dtypeOfV3, withFillValue } from "./data-types.ts";
import { readHierarchy, type ZarrNode } from "./hierarchy.ts";
import { chunkKey, type KeyStyle } from "./keys.ts";
import { innermost, type Pipeline, pipelineOf, pipelineOfV2, stepIn } from "./pipeline.ts";

interface ZarrStorage {
  readonly folder: string;
  readonly keys: KeyStyle;
  readonly pipeline: Pipeline;
}

export const ZARR = gridImporter<ZarrStorage>({
  async open(root, files) {
    const nodes = await readHierarchy(root, files);
    const variables = await Promise.all(
      nodes.flatMap((node) => (node.array ? [variableOf(root, node, node.array)] : [])),
    );
    const groups = nodes.filter(({ array }) => !array).map(({ path, attributes }) => [path, attributes] as const);
    return { variables, groups: new Map([["", {}], ...groups]) };
  },

  async read({ item, storage: { folder, keys, pipeline } }, fields, box, files) {
    const wanted = { box, fields, itemSize: item.size };
    const { serial, codecs } = pipeline;
    const parts = await inParallel(chunksIn(box, pipeline.shape), async (chunk) => {
      const path = `${folder}/${chunkKey(keys, chunk.place)}`;
      return files.decoding(path, "a chunk of Zarr", async () => {
        if (typeof serial === "object" && codecs.length === 0) {
          const size = await files.sizeOf(path);
          return size === undefined ? [] : readShard(await files.open(path, size), serial, chunk.box, wanted);
        }
        const bytes = await files.find(path);
        return bytes ? decodeChunk(bytes, pipeline, chunk.box, wanted) : [];
      });
    });
    return joinChunks(parts.flat(), fields, box);
  },
});

async function variableOf(root: string, node: ZarrNode, array: JsonObject): Promise<Variable<ZarrStorage>> {
  const { path, version } = node;
  const { _ARRAY_DIMENSIONS: older, ...attributes } = node.attributes;
  const names = array.dimension_names ?? older;
  const shape = lengthsIn(array.shape, "a shape");
  const contents = await orReason(() => storedOf(path === "" ? root : `${root}/${path}`, shape, array, version));
  const stored = typeof contents === "string" ? undefined : contents;
  return {
    group: path.slice(0, Math.max(0, path.lastIndexOf("/"))),
    name: path === "" ? stemOf(root, ".zarr") : path.slice(path.lastIndexOf("/") + 1),
    shape,
    dimensions: isJsonList(names) ? names.map((name) => (typeof name === "string" ? name : undefined)) : undefined,
    properties: stored ? withNullMarker(attributes, stored.item, version === 2 && older !== undefined) : attributes,
    chunk: stored && innermost(stored.storage.pipeline).shape,
    contents,
  };
}

/**
 * A fill value is a real value, often 0, unless it is NaN. But in version 2 xarray keeps `_FillValue` there, and in
 * version 3 it writes a floating-point one in base64.
 */
function withNullMarker(attributes: Properties, { fields }: Item, isFromXarray: boolean): Properties {
  const [{ fill, element }] = fields;
  const { _FillValue: marker } = attributes;
  if (typeof marker === "string" && element.kind === "float") {
    const bytes = Buffer.from(marker, "base64");
    return { ...attributes, _FillValue: bytes.length === 8 ? bytes.readDoubleLE() : Number(marker) };
  }
  const marksNulls = fields.length === 1 && fill !== undefined && (Number.isNaN(fill) || (isFromXarray && fill !== ""));
  return marksNulls ? { _FillValue: fill, ...attributes } : attributes;
}

function storedOf(folder: string, shape: readonly number[], array: JsonObject, version: 2 | 3): Stored<ZarrStorage> {
  const { pipeline, keys } = version === 3 ? encodingOfV3(array) : encodingOfV2(array);
  if (pipeline.shape.length !== shape.length) reject("an array and its chunks differ in rank");
  if (keys.separator !== "." && keys.separator !== "/") reject("an array has an unknown separator");
  const { serial, isBigEndian, shape: chunk } = innermost(pipeline);
  const dtype = (): Json | undefined =>
    version === 3 ? dtypeOfV3(array.data_type, isBigEndian ? ">" : "<") : array.dtype;
  const item =
    serial === "items"
      ? itemOfDtype(dtype())
      : plainItem({ kind: serial === "vlen-bytes" ? "binary" : "heap", size: 0 });
  checkChunkSize(chunk, Math.max(1, item.size));
  return { shape, item: withFillValue(item, array.fill_value), storage: { folder, keys, pipeline } };
}

function encodingOfV2(array: JsonObject): Omit<ZarrStorage, "folder"> {
  return {
    pipeline: pipelineOfV2(array),
    keys: { hasPrefix: false, separator: String(array.dimension_separator ?? ".") },
  };
}

function encodingOfV3(array: JsonObject): Omit<ZarrStorage, "folder"> {
  const [grid, naming] = [stepIn(array.chunk_grid), stepIn(array.chunk_key_encoding)];
  if (grid.name !== "regular") unsupported(`the chunk grid '${grid.name}'`);
  if (naming.name !== "default" && naming.name !== "v2") unsupported(`the chunk keys '${naming.name}'`);
  const [transformer] = isJsonList(array.storage_transformers) ? array.storage_transformers : [];
  if (transformer) unsupported(`the storage transformer '${stepIn(transformer).name}'`);
  const chunk = lengthsIn(grid.settings.chunk_shape, "the shape of a chunk", 1);
  const hasPrefix = naming.name === "default";
  return {
    pipeline: pipelineOf(chunk, array.codecs, dtypeOfName(String(array.data_type), "<")),
    keys: { hasPrefix, separator: String(naming.settings.separator ?? (hasPrefix ? "/" : ".")) },
  };
}
