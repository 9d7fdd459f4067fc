import { describe, expect, it } from "vitest";
import { readerFor } from "../../core/formats/index.ts";
import { MAX_RECORD_BYTES } from "../../core/formats/reading/windows.ts";
import { LIMITS } from "../../core/model/limits.ts";
import { dataFrameDimensions } from "../../core/model/schema.ts";
import { NULL } from "../../core/model/types.ts";
import { cell, read, rowsIn, schemaOf, write } from "./support.ts";

const TOWNS = schemaOf("town:string size:double", "x=-1:5:0:4 y=0:5:0:4");
const LABELLED = { ...TOWNS, dimensions: [{ ...TOWNS.dimensions[0], labels: ["east", "west"] }] };

describe("writing", () => {
  const cells = [cell([-1, 2], `O'Fallon "\t"`, 1 / 3), cell([0, 0], NULL, { missing: 7 })];

  it.each([
    ["dcsv", `{x,y} town,size\n{-1,2} 'O\\'Fallon "\t"',0.333333\n{0,0} null,?7\n`],
    ["CSV", `'O\\'Fallon "\t"',0.333333\nnull,?7\n`],
    ["lcsv+", `x,y,town,size\n-1,2,'O\\'Fallon "\t"',0.333333\n0,0,null,?7\n`],
    ["csv:dEl", `town,size\n"O'Fallon ""\t""",0.333333\n,?7\n`],
    ["csv+:pN", `-1|2|'O\\'Fallon "\t"'|0.333333\n0|0|\\N|?7\n`],
    ["tsv", `O'Fallon "\\t"\t0.333333\n\\N\t?7\n`],
    ["tsv+:l?", `x\ty\ttown\tsize\n-1\t2\tO'Fallon "\\t"\t0.333333\n0\t0\t?0\t?7\n`],
  ])("%s", (format, text) => {
    expect(write(format, TOWNS, cells).toString()).toBe(text);
  });

  it("prints a data frame without coordinates", () => {
    const frame = { ...TOWNS, dimensions: dataFrameDimensions(10n) };
    expect(write("dcsv", frame, [cell([0, 3], "Ely", 2)]).toString()).toBe("town,size\n'Ely',2\n");
  });

  it("prints and reads the labels of a string dimension", async () => {
    const west = [cell([0], "Ely", 2)];
    expect(write("dcsv", LABELLED, west).toString()).toBe("{x} town,size\n{'west'} 'Ely',2\n");
    expect((await read("csv+", LABELLED, "'west','Ely',2")).cells).toEqual([cell([], "west", "Ely", 2)]);
  });
});

describe("reading", () => {
  const rows = [
    ["Ely", 1.5],
    ["Rye, East", 20],
  ];

  it.each([
    ["double quotes", "csv", 'Ely,1.5\n"Rye, East",20'],
    ["single quotes", "csv", "'Ely',1.5\n'Rye, East',2e1\n"],
    ["a mark, a header and CRLF", "csv:l", '\ufeff"to\r\nwn",size\r\nEly,1.5\r\n"Rye, East",20\r\n'],
    ["a mark before a quote", "csv", '\ufeff"Ely",1.5\n"Rye, East",20'],
    ["lone carriage returns", "csv", 'Ely,1.5\r"Rye, East",20\r'],
    ["blank lines", "csv:l", '\n\ntown,size\n  \nEly,1.5\n\n"Rye, East",20\n\n'],
    ["padding and quoted numbers", "csv", 'Ely, 1.5 \n "Rye, East" ,"20"'],
    ["tabs", "tsv", "Ely\t1.5\nRye, East\t+20\n"],
    ["pipes", "csv:p", "Ely|1.5\nRye, East|20\n"],
  ])("takes %s", async (_, format, text) => {
    expect(await rowsIn(format, TOWNS, text)).toEqual(rows);
    expect((await read(format, TOWNS, text, { sliceBytes: 1 })).cells.map(({ values }) => values)).toEqual(rows);
  });

  it.each([
    ["little-endian", "\ufeff", false],
    ["big-endian", "\ufeff", true],
    ["unmarked little-endian", "", false],
    ["unmarked big-endian", "", true],
  ])("takes %s UTF-16", async (_, mark, isSwapped) => {
    // The code units of these letters hold the bytes of a line feed and of a comma.
    const bytes = Buffer.from(`${mark}town,size\r\n"\u0a0a\u2c0a\r\n😀",1\r\nÅre,2`, "utf16le");
    if (isSwapped) bytes.swap16();
    const cells = [cell([], "\u0a0a\u2c0a\r\n😀", 1), cell([], "Åre", 2)];
    for (const sliceBytes of [1, 2, 3, 7, 1000]) {
      expect(await read("csv:l", TOWNS, bytes, { sliceBytes })).toEqual({ cells, problems: [] });
    }
  });

  it("keeps apostrophes and backslashes that are not quoting", async () => {
    const texts = async (format: string, text: string) => (await rowsIn(format, TOWNS, text)).map(([town]) => town);
    expect(await texts("csv", `'s-Hertogenbosch,1\n"C:\\dir\\",2`)).toEqual(["'s-Hertogenbosch", "C:\\dir\\"]);
    expect(await texts("csv", `"a""b",1\n'c',2`)).toEqual(['a"b', "'c'"]);
    expect(await texts("csv:s", `"a",1\n'b''c',2`)).toEqual(['"a"', "b'c"]);
    expect(await texts("tsv", "C:\\dir\t1\na\\tb\t2")).toEqual(["C:\\dir", "a\tb"]);
  });

  it("takes seconds since 1970 for a time, but not a year or a spreadsheet's day", async () => {
    const times = schemaOf("t:datetime");
    expect(await rowsIn("tsv", times, "0\n-86400\n1.5e+09\n19700102")).toEqual([
      [0n],
      [-86400n],
      [1500000000n],
      [86400n],
    ]);
    for (const text of ["2024", "45000", "20241301"]) {
      await expect(rowsIn("tsv", times, text)).rejects.toThrow("not a valid datetime");
    }
  });

  it("counts the errors that are allowed, and keeps only the first", async () => {
    const { cells, problems } = await read("csv", TOWNS, "Ely,x\n".repeat(500), { maxErrors: 500, sliceBytes: 700 });
    expect([cells.length, problems.map(({ line }) => line)]).toEqual([500, [0, 1, 2, 3, 4]]);
  });

  it("tells nulls from text", async () => {
    expect(await rowsIn("csv", TOWNS, "null,\n'null',NULL\n,?5\n\\N, \n")).toEqual([
      [NULL, NULL],
      ["null", NULL],
      ["", { missing: 5 }],
      [NULL, NULL],
    ]);
    expect(await rowsIn("csv:E", TOWNS, ",1\n'',2")).toEqual([
      [NULL, 1],
      ["", 2],
    ]);
    expect(await rowsIn("csv", schemaOf("s:string!"), "null\n?1")).toEqual([["null"], ["?1"]]);
  });

  it("names the line, the field and the text of a bad value, and gives it the default", async () => {
    const schema = schemaOf("s:string n:int8!");
    const { cells, problems } = await read("csv", schema, '"a\nb",1\nc,128\nd,null\ne\nf,2,3\n', { maxErrors: 4 });
    expect(cells.map(({ values }) => values[1])).toEqual([1, 0, 0, 0, 2]);
    expect(problems).toEqual([
      { line: 2, column: 2, fatal: false, message: "'128' is not a valid int8 for n" },
      { line: 3, column: 2, fatal: false, message: "n is NOT NULL, but the value is null" },
      { line: 4, column: 2, fatal: false, message: "Expected 2 fields, but found only 1 in 'e'" },
      { line: 5, column: 3, fatal: false, message: "Expected 2 fields, but found more in 'f,2,3'" },
    ]);
  });

  it.each<[string, string | Buffer, RegExp]>([
    ["csv", "town,size\nEly,1", /add the option l/],
    ["csv", "Ely;1", /separated by semicolons/],
    ["csv", "Ely|1", /add the option p/],
    ["csv", "Ely,1,", /separator at the end of a line/],
    ["csv:l", "Towns\ntown,size\nEly,1", /skips only the first line/],
    ["tsv", "Ely\t1,5", /has a decimal point/],
    ["tsv", '"Ely"\t"1"', /use 'csv:t'/],
    ["csv", '"Ely"x,1', /text after its closing quote/],
    ["csv", 'Ely,1\n"Rye,2\n', /never closed/],
    ["csv", "Ely,?128", /'\?128' is not a valid double/],
    ["csv", Buffer.from("Köln,1", "latin1"), /not valid UTF-8/],
    ["csv", Buffer.from("\ufeffE\ud800ly,1", "utf16le"), /not valid UTF-8/],
    ["csv", Buffer.from("\ufeff\0E\0", "utf16le"), /UTF-32/],
    ["csv+", "6,0,Ely,1", /'6' is outside the bounds of x/],
  ])("refuses the %s %j", async (format, contents, message) => {
    await expect(rowsIn(format, TOWNS, contents)).rejects.toThrow(message);
  });

  it("reads a record that runs far past its slice", async () => {
    const long = "line\n".repeat(40_000);
    const { cells } = await read("csv", TOWNS, `Ely,1\n"${long}",2\nRye,3\n`, { sliceBytes: 70_000 });
    expect(cells).toEqual([cell([], "Ely", 1), cell([], long, 2), cell([], "Rye", 3)]);
  });

  it("refuses a field past the limit", async () => {
    const contents = Buffer.concat([Buffer.alloc(LIMITS.fieldBytes + 1, "a"), Buffer.from(",1\n")]);
    const { problems } = await read("csv", TOWNS, contents, { maxErrors: 9 });
    expect(problems).toMatchObject([{ fatal: true, message: expect.stringContaining("town is longer than") }]);
  });

  it("refuses short lines whose defaults would fill the memory", async () => {
    const wide = schemaOf(Array.from({ length: 5000 }, (_, index) => `a${index}:double`).join(" "));
    await expect(read("csv", wide, "1\n".repeat(1e6), { maxErrors: 1e9 })).rejects.toMatchObject({ kind: "limit" });
  });

  it("gives up on an unclosed quote long before the end of a huge file", async () => {
    let furthest = 0;
    const file = {
      size: 2 ** 40,
      async read({ offset, length }: { offset: number; length: number }) {
        furthest = Math.max(furthest, offset + length);
        return Buffer.alloc(length, "a,1\n").fill('"', 0, offset === 0 ? 1 : 0);
      },
    };
    const reader = readerFor({ format: "csv", schema: TOWNS, maxErrors: 0, strict: true });
    const { problems } = await reader.read(file, { start: 0, end: 1000, exact: true });
    expect(problems).toMatchObject([{ line: 0, fatal: true, message: expect.stringContaining("closing quote") }]);
    expect(furthest).toBeLessThanOrEqual(MAX_RECORD_BYTES);
  });
});
