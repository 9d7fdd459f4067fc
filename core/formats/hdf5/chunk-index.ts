// Finding a chunk in the file. Which index a dataset has depends on the writer's age, and on how it may grow.

import { product, stridesOf } from "../../model/box.ts";
import type { ByteRange } from "../../ports.ts";
import { countWhile, RecordTree, readOldNode } from "./btrees.ts";
import { extensibleArrayEntry, fixedArrayEntry } from "./entry-arrays.ts";
import type { Hdf5Cursor, Hdf5File } from "./file.ts";
import type { ChunkedLayout } from "./layout.ts";

/** Its offset is an address. */
export interface StoredChunk extends ByteRange {
  /** A bit for each filter that was not applied to it. */
  readonly skipped: number;
}

export interface ChunkedDataset {
  readonly layout: ChunkedLayout;
  readonly limits: readonly number[];
  /** Of a chunk before its filters. */
  readonly chunkBytes: number;
}

/** Nothing if the chunk was never written. */
export async function findChunk(
  file: Hdf5File,
  dataset: ChunkedDataset,
  place: readonly number[],
): Promise<StoredChunk | undefined> {
  const { layout, limits, chunkBytes } = dataset;
  const { address, chunk } = layout;
  if (address === undefined) return undefined;
  const counts = limits.map((limit, axis) => Math.ceil(limit / chunk[axis]));
  const plain = { length: chunkBytes, skipped: 0 };
  const parse = (entry: Hdf5Cursor | undefined): StoredChunk | undefined => {
    const offset = entry?.maybeAddress();
    if (!entry || offset === undefined) return undefined;
    return entry.remaining === 0
      ? { offset, ...plain }
      : { offset, length: entry.uint(entry.remaining - 4), skipped: entry.uint(4) };
  };
  switch (layout.index) {
    case "old tree":
      return searchOldTree(
        file,
        address,
        place.map((at, axis) => at * chunk[axis]),
      );
    case "single":
      return { offset: address, ...(layout.single ?? plain) };
    case "implicit":
      return { offset: address + numberOf(place, counts) * chunkBytes, ...plain };
    case "fixed array":
      return parse(await fixedArrayEntry(file, address, numberOf(place, counts)));
    case "extensible array": {
      const open = Math.max(0, counts.indexOf(Number.POSITIVE_INFINITY));
      const others = counts.toSpliced(open, 1);
      const number = place[open] * product(others) + numberOf(place.toSpliced(open, 1), others);
      return parse(await extensibleArrayEntry(file, address, number));
    }
    case "tree": {
      const tree = await RecordTree.open(file, address);
      const entryBytes = tree.recordBytes - 8 * place.length;
      const record = await tree.find((each) =>
        compare(
          each.skip(entryBytes).list(place.length, () => each.uint(8)),
          place,
        ),
      );
      return parse(record?.part(entryBytes));
    }
  }
}

function numberOf(place: readonly number[], counts: readonly number[]): number {
  return stridesOf(counts).reduce((number, stride, axis) => number + stride * place[axis], 0);
}

function compare(a: readonly number[], b: readonly number[]): number {
  const axis = b.findIndex((at, each) => at !== a[each]);
  return axis < 0 ? 0 : a[axis] - b[axis];
}

async function searchOldTree(
  file: Hdf5File,
  root: number,
  corner: readonly number[],
): Promise<StoredChunk | undefined> {
  const keys = {
    bytes: 16 + 8 * corner.length,
    read: (key: Hdf5Cursor) => ({
      length: key.uint(4),
      skipped: key.uint(4),
      corner: key.list(corner.length, () => key.uint(8)),
    }),
  };
  let address = root;
  let parentLevel = Number.POSITIVE_INFINITY;
  for (;;) {
    const { level, entries } = await readOldNode(file, address, parentLevel, keys);
    const reached = countWhile(entries, ({ key }) => compare(key.corner, corner) <= 0);
    if (reached === 0) return undefined;
    const { key, child } = entries[reached - 1];
    if (level === 0) {
      const isFound = compare(key.corner, corner) === 0;
      return isFound ? { offset: child, length: key.length, skipped: key.skipped } : undefined;
    }
    address = child;
    parentLevel = level;
  }
}
