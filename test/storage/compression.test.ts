import { inflateSync } from "node:zlib";
import fc from "fast-check";
import bunzip from "seek-bzip";
import { describe, expect, it } from "vitest";
import { compressBzip2 } from "../../core/storage/bzip2/compress.ts";
import { codeLengths } from "../../core/storage/bzip2/huffman.ts";
import { check } from "../model/cells.ts";
import { memoryDatabase } from "../support/engine.ts";
import { blockOf, generated, noise, write } from "./support.ts";

const bunzipped = (stream: Uint8Array): Buffer => bunzip.decode(stream);
const STREAM_START = 40;

it.each([
  ["zlib", inflateSync],
  ["bzlib", bunzipped],
])("compression '%s' stores a stream of that codec", async (name, expand) => {
  const { run, objects } = memoryDatabase();
  await run(`create array A <s:string compression '${name}'>[i=0:999]`);
  await run("store(build(A, 'the cell numbered ' + string(i)), A)");
  const [{ bytes }] = [...objects.objects].flatMap(([key, object]) => (key.startsWith("chunks/") ? [object] : []));
  expect(bytes.length).toBeLessThan(4000);
  expect(expand(bytes.subarray(STREAM_START)).includes("the cell numbered 998the cell numbered 999")).toBe(true);
  expect(await run("between(A, 7, 7)", { format: "tsv" })).toBe("the cell numbered 7\n");
});

it.each(["zlib", "bzlib"] as const)("%s leaves alone what it cannot shrink", async (compression) => {
  const block = blockOf([generated("uint32", 2000, noise)]);
  const [plain, compressed] = [await write([block]), await write([block], compression)];
  expect(compressed.tiles[0].columns).toEqual(plain.tiles[0].columns);
});

describe("an independent reader takes our bzip2", () => {
  const expectRoundTrip = (bytes: Uint8Array): void => {
    expect(bunzipped(compressBzip2(bytes)).equals(bytes)).toBe(true);
  };

  it("of runs of any length", () => {
    const run = fc.tuple(fc.oneof(fc.nat(2), fc.nat(255)), fc.constantFrom(1, 2, 3, 4, 5, 254, 255, 256, 259, 1000));
    check(
      fc.array(run, { maxLength: 40, size: "max" }),
      (runs) => expectRoundTrip(Buffer.concat(runs.map(([byte, length]) => Buffer.alloc(length, byte)))),
      80,
    );
  });

  it("of text that repeats exactly, whose rotations are equal", () => {
    for (const period of ["a", "ab", "abcab"]) expectRoundTrip(Buffer.from(period.repeat(700)));
  });

  it("of more than one block", () => {
    expectRoundTrip(new Uint8Array(920_000).map((_, at) => noise(at)));
  });
});

it("Huffman codes stay short and complete, however uneven the counts", () => {
  const lengths = codeLengths(new Int32Array(30).map((_, symbol) => 2 ** symbol));
  expect(Math.max(...lengths)).toBe(17);
  expect([...lengths].reduce((room, length) => room + 2 ** -length, 0)).toBe(1);
});
