// Where things of varying size are kept: strings in the global heap, and many links or attributes in a fractal one.

import type { Column } from "../../model/column.ts";
import { concatBytes } from "../../model/columns/moves.ts";
import { NO_BYTES } from "../ascii.ts";
import type { Field } from "../grid/dataset.ts";
import { asStrings, columnOfField, fieldBytes } from "../grid/items.ts";
import { reject } from "../importing/files.ts";
import { RecordTree } from "./btrees.ts";
import { bytesFor, type Hdf5Cursor, type Hdf5File, HEADER_BYTES } from "./file.ts";

const FREE_SPACE = 0;

/** What each of some references leads to. A reference is a count, the address of a collection, and a number in it. */
export async function followReferences(file: Hdf5File, references: Hdf5Cursor): Promise<Uint8Array[]> {
  const found: Uint8Array[] = [];
  let last: { address: number; objects: Map<number, Uint8Array> } | undefined;
  while (references.remaining > 0) {
    const count = references.uint(4);
    const address = references.maybeAddress();
    const number = references.uint(4);
    if (count === 0 || !address) found.push(NO_BYTES);
    else {
      if (last?.address !== address) last = { address, objects: await readCollection(file, address) };
      found.push(last.objects.get(number) ?? reject("a value is missing from its heap"));
    }
  }
  return found;
}

function readCollection(file: Hdf5File, address: number): Promise<Map<number, Uint8Array>> {
  return file.once(`collection ${address}`, async () => {
    const header = (await file.at(address, HEADER_BYTES)).expect("GCOL").skip(4);
    const heap = (await file.at(address, header.length())).skip(header.at);
    const objects = new Map<number, Uint8Array>();
    while (heap.remaining >= header.at) {
      const number = heap.uint(2);
      if (number === FREE_SPACE) break;
      objects.set(number, heap.padded(heap.skip(6).length(), 8));
    }
    return objects;
  });
}

/** Like `columnOfField`, and also for strings that lie in the heap. */
export async function resolvedColumn(
  file: Hdf5File,
  items: Uint8Array,
  itemSize: number,
  field: Field,
): Promise<Column> {
  if (field.element.kind !== "heap") return columnOfField(items, itemSize, field);
  const strings = await followReferences(file, file.cursor(fieldBytes(items, itemSize, field)));
  const offsets = new Uint32Array(strings.length + 1);
  for (const [row, { length }] of strings.entries()) offsets[row + 1] = offsets[row] + length;
  return asStrings({ type: "binary", offsets, bytes: concatBytes(strings) });
}

const [MANAGED, HUGE] = [0, 1];

/** Its space is a table of blocks, whose rows double in size. Blocks too large to be direct are such tables again. */
export class FractalHeap {
  private readonly file: Hdf5File;
  private readonly hugeTree?: number;
  private readonly width: number;
  private readonly firstBlock: number;
  private readonly largestDirect: number;
  private readonly offsetBytes: number;
  private readonly lengthBytes: number;
  private readonly root?: number;
  private readonly isRootDirect: boolean;

  static async open(file: Hdf5File, address: number): Promise<FractalHeap> {
    return new FractalHeap(file, await file.at(address, HEADER_BYTES));
  }

  private constructor(file: Hdf5File, header: Hdf5Cursor) {
    const { addressBytes, lengthBytes } = file.superblock;
    this.file = file;
    if (header.expect("FRHP").skip(3).uint(2) !== 0) reject("it has a compressed group, which is not supported");
    const largestManaged = header.skip(1).uint(4);
    this.hugeTree = header.skip(lengthBytes).maybeAddress();
    this.width = header.skip(9 * lengthBytes + addressBytes).uint(2);
    this.firstBlock = header.length();
    this.largestDirect = header.length();
    this.offsetBytes = Math.ceil(header.uint(2) / 8);
    this.lengthBytes = Math.min(bytesFor(this.largestDirect - 1), bytesFor(largestManaged));
    this.root = header.skip(2).maybeAddress();
    this.isRootDirect = header.uint(2) === 0;
    header.verify();
    if (this.width === 0 || this.firstBlock === 0 || this.largestDirect < this.firstBlock)
      reject("a heap in it is damaged");
  }

  async get(id: Hdf5Cursor): Promise<Hdf5Cursor> {
    const first = id.uint(1);
    const kind = (first >> 4) & 3;
    if (kind === MANAGED)
      return this.file.at(await this.addressOf(id.uint(this.offsetBytes)), id.uint(this.lengthBytes));
    if (kind !== HUGE) return id.part((first & 15) + 1);
    const { addressBytes, lengthBytes } = this.file.superblock;
    const record = id.remaining >= addressBytes + lengthBytes ? id : await this.hugeRecord(id.uint(id.remaining));
    return this.file.at(record.address(), record.length());
  }

  private async hugeRecord(number: number): Promise<Hdf5Cursor> {
    const { addressBytes, lengthBytes } = this.file.superblock;
    const tree = this.hugeTree === undefined ? undefined : await RecordTree.open(this.file, this.hugeTree);
    const record = await tree?.find((each) => each.skip(addressBytes + lengthBytes).length() - number);
    return record ?? reject("a large value is missing from its heap");
  }

  private async addressOf(position: number): Promise<number> {
    const { addressBytes } = this.file.superblock;
    let block = this.root ?? reject("a heap in it is empty");
    let offset = position;
    for (let isDirect = this.isRootDirect; !isDirect; ) {
      let row = 0;
      let size = this.firstBlock;
      for (; offset >= this.width * size; row++) {
        offset -= this.width * size;
        // The first two rows have blocks of the same size.
        if (row > 0) size *= 2;
      }
      const entry = 5 + addressBytes + this.offsetBytes + addressBytes * (row * this.width + Math.floor(offset / size));
      block = (await this.file.at(block, entry + addressBytes))
        .expect("FHIB")
        .skip(entry - 4)
        .address();
      offset %= size;
      isDirect = size <= this.largestDirect;
    }
    return block + offset;
  }
}
