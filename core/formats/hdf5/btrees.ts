// The two kinds of B-tree, which index the members of groups, attributes, and chunks.

import { reject } from "../importing/files.ts";
import { bytesFor, type Hdf5Cursor, type Hdf5File, HEADER_BYTES } from "./file.ts";

export interface OldNode<Key> {
  /** 0 for a node whose children are not nodes. */
  readonly level: number;
  readonly entries: readonly { readonly key: Key; readonly child: number }[];
}

/** A node of a version 1 tree. It must lie below its parent, which keeps a damaged tree from leading in circles. */
export async function readOldNode<Key>(
  file: Hdf5File,
  address: number,
  parentLevel: number,
  keys: { readonly bytes: number; read(cursor: Hdf5Cursor): Key },
): Promise<OldNode<Key>> {
  const node = await file.once(`node ${address}`, async () => {
    const { addressBytes } = file.superblock;
    const start = (await file.at(address, 8)).expect("TREE").skip(1);
    const level = start.uint(1);
    const count = start.uint(2);
    const body = await file.at(address + 8 + 2 * addressBytes, count * (keys.bytes + addressBytes));
    return {
      level,
      entries: body.list(count, () => ({ key: keys.read(body.part(keys.bytes)), child: body.address() })),
    };
  });
  return node.level < parentLevel ? node : reject("a tree in it is damaged");
}

interface Pointer {
  readonly address: number;
  readonly count: number;
  readonly depth: number;
}

/** A signature, a version, a type and a checksum. */
const NODE_OVERHEAD = 10;
const MOST_DEPTH = 32;

/** A version 2 tree of records of one size. */
export class RecordTree {
  readonly recordBytes: number;
  private readonly file: Hdf5File;
  private readonly nodeBytes: number;
  private readonly root?: Pointer;
  private readonly countBytes: number;
  /** By depth, the bytes in which a parent counts all the records under such a node. */
  private readonly totalBytes = [0];

  static open(file: Hdf5File, address: number): Promise<RecordTree> {
    return file.once(`tree ${address}`, async () => new RecordTree(file, await file.at(address, HEADER_BYTES)));
  }

  private constructor(file: Hdf5File, header: Hdf5Cursor) {
    this.file = file;
    this.nodeBytes = header.expect("BTHD").skip(2).uint(4);
    this.recordBytes = header.uint(2);
    const depth = header.uint(2);
    const address = header.skip(2).maybeAddress();
    const count = header.uint(2);
    header.skip(file.superblock.lengthBytes).verify();
    if (depth > MOST_DEPTH || this.recordBytes === 0) reject("a tree in it is damaged");
    this.root = address === undefined ? undefined : { address, count, depth };
    let most = Math.floor((this.nodeBytes - NODE_OVERHEAD) / this.recordBytes);
    this.countBytes = bytesFor(most);
    for (let level = 1; level <= depth; level++) {
      const pointer = file.superblock.addressBytes + this.countBytes + this.totalBytes[level - 1];
      const own = Math.floor((this.nodeBytes - NODE_OVERHEAD - pointer) / (this.recordBytes + pointer));
      most = (own + 1) * most + own;
      this.totalBytes.push(bytesFor(most));
    }
  }

  /** In no particular order. */
  async all(): Promise<Hdf5Cursor[]> {
    const found: Uint8Array[][] = [];
    const pointers = new Map(this.root && [[this.root.address, this.root]]);
    for (const pointer of pointers.values()) {
      const { records, children } = await this.node(pointer);
      found.push(records);
      for (const child of children) pointers.set(child.address, child);
    }
    return found.flat().map((record) => this.file.cursor(record));
  }

  /** `compare` is negative for the records before the one that is wanted. */
  async find(compare: (record: Hdf5Cursor) => number): Promise<Hdf5Cursor | undefined> {
    for (let pointer = this.root; pointer; ) {
      const { records, children } = await this.node(pointer);
      const before = countWhile(records, (record) => compare(this.file.cursor(record)) < 0);
      const next = records.at(before);
      if (next && compare(this.file.cursor(next)) === 0) return this.file.cursor(next);
      pointer = children.at(before);
    }
    return undefined;
  }

  private node({ address, count, depth }: Pointer): Promise<{ records: Uint8Array[]; children: Pointer[] }> {
    return this.file.once(`records ${address} ${depth}`, async () => {
      const node = (await this.file.at(address, this.nodeBytes)).expect(depth > 0 ? "BTIN" : "BTLF").skip(2);
      const records = node.list(count, () => node.bytes(this.recordBytes));
      const children = node.list(depth > 0 ? count + 1 : 0, () => {
        const child = { address: node.address(), count: node.uint(this.countBytes), depth: depth - 1 };
        node.skip(this.totalBytes[depth - 1]);
        return child;
      });
      node.verify();
      return { records, children };
    });
  }
}

/** How many items pass `test`, given that those come first. */
export function countWhile<T>(items: readonly T[], test: (item: T) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}
