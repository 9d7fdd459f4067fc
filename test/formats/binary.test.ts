import { describe, expect, it } from "vitest";
import { FORMAT_VERSION, SIGNATURE } from "../../core/formats/opaque/frames.ts";
import { decodeRun } from "../../core/formats/opaque/run.ts";
import { NULL, packZoned } from "../../core/model/types.ts";
import { cell, read, rowsIn, schemaOf, write } from "./support.ts";

const hex = (text: string) => Buffer.from(text.replaceAll(" ", ""), "hex");

describe("binary templates", () => {
  it.each([
    ["(int16, bool)", "n:int16 b:bool", [-2, 1], "feff 01"],
    ["(int8 null, INT16 NULL)", "a:int8 b:int16", [5, { missing: 3 }], "ff05 030000"],
    [
      "(string, string null, string)",
      "a:string b:string c:string",
      ["é", NULL, ""],
      "03000000c3a900 0000000000 0100000000",
    ],
    [
      "(binary, string(4), binary(2))",
      "a:binary b:string c:binary",
      ["\xfe", "hi", "\x01\0"],
      "01000000fe 68690000 0100",
    ],
    ["(skip(2), uint8, skip null)", "n:uint8", [7], "0000 07 0000000000"],
    ["(datetimetz)", "t:datetimetz", [packZoned(1n, 60)], "3d00000000000000 3c00000000000000"],
    ["(float, string, int8)", "a:double b:int32 c:int64", [1, 42, -1n], "0000803f 03000000343200 ff"],
    [
      "(double, double, uint64)",
      "a:int64 b:datetime c:int8",
      [-2n, 1n, 3],
      "00000000000000c0 000000000000f03f 0300000000000000",
    ],
  ])("writes and reads %s", async (template, attributes, values, bytes) => {
    const schema = schemaOf(attributes);
    expect(write(template, schema, [cell([0], ...values)])).toEqual(hex(bytes));
    expect(await rowsIn(template, schema, hex(bytes))).toEqual([values]);
  });

  it.each([
    ["(int8)", "n:int8", NULL, "write 'int8 null'"],
    ["(string(2))", "s:string", "hi", "takes 3 bytes, too many for string(2)"],
    ["(int64)", "n:uint64", 2n ** 64n - 1n, "is not a valid int64"],
    ["(int32)", "x:double", Number.NaN, "nan is not a valid int32"],
    ["(int8)", "n:int32", 300, "300 is not a valid int8 for n"],
  ])("refuses to write what %s cannot hold", (template, attributes, value, message) => {
    expect(() => write(template, schemaOf(attributes), [cell([0], value)])).toThrow(message);
  });

  it("reads on after a bad flag among plain numbers", async () => {
    const bytes = hex("ff0100 07 050000 08 900000 09 ff0200 0a");
    const { cells, problems } = await read("(int16 null, int8)", schemaOf("a:int64 b:int8"), bytes, { maxErrors: 1 });
    expect(cells).toEqual([cell([], 1n, 7), cell([], { missing: 5 }, 8), cell([], NULL, 9), cell([], 2n, 10)]);
    expect(problems).toMatchObject([{ line: 2, column: 1, message: "144 is not a missing code" }]);
  });

  it("counts bad values and a last cell cut short as errors", async () => {
    const bytes = hex("0000 020000006100  ff01 020000006162  8002 02000000ff00  ff03 09000000");
    const { cells, problems } = await read("(int8 null, string)", schemaOf("n:int8! s:string"), bytes, {
      maxErrors: 5,
    });
    expect(cells).toEqual([cell([], 0, "a"), cell([], 1, NULL), cell([], 0, NULL), cell([], 3, NULL)]);
    expect(problems.map(({ line, column, message }) => `${line}:${column} ${message}`)).toEqual([
      "0:1 n is NOT NULL, but the value is null",
      "1:2 The string 'ab' does not end in a zero byte",
      "2:1 128 is not a missing code",
      "2:2 '\ufffd' is not valid UTF-8",
      "3:2 The file ends inside this cell. Does the template match it?",
    ]);
  });
});

describe("opaque", () => {
  const schema = schemaOf("s:string n:int32", "x=0:9:0:5");
  const cells = [cell([2], "a", 1), cell([8], NULL, 2)];
  const file = write("opaque", schema, cells, { runLength: 1 });

  it("reads a file of format version 1", async () => {
    const saved =
      "SFlQRVJTTEIBAAAAbAAAAJPMCF57ImF0dHJpYnV0ZXMiOlt7Im5hbWUiOiJuIiwidHlwZSI6ImludDgiLCJudWxsYWJsZSI6dHJ1" +
      "ZX1dLCJkaW1lbnNpb25zIjpbeyJuYW1lIjoieCIsImxvdyI6IjAiLCJoaWdoIjoiOSJ9XX0OAAAAmjCnbwEAAAADAAAAAAAAAAAH" +
      "AAAAAOOwxEI=";
    expect((await read("opaque", schemaOf("n:int8", "x=0:9:0:5"), Buffer.from(saved, "base64"))).cells).toEqual([
      cell([3], 7),
    ]);
  });

  it("loads into other chunks and types", async () => {
    const loaded = await read("opaque", schemaOf("t:string d:double", "y=-5:*:0:2"), file);
    expect(loaded).toEqual({ cells, problems: [] });
  });

  it("refuses strings that are cut inside a character, though together they are UTF-8", () => {
    const runCutAt = (offset: string) => hex(`02000000 00 00000000 ${offset}000000 02000000 c3a9`);
    expect(decodeRun(runCutAt("02"), 0, ["string"]).length).toBe(2);
    expect(() => decodeRun(runCutAt("01"), 0, ["string"])).toThrow("The file is damaged");
  });

  it("notices every changed byte and every cut", async () => {
    for (let at = 1; at < file.length; at++) {
      for (const damaged of [Uint8Array.from(file).with(at, file[at] ^ 4), file.subarray(0, at)]) {
        expect((await read("opaque", schema, damaged)).problems).toMatchObject([{ fatal: true }]);
      }
    }
  });

  it.each([
    [schemaOf("s:string"), file, "The file holds (string, int32), but the array holds (string)"],
    [schemaOf("s:string n:int32", "x=0:5:0:5"), file, "outside the array's bounds"],
    [schemaOf("s:string n:int32", "x=0:9:0:5 y=0:9:0:5"), file, "The file has 1 dimensions"],
    [schema, Uint8Array.from(file).with(SIGNATURE.length, FORMAT_VERSION + 1), "version 2 of the opaque format"],
    [schema, Buffer.from("[(1),(2),(3),(4)]"), "not saved by Hyperslab"],
  ])("refuses case %#", async (target, bytes, message) => {
    await expect(rowsIn("opaque", target, bytes)).rejects.toThrow(message);
  });
});
