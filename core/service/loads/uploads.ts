// What a path under `incoming/` stands for, and what is there now.

import { createHash } from "node:crypto";
import { sha256 } from "../../catalog/keys.ts";
import { collect } from "../../execute/ahead.ts";
import { toErrorData } from "../../model/errors.ts";
import { isPart } from "../../operators/files/parts.ts";
import type { ObjectInfo, ObjectStore } from "../../ports.ts";
import { checkPath, INCOMING } from "../access/file-area.ts";

/** A Zarr store is many files. This one, put in its folder last, says that they are all there. */
export const COMPLETE = "_SUCCESS";

const STORE = /^[^/]+\/[^/]+\/.*?\.zarr(?=\/)/i;
const HASHED_BYTES = 8 * 2 ** 20;

/** One thing to load: a file, or the folder of a Zarr store. */
export interface Upload {
  readonly path: string;
  readonly array: string;
}

/** An upload as it is at one moment. */
export interface Edition {
  readonly files: readonly ObjectInfo[];
  readonly tag: string;
  readonly bytes: number;
  readonly uploaded: number;
}

/** The folder of the Zarr store that a file is in. */
export function storeOf(path: string): string | undefined {
  return STORE.exec(path)?.[0];
}

/** What the arrival of a file completes. Other programs keep their notes under names that start with `.` or `_`. */
export function uploadAt(file: string): Upload | undefined {
  if (!file.startsWith(INCOMING) || file.endsWith("/") || isPart(file)) return undefined;
  const path = storeOf(file) ?? file;
  const [first, ...rest] = path.slice(INCOMING.length).split("/");
  const isNote = (rest.length > 0 ? rest : [first]).some((name) => /^[._](?!\.?$)|^_/.test(name));
  if (isNote || (path !== file && file !== `${path}/${COMPLETE}`)) return undefined;
  return { path, array: rest.length > 0 ? first : "" };
}

/** Why no query could load it, whatever it holds. S3 takes keys that the file area would not. */
export function flawOf({ path, array }: Upload): string | undefined {
  try {
    checkPath(path);
  } catch (error) {
    return toErrorData(error).message;
  }
  if (/\/\.?\//.test(path) || path.endsWith("/.")) return `The path '${path}' has a part that is empty or '.'`;
  return array === "" ? `The file belongs in a folder that is named for its array: '${INCOMING}ARRAY/'` : undefined;
}

/** Nothing if it is gone, or is a store that is still arriving. */
export async function editionOf(path: string, files: ObjectStore): Promise<Edition | undefined> {
  const file = await files.stat(path);
  if (file) return { files: [file], tag: tagOf(file), bytes: file.size, uploaded: file.modified };
  const all = storeOf(`${path}/`) === path ? await collect(files.list(`${path}/`)) : [];
  const marker = all.find(({ key }) => key === `${path}/${COMPLETE}`);
  if (!marker || all.some(({ modified }) => modified > marker.modified)) return undefined;
  const members = all.filter((member) => member !== marker && !member.key.endsWith("/"));
  const bytes = members.reduce((total, { size }) => total + size, 0);
  const tag = sha256(JSON.stringify(members.map((member) => [member.key, tagOf(member)])));
  return { files: members, tag, bytes, uploaded: marker.modified };
}

/** A digest that is the same for the same bytes. It fails with `conflict` or `not-found` if the edition has gone. */
export async function digestOf(edition: Edition, files: ObjectStore): Promise<string> {
  const hash = createHash("sha256");
  for (const { key, size, tag } of edition.files) {
    hash.update(JSON.stringify([key, size]));
    for (let offset = 0; offset < size; offset += HASHED_BYTES) {
      hash.update(await files.get(key, { offset, length: HASHED_BYTES, tag }));
    }
  }
  return hash.digest("hex");
}

function tagOf({ key, tag }: ObjectInfo): string {
  if (tag === undefined) throw new Error(`The store gave no tag for '${key}'`);
  return tag;
}
