import { chunksIn } from "../../formats/grid/chunks.ts";
import { inParallel } from "../../formats/importing/parallel.ts";
import type { ZarrVersion } from "../../formats/zarr/documents.ts";
import { encodeFile, filledChunks } from "../../formats/zarr/encoder.ts";
import type { ZarrVariable } from "../../formats/zarr/variables.ts";
import { fail } from "../../model/errors.ts";
import type { Share } from "../../plan/batches.ts";
import { clip } from "../../plan/primitives/clip.ts";
import { shared } from "../../plan/primitives/shared.ts";
import type { ObjectStore } from "../../ports.ts";
import { collect } from "../ahead.ts";
import { arrange } from "../exchange/rearrange.ts";
import type { Scheduler } from "../scheduler.ts";
import type { Workspace } from "../workspace.ts";
import type { Export, Exporter } from "./index.ts";
import { rectangleOf } from "./survey.ts";
import { keyOf, ZarrGroup, type ZarrStyle } from "./zarr-group.ts";

const ROOT_FILES = ["zarr.json", ".zgroup", ".zarray"];
const STORE_FILE = /(^|\/)(zarr\.json|\.z(group|array|attrs|metadata)|c|(c\.)?[\d.]+)$/;

export const ZARR_EXPORTER: Exporter = {
  /** One file of the store, which is how it is served. If there is no such file, there are no bytes. */
  async *stream(request, scheduler) {
    const { key, ...style } = optionsOf(request);
    if (key === undefined)
      fail("argument", "A Zarr store is a folder, not one result. Use save, or the route /v1/zarr/");
    const group = new ZarrGroup(await rectangleOf(request, scheduler), style, scheduler);
    const [, name, file = ""] = /^(?:([^/]*)\/)?(.*)$/s.exec(key) ?? [];
    const index = group.names.indexOf(name);
    const wanted = name === undefined ? [...group.names.keys()] : index < 0 ? [] : [index];
    const { variables, plan } = await group.attributes(wanted);
    const chunked = variables.map((variable) => ({ ...variable, ...group.chunking() }));
    if (index < 0 || !/\d$/.test(file)) {
      const make = group.smallFiles(chunked).get(key);
      if (make) yield await make();
      return;
    }
    const box = chunkAt(chunked[0], key, style.version);
    if (!box) return;
    const cells = await scheduler.resolve(clip(plan, box));
    const orders = scheduler.orders(cells, [[{ box, cells: 0 }]], () => ({
      variables: chunked,
      version: style.version,
    }));
    yield* (await scheduler.tasks.all("encodeZarr", orders)).flat();
  },

  async save(request, path, files, scheduler) {
    const { key, ...style } = optionsOf(request);
    if (key !== undefined) fail("argument", "save writes a whole Zarr store, and takes no key");
    const folder = path.replace(/\/*$/, "/");
    const old = await keysIn(folder, files);
    if (old.length > 0 && !ROOT_FILES.some((name) => old.includes(folder + name))) {
      fail("conflict", `The folder '${path}' has files in it, and is not a Zarr store that could be replaced`);
    }
    // The old store goes only once all cells are computed, since the query may fail, or read that very store.
    const isSafe = old.length === 0 || request.plan.kind === "stored";
    const { write } = await prepare(isSafe ? request : { ...request, plan: shared(request.plan) }, style, scheduler);
    await clear(folder, old, files);
    try {
      await write(folder, files);
    } catch (error) {
      await clear(folder, await keysIn(folder, files), files);
      throw error;
    }
  },
};

function optionsOf({ options }: Export): ZarrStyle & { key?: string } {
  const [, list, key] = /^(.*?),?(?:key=(.*))?$/s.exec(options) ?? [];
  const words = list.toLowerCase().split(",").filter(Boolean);
  const odd = words.find((word) => !["v2", "v3", "sharded"].includes(word));
  if (odd) fail("argument", `The format 'zarr' has no option '${odd}'. It has v2, v3 and sharded`);
  const style = { version: words.includes("v2") ? 2 : 3, isSharded: words.includes("sharded") } as const;
  return style.version === 2 && style.isSharded ? fail("argument", "Only Zarr 3 has shards") : { ...style, key };
}

function chunkAt(variable: ZarrVariable, key: string, version: ZarrVersion) {
  const { shape, chunk } = variable;
  const place = (key.slice(variable.name.length).match(/\d+/g) ?? []).map(Number);
  const isInside = place.length === shape.length && place.every((number, axis) => number * chunk[axis] < shape[axis]);
  if (!isInside || keyOf(variable, place, version) !== key) return undefined;
  const corner = place.map((number, axis) => BigInt(number * chunk[axis]));
  return chunksIn({ low: corner, high: corner }, chunk)[0].box;
}

async function keysIn(folder: string, files: ObjectStore): Promise<string[]> {
  return (await collect(files.list(folder))).map(({ key }) => key);
}

/** The root goes first, so that no reader takes the rest for a whole store. What is not Zarr's stays. */
async function clear(folder: string, keys: readonly string[], files: ObjectStore): Promise<void> {
  const own = keys.filter((key) => STORE_FILE.test(key.slice(folder.length)));
  const isRoot = (key: string): boolean => !key.includes("/", folder.length);
  await files.delete(own.filter(isRoot));
  await files.delete(own.filter((key) => !isRoot(key)));
}

/** Does all that may refuse the array. */
async function prepare(request: Export, style: ZarrStyle, scheduler: Scheduler) {
  const group = new ZarrGroup(await rectangleOf(request, scheduler), style, scheduler);
  const attributes = await group.attributes([...group.names.keys()]);
  const cells = await scheduler.resolve(attributes.plan);
  // A file is no larger than a block, so no cut between tasks runs through one.
  const chunking = group.chunking(scheduler.blockCells(cells));
  const variables = attributes.variables.map((variable) => ({ ...variable, ...chunking }));
  const grid = chunking.chunk.map((length) => ({ origin: 0n, length: BigInt(length) }));
  const { plan, batches } = await arrange(cells, { grid }, scheduler);
  async function write(folder: string, files: ObjectStore): Promise<void> {
    await scheduler.tasks.all(
      "encodeZarr",
      scheduler.orders(plan, batches, () => ({ variables, version: style.version, folder })),
    );
    const small = [...group.smallFiles(variables)];
    // The file that makes the folder a store goes last, once all others are there.
    for (const some of [small.slice(0, -1), small.slice(-1)]) {
      await inParallel(some, async ([key, make]) => files.putStream(folder + key, [await make()]));
    }
  }
  return { write };
}

export interface ZarrEncoding extends Share {
  /** One for each column, all with the same chunks. */
  readonly variables: readonly ZarrVariable[];
  readonly version: ZarrVersion;
  /** Where to write the files. Without it, they are the reply. */
  readonly folder?: string;
}

export async function encodeZarr(
  { plan, boxes, variables, version, folder }: ZarrEncoding,
  workspace: Workspace,
): Promise<Uint8Array[]> {
  const reply: Uint8Array[] = [];
  for (const box of boxes) {
    const chunks = [...filledChunks(await workspace.read(plan, box), variables[0].chunk)];
    const pairs = chunks.flatMap((chunk) => variables.map((variable, index) => ({ chunk, variable, index })));
    await inParallel(pairs, async ({ chunk, variable, index }) => {
      workspace.signal?.throwIfAborted();
      const bytes = await encodeFile(variable, chunk, index);
      if (folder === undefined) reply.push(bytes);
      else await workspace.stores.files.putStream(folder + keyOf(variable, chunk.place, version), [bytes]);
    });
  }
  return reply;
}
