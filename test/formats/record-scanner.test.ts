import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
import { FieldReader } from "../../core/formats/delimited/fields.ts";
import { RecordScanner } from "../../core/formats/delimited/scanner/scanner.ts";
import { formatDatetime } from "../../core/model/calendar.ts";
import { parseValue } from "../../core/model/value-text.ts";
import { memoryDatabase } from "../support/engine.ts";
import { read, rowsIn, schemaOf } from "./support.ts";

afterEach(() => vi.restoreAllMocks());

const sample = <T>(values: fc.Arbitrary<T>, numRuns: number): T[] => fc.sample(values, { seed: 1, numRuns });
const digits = (most: number) =>
  fc.string({ unit: fc.constantFrom(..."0123456789"), minLength: 1, maxLength: most, size: "max" });
const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((texts) => texts.join(""));
const among = fc.constantFrom<string[]>;

/** With the parsers reading every field themselves. */
async function unscanned<T>(work: () => Promise<T>): Promise<T> {
  const scan = vi.spyOn(RecordScanner.prototype, "scan").mockReturnValue(undefined);
  return work().finally(() => scan.mockRestore());
}

describe("numbers", () => {
  const power = fc.oneof(
    among(""),
    fc.integer({ min: -270, max: 270 }).map((exponent) => `e${exponent}`),
  );
  /** Whole numbers at and beside the middle between two doubles, or two floats. */
  const nearHalfway = (bits: bigint) =>
    fc
      .tuple(fc.bigInt(2n ** (bits - 1n), 2n ** bits - 1n), fc.bigInt(0n, 62n - bits), fc.bigInt(-2n, 2n))
      .map(([mantissa, shift, nudge]) => String(((2n * mantissa + 1n) << shift) + nudge));

  it("round as Number does", async () => {
    const shortest = fc.double({ noNaN: true, noDefaultInfinity: true }).map(String);
    const long = joined(among("", "-"), digits(4), among(".", ".000"), digits(19), power);
    const texts = sample(fc.oneof(shortest, long, nearHalfway(53n)), 30_000);
    const rows = await rowsIn("csv", schemaOf("x:double"), texts.join("\n"));
    expect(texts.filter((text, row) => !Object.is(rows[row][0], Number(text)))).toEqual([]);
  });

  it("round to a float only once", async () => {
    const long = joined(digits(3), among("."), digits(16), among("", "e-37", "e-44", "e35"));
    const texts = sample(fc.oneof(long, nearHalfway(24n)), 5000);
    const rows = await rowsIn("csv", schemaOf("x:float"), texts.join("\n"));
    expect(texts.filter((text, row) => rows[row][0] !== parseValue("float", text))).toEqual([]);
  });
});

const TIMES = fc.bigInt(-(2n ** 35n), 2n ** 37n).map(formatDatetime);
const COMMON = {
  int64: fc.bigInt(-(2n ** 63n) + 1n, 2n ** 63n - 1n).map(String),
  int16: fc.integer({ min: -32_768, max: 32_767 }).map(String),
  double: joined(among("", "-"), among("0", "7", "12"), among("."), digits(9), among("", "e-3")),
  float: joined(among("1.", "-25."), digits(4)),
  datetime: fc.oneof(
    joined(TIMES, among("", "", "Z", "+00:00", ".25", ".000Z")),
    TIMES.map((time) => time.slice(0, 10)),
  ),
  bool: among("true", "false", "True", "FALSE"),
  string: among(
    "oak",
    "Ørsted",
    "a b",
    "it's",
    '"a, ""b"""',
    '"two\r\nlines"',
    "longer than a vector of sixteen bytes",
  ),
};
const ODD = among(
  ...[
    "",
    "",
    " ",
    "null",
    "\\N",
    "?7",
    "NA",
    "-",
    "007",
    "-0",
    "+1",
    "1.",
    ".5",
    "1e",
    "1e5",
    "32768",
    "9223372036854775808",
  ],
  ...[
    "tRUE",
    "truer",
    "2023-02-29",
    "2024-02-29 24:00:00",
    "2024-13-01",
    "2024-01-01 10:00:00+01:00",
    "2024-01-01 10:00:00.",
  ],
  ...[
    '""',
    '"1"',
    '"null"',
    "'a\\'b'",
    "'a\\b'",
    "a\\\\",
    "a\\tb",
    ' "a"',
    "a ",
    '"a" ',
    '"a"b',
    '="01"',
    "#",
    "a\tb",
    "\0",
    '"\r"',
  ],
);

/** Tables in which a field, or a line's end, is now and then odd. */
function tables(delimiter: string) {
  const types = fc.array(fc.constantFrom(...(Object.keys(COMMON) as (keyof typeof COMMON)[])), {
    minLength: 1,
    maxLength: 4,
  });
  const seldom = (usual: fc.Arbitrary<string>, odd: fc.Arbitrary<string>, weight: number) =>
    fc.oneof({ arbitrary: usual, weight }, { arbitrary: odd, weight: 1 });
  return fc.tuple(types, fc.constantFrom(4, 60)).chain(([own, weight]) => {
    const fields = fc
      .tuple(...own.map((type) => seldom(COMMON[type], ODD, weight)))
      .map((texts) => texts.join(delimiter));
    const line = joined(fields, seldom(among("\n", "\r\n"), among("\r", "\n\n", `${delimiter}\n`), 5 * weight));
    return fc.array(line, { minLength: 20, maxLength: 30 }).map((lines) => ({ types: own, text: lines.join("") }));
  });
}

describe("the scanner changes nothing", () => {
  it.each([
    ["csv", ","],
    ["csv:Ep", "|"],
    ["csv:s", ","],
    ["tsv", "\t"],
  ])("in %s", async (format, delimiter) => {
    for (const [index, { types, text }] of sample(tables(delimiter), 100).entries()) {
      const schema = schemaOf(types.map((type, at) => `a${at}:${type}${index % 3 === 0 ? "!" : ""}`).join(" "));
      const load = () => read(format, schema, text, { maxErrors: 100 });
      expect(await load(), text).toEqual(await unscanned(load));
    }
  });

  it("in an import", async () => {
    const database = memoryDatabase({ sliceBytes: 4000 });
    for (const { types, text } of sample(tables(","), 100)) {
      await database.putFile("t.csv", `${types.map((_, at) => `a${at}`)}\n${text}`);
      const load = () => database.run("import('t.csv')", { precision: 15 }).catch(String);
      expect(await load(), text).toBe(await unscanned(load));
    }
  });

  it("across windows, with records longer than one", async () => {
    const lines = Array.from(
      { length: 30_000 },
      (_, row) => `${row},${"x".repeat(row % 9000 === 8 ? 300_000 : row % 7)}`,
    );
    const rows = await rowsIn("csv", schemaOf("k:int32 s:string"), lines.join("\r\n"));
    expect(rows.map(String).join("\n") === lines.join("\n")).toBe(true);
  });
});

it("leaves the parser no field in a common spelling", async () => {
  const schema = schemaOf(
    Object.keys(COMMON)
      .map((type) => `${type}_value:${type}`)
      .join(" "),
  );
  const records = sample(
    fc.tuple(...Object.values(COMMON).map((texts) => fc.oneof(texts, texts, texts, among("")))),
    1000,
  );
  const readField = vi.spyOn(FieldReader.prototype, "read");
  expect(await rowsIn("csv:dE", schema, records.join("\n"))).toHaveLength(1000);
  // The last record is always the parser's.
  expect(readField).toHaveBeenCalledTimes(schema.attributes.length);
});
