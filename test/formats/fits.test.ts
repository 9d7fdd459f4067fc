// test/interop/test_fits.py checks both directions against Astropy.

import { gzipSync } from "node:zlib";
import { describe, expect, test, vi } from "vitest";
import { toErrorData } from "../../core/model/errors.ts";
import { memoryDatabase, type Setup, TINY_TASKS } from "../support/engine.ts";

const inBlocks = (bytes: Buffer, fill: number): Buffer =>
  Buffer.concat([bytes, Buffer.alloc((2880 - (bytes.length % 2880)) % 2880, fill)]);

/** The cards are `KEYWORD=value`, with bars between, and the data is in hexadecimal. */
function hdu(cards: string, data = ""): Buffer {
  const lines = cards.split("|").map((card) => card.replace(/^(\w+)=/, (_, keyword) => `${keyword.padEnd(8)}= `));
  const header = Buffer.from([...lines, "END"].map((line) => line.padEnd(80)).join(""));
  return Buffer.concat([inBlocks(header, 0x20), inBlocks(Buffer.from(data.replaceAll(" ", ""), "hex"), 0)]);
}

const image = (name: string, cards: string, data: string): Buffer =>
  hdu(`XTENSION='IMAGE'|BITPIX=16|NAXIS=2|NAXIS1=3|NAXIS2=2|EXTNAME='${name}'|${cards}`, data);

const FILE = Buffer.concat([
  hdu("SIMPLE=T|BITPIX=8|NAXIS=0|OBJECT='M 1' / the target|HIERARCH __proto__ = 1.5D2"),
  image(
    "SCI",
    "BZERO=32768|BLANK=-32767|CTYPE1='WAVE'|CRVAL1=500|CRPIX1=2|CDELT1=0.5",
    "8000 8001 7fff 0000 0001 ffff",
  ),
  image("ERR", "BSCALE=0.5|BUNIT='adu'", "0001 0002 0003 0004 0005 fffa"),
  hdu(
    "XTENSION='BINTABLE'|BITPIX=8|NAXIS=2|NAXIS1=14|NAXIS2=2|TFIELDS=5|EXTNAME='STARS'|TTYPE1='id'|TFORM1='K'|" +
      "TZERO1=9223372036854775808|TTYPE2='name'|TFORM2='3A'|TTYPE3='ok'|TFORM3='L'|TFORM4='0D'|TTYPE5='m'|TFORM5='2B'|TNULL5=9",
    "7fffffffffffffff 610062 54 0109" + "8000000000000001 616220 00 0304",
  ),
]);

async function withFile(setup?: Setup, contents: Uint8Array = FILE, path = "a.fits") {
  const database = memoryDatabase(setup);
  await database.putFile(path, contents);
  const rows = async (query: string) => (await database.run(query, { format: "csv" })).trim().split("\n");
  return { ...database, rows };
}

const PIXELS = ["0", "null", "65535", "32768", "32769", "32767"];
const STARS = ["18446744073709551615,'a',true,1,null", "1,'ab',null,3,4"];

describe.each([
  ["whole", undefined, FILE, "a.fits"],
  ["in tiny tasks", TINY_TASKS, FILE, "a.fits"],
  ["gzipped", TINY_TASKS, gzipSync(FILE), "a.fits.gz"],
])("%s", (_, setup, contents, path) => {
  test("reads the first image, with its coordinates and the file's cards", async () => {
    const { rows } = await withFile(setup, contents, path);
    expect(await rows(`import('${path}')`)).toEqual(PIXELS);
    expect(await rows(`coordinates(import('${path}'), wave)`)).toEqual(["499.5", "500", "500.5"]);
    expect(await rows(`metadata(import('${path}'))`)).toEqual(
      expect.arrayContaining(["'array','','OBJECT','M 1'", "'array','','__proto__','150'"]),
    );
    expect((await rows(`show('import(\\'${path}\\')', 'afl')`))[0]).toContain("<SCI:uint16> [y=0:1:0:2; wave=0:2:0:3]");
  });

  test("reads the HDUs that are asked for", async () => {
    const { rows } = await withFile(setup, contents, path);
    expect(await rows(`slice(import('${path}', hdu: 'err, 1'), x, 2)`)).toEqual(["1.5,65535", "-3,32767"]);
    expect(await rows(`slice(import('${path}', hdu: 2, decode: false), x, 2)`)).toEqual(["3", "-6"]);
    expect(await rows(`import('${path}', hdu: 'STARS')`)).toEqual(STARS);
    expect(await rows(`import('${path}', hdu: 3, dims: 'name', columns: 'name, m')`)).toEqual(["1,null", "3,4"]);
  });

  test("reads back what it saves", async () => {
    const { rows } = await withFile(setup, contents, path);
    const again = (query: string, format = "fits") => rows(`save(${query}, 'b', format: '${format}'); import('b')`);
    expect(await again(`import('${path}')`)).toEqual(PIXELS);
    expect(await rows("coordinates(import('b'), wave)")).toEqual(["499.5", "500", "500.5"]);
    expect(await again(`import('${path}', hdu: 3)`)).toEqual(STARS);
    expect(await again(`between(import('${path}'), 0, 1, 0, 2)`, "fits:table")).toEqual([
      "0,500,null",
      "0,500.5,65535",
    ]);
    expect(await again(`filter(import('${path}', hdu: 3), false)`)).toEqual([""]);
  });
});

test("reads only the bytes of the box that a query needs", async () => {
  const { run, files } = memoryDatabase();
  await run("save(build(<v:double>[y=0:499; x=0:499], 1000 * y + x), 'a.fits', format: 'fits')");
  const get = vi.spyOn(files, "get");
  expect(await run("between(import('a.fits'), 400, 7, 400, 8)", { format: "csv" })).toBe("400007\n400008\n");
  expect(get.mock.calls.reduce((bytes, [, range]) => bytes + (range?.length ?? 2e6), 0)).toBeLessThan(2e5);
});

test.each([
  [
    "import('a.fits', hdu: 0)",
    "HDU 0 of 'a.fits': it is empty. Set the option hdu. It has 0 [empty], 1 'SCI' [image, 3 x 2]",
  ],
  ["import('a.fits', hdu: 'DQ')", "has no HDU 'DQ'"],
  ["import('a.fits', hdu: '1, 3')", "Only images of one shape"],
  ["import('a.fits', dims: 'x')", "an image has its own dimensions"],
  ["import('a.fits', columns: 'x')", "HDU 1 of 'a.fits' is an image"],
  ["import(('a.fits', 'table.fits'))", "'table.fits' holds a table"],
  ["import('cut.fits')", "'cut.fits' is cut short"],
  ["save(build(<v:string>[i=0:1], 'a'), 'b', format: 'fits:image')", "'v' is a string"],
  ["save(build(<v:double>[i=0:1], 1), 'b', format: 'fits:gzip')", "no option 'gzip'"],
])("refuses %s", async (query, cause) => {
  const { run, putFile } = await withFile();
  await putFile("cut.fits", FILE.subarray(0, 2 * 2880 + 5));
  await putFile("table.fits", Buffer.concat([FILE.subarray(0, 2880), FILE.subarray(5 * 2880)]));
  await expect(run(query)).rejects.toThrow(cause);
});

test("blames any damaged card on the file", async () => {
  const { run, putFile } = memoryDatabase();
  const kinds = new Set<string>();
  for (let at = 0; at < FILE.length; at += 80) {
    if (FILE.toString("latin1", at + 8, at + 9) !== "=") continue;
    for (const value of ["-1", "'x'", "99999999999999"]) {
      const damaged = Buffer.from(FILE);
      damaged.write(value.padEnd(70), at + 10);
      await putFile("a.fits", damaged);
      const query = `save(import('a.fits', hdu: ${at < 5 * 2880 ? 1 : 3}), 'b', format: 'fits')`;
      await run(query).catch((error: unknown) => kinds.add(toErrorData(error).kind));
    }
  }
  expect([...kinds]).toEqual(["file"]);
});
