// Finding the groups and arrays of a Zarr store, of either version.

import { isJsonObject, type Json, type JsonObject, parseObject } from "../../model/json.ts";
import { asBuffer } from "../ascii.ts";
import { type ImportFiles, reject } from "../importing/files.ts";
import { inParallel } from "../importing/parallel.ts";

export interface ZarrNode {
  /** From the store's root, for which it is empty. */
  readonly path: string;
  readonly version: 2 | 3;
  /** Absent for a group. */
  readonly array?: JsonObject;
  readonly attributes: JsonObject;
}

const NODE_FILE = /(?:^|\/)(?:zarr\.json|\.zarray|\.zgroup)$/;
const MOST_DOCUMENT_BYTES = 2 ** 26;

export const objectIn = (json: Json | undefined): JsonObject => (isJsonObject(json) ? json : {});

/** The root comes first. */
export async function readHierarchy(root: string, files: ImportFiles): Promise<ZarrNode[]> {
  async function read(folder: string, name: string): Promise<JsonObject | undefined> {
    const key = folder === "" ? name : `${folder}/${name}`;
    const bytes = await files.find(`${root}/${key}`, { offset: 0, length: MOST_DOCUMENT_BYTES });
    return bytes && (parseObject(asBuffer(bytes).toString()) ?? reject(`its '${key}' is not a JSON object`));
  }

  async function nodeAt(path: string, version: 2 | 3): Promise<ZarrNode[]> {
    const document = await read(path, version === 3 ? "zarr.json" : ".zarray");
    if (version === 2) return [{ path, version, array: document, attributes: objectIn(await read(path, ".zattrs")) }];
    if (!document) return [];
    if (document.zarr_format !== 3) reject(`it has the unknown version ${document.zarr_format}`);
    return [
      {
        path,
        version,
        array: document.node_type === "array" ? document : undefined,
        attributes: objectIn(document.attributes),
      },
    ];
  }

  const newer = await read("", "zarr.json");
  const version = newer ? 3 : 2;
  const [top] = await nodeAt("", version);
  if (top.array) return [top];
  if (!newer && !(await read("", ".zgroup"))) reject("it is not a folder with a zarr.json, a .zgroup or a .zarray");
  // Consolidated metadata may be stale, so it serves only to save a listing of every chunk.
  const listed = Object.keys(
    objectIn(objectIn(newer ? newer.consolidated_metadata : await read("", ".zmetadata")).metadata),
  );
  const keys =
    listed.length > 0
      ? listed.map((key) => (newer ? `${key}/zarr.json` : key))
      : (await files.list(`${root}/`, (key) => NODE_FILE.test(key))).map((key) => key.slice(root.length + 1));
  const paths = new Set(keys.filter((key) => NODE_FILE.test(key)).map((key) => key.replace(NODE_FILE, "")));
  paths.delete("");
  for (const path of paths) if (path.split("/").includes("..")) reject(`its member '${path}' lies outside it`);
  return [top, ...(await inParallel([...paths], (path) => nodeAt(path, version))).flat()];
}
