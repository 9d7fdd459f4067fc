import { describe, expect, it } from "vitest";
import { halves } from "../../core/model/int64.ts";
import { checksum } from "../../core/storage/checksum.ts";
import { ManifestReader, writeManifest } from "../../core/storage/manifest.ts";
import { decodeBlock, encodeBlock } from "../../core/storage/raw-block.ts";
import { FORMAT_VERSION } from "../../core/storage/stored-object.ts";
import { boxFrom, denseBlock, range } from "../model/cells.ts";
import { memoryDatabase } from "../support/engine.ts";
import { readBack, type WatchedStore, write } from "./support.ts";

const TYPES = ["double", "string"] as const;
const present = range(60).map((row) => row % 3 > 0);
const block = denseBlock(boxFrom([0], [59]), present, 1, TYPES);
const FUTURE = `format version ${FORMAT_VERSION + 1}, and this release reads up to ${FORMAT_VERSION}: upgrade`;

const damaged = (text: string) => ({ kind: "damaged", message: expect.stringContaining(text) });

async function expectAllDamageFound(store: WatchedStore, key: string, read: () => Promise<unknown>): Promise<void> {
  await read();
  const sound = store.bytesOf(key);
  const flipped = range(sound.length).map((at) => sound.with(at, sound[at] ^ (1 << (at % 8))));
  const truncated = range(sound.length).map((length) => sound.slice(0, length));
  for (const bytes of [...flipped, ...truncated]) {
    store.replace(key, bytes);
    await expect(read()).rejects.toMatchObject(damaged(`'${key}'`));
  }
  await store.delete([key]);
  await expect(read()).rejects.toMatchObject(damaged(`'${key}' is missing`));
}

describe("a flipped bit, a cut or a loss names the object", () => {
  it.each([undefined, "zlib", "bzlib"] as const)("anywhere in a chunk with compression %s", async (compression) => {
    const { store, tiles } = await write([block], compression);
    await expectAllDamageFound(store, tiles[0].key, () => readBack(store, tiles[0], TYPES));
  });

  it("anywhere in a manifest", async () => {
    const { store, tiles } = await write([block]);
    const [part] = await writeManifest(store, tiles);
    await expectAllDamageFound(store, part.key, () => new ManifestReader(store).read(part));
  });

  it("all the way to the query", async () => {
    const { run, objects } = memoryDatabase({ inlineCells: 0 });
    await run("store(build(<v:double>[i=0:99], sin(i)), A)");
    const [key, { bytes }] = [...objects.objects].filter(([key]) => key.startsWith("chunks/"))[0];
    bytes[100] ^= 1;
    await expect(run("aggregate(A, sum(v))")).rejects.toMatchObject(damaged(key));
  });
});

it("a scratch block that is cut short is refused", () => {
  const bytes = encodeBlock(block);
  for (let length = 0; length < bytes.length; length += 8) {
    expect(() => decodeBlock(bytes.subarray(0, length))).toThrow(expect.objectContaining(damaged("scratch block")));
  }
});

describe("a later format version is refused by number", () => {
  it("in a chunk", async () => {
    const { store, tiles } = await write([block]);
    const [tile] = tiles;
    const columns = tile.columns.map((column) => {
      const bytes = store.bytesOf(tile.key).subarray(column.offset, column.offset + column.length);
      halves(bytes)[1]++;
      return { ...column, checksum: checksum(bytes) };
    });
    await expect(readBack(store, { ...tile, columns }, TYPES)).rejects.toMatchObject(damaged(FUTURE));
  });

  it("in a manifest", async () => {
    const { store, tiles } = await write([block]);
    const [part] = await writeManifest(store, tiles);
    halves(store.bytesOf(part.key))[1]++;
    await expect(new ManifestReader(store).read(part)).rejects.toMatchObject(damaged(FUTURE));
  });

  it("in a scratch block", () => {
    const bytes = encodeBlock(block);
    halves(bytes)[1]++;
    expect(() => decodeBlock(bytes)).toThrow(FUTURE);
  });
});

it("the checksum is CRC-32, with its published check value", () => {
  expect(checksum(Buffer.from("123456789"))).toBe(0xcbf43926);
});
