// The two chunk indexes that are arrays. Both keep their entries in data blocks, and cut large blocks into pages.

import { type Hdf5Cursor, type Hdf5File, HEADER_BYTES } from "./file.ts";

/** A signature, a version and a client, before the address of the header. */
const BLOCK_START_BYTES = 6;
const CHECKSUM_BYTES = 4;

interface Paging {
  readonly entryBytes: number;
  readonly pageEntries: number;
}

export async function fixedArrayEntry(
  file: Hdf5File,
  address: number,
  number: number,
): Promise<Hdf5Cursor | undefined> {
  const array = await file.once(`fixed array ${address}`, async () => {
    const header = (await file.at(address, HEADER_BYTES)).expect("FAHD").skip(2);
    const fields = {
      entryBytes: header.uint(1),
      pageEntries: 2 ** header.uint(1),
      count: header.length(),
      block: header.maybeAddress(),
    };
    header.verify();
    return fields;
  });
  const { block, count, entryBytes, pageEntries } = array;
  if (block === undefined || number >= count) return undefined;
  const start = block + BLOCK_START_BYTES + file.superblock.addressBytes;
  if (count <= pageEntries) return file.at(start + number * entryBytes, entryBytes);
  if (!(await isSet(file, start, Math.floor(number / pageEntries)))) return undefined;
  return pagedEntry(file, start + Math.ceil(count / pageEntries / 8), number, array);
}

/**
 * The first entries are in the index block. The rest come in super blocks that double in size, by having in turn
 * larger data blocks and more of them. The index block points straight to the data blocks of the first few.
 */
export async function extensibleArrayEntry(
  file: Hdf5File,
  address: number,
  number: number,
): Promise<Hdf5Cursor | undefined> {
  const { addressBytes, lengthBytes } = file.superblock;
  const array = await file.once(`extensible array ${address}`, async () => {
    const header = (await file.at(address, HEADER_BYTES)).expect("EAHD").skip(2);
    const [entryBytes, bits, inIndex, smallest, leastPointers, pageBits] = header.bytes(6);
    const index = header.skip(6 * lengthBytes).maybeAddress();
    header.verify();
    return {
      entryBytes,
      offsetBytes: Math.ceil(bits / 8),
      inIndex,
      smallest,
      leastPointers,
      pageEntries: 2 ** pageBits,
      index,
    };
  });
  const { entryBytes, inIndex, smallest, leastPointers, pageEntries } = array;
  if (array.index === undefined) return undefined;
  const index = array.index + BLOCK_START_BYTES + addressBytes;
  if (number < inIndex) return file.at(index + number * entryBytes, entryBytes);

  const level = Math.floor(Math.log2((number - inIndex) / smallest + 1));
  const blocksAt = (each: number): number => 2 ** (each >> 1);
  const blockEntries = smallest * blocksAt(level + 1);
  const inLevel = number - inIndex - smallest * (2 ** level - 1);
  const ordinal = Math.floor(inLevel / blockEntries);
  const inBlock = inLevel % blockEntries;
  const pages = blockEntries > pageEntries ? blockEntries / pageEntries : 0;
  const prefix = BLOCK_START_BYTES + addressBytes + array.offsetBytes;
  const pointerAt = async (list: number, at: number) =>
    (await file.at(list + at * addressBytes, addressBytes)).maybeAddress();
  const pointers = index + inIndex * entryBytes;
  const directLevels = 2 * Math.log2(leastPointers);

  async function dataBlock(): Promise<number | undefined> {
    if (level < directLevels) return pointerAt(pointers, blocksAt(level) + blocksAt(level + 1) - 2 + ordinal);
    const superBlock = await pointerAt(pointers, 2 * (leastPointers - 1) + level - directLevels);
    if (superBlock === undefined) return undefined;
    const bitmap = superBlock + prefix;
    if (pages > 0 && !(await isSet(file, bitmap, ordinal * pages + Math.floor(inBlock / pageEntries))))
      return undefined;
    return pointerAt(bitmap + blocksAt(level) * Math.ceil(pages / 8), ordinal);
  }

  const block = await dataBlock();
  if (block === undefined) return undefined;
  return pages > 0
    ? pagedEntry(file, block + prefix, inBlock, array)
    : file.at(block + prefix + inBlock * entryBytes, entryBytes);
}

/** The block's own checksum stands at `start`, and each page after it ends in another. */
function pagedEntry(
  file: Hdf5File,
  start: number,
  number: number,
  { entryBytes, pageEntries }: Paging,
): Promise<Hdf5Cursor> {
  return file.at(start + CHECKSUM_BYTES * (1 + Math.floor(number / pageEntries)) + number * entryBytes, entryBytes);
}

async function isSet(file: Hdf5File, bitmap: number, bit: number): Promise<boolean> {
  return ((await file.at(bitmap + Math.floor(bit / 8), 1)).uint(1) & (0x80 >> (bit % 8))) !== 0;
}
