import fc from "fast-check";
import { expect, test } from "vitest";
import { parseTimeUnits } from "../../core/formats/cf/time-units.ts";
import { SECONDS_PER_DAY } from "../../core/model/calendar.ts";
import { CALENDARS, datePartsOf, dayNumber } from "../../core/model/cf-calendars.ts";
import { parseJson, printJson } from "../../core/model/json.ts";
import type { Properties } from "../../core/model/metadata.ts";
import { packTicks, unpackTicks } from "../../core/model/ticks.ts";
import { memoryDatabase } from "../support/engine.ts";
import { axis, putZarr } from "../support/zarr-files.ts";

async function decoded(
  values: ArrayBufferView & { length: number },
  properties: Properties,
  options = "",
): Promise<string[]> {
  const database = memoryDatabase();
  await putZarr(database, "z", { v: { dimensions: { i: values.length }, values, properties } });
  return (await database.run(`import('z'${options})`, { format: "tsv" })).trim().split("\n");
}

const NULL = "\\N";
const SINCE_2000 = "since 2000-01-01";

test.each<[string, ArrayBufferView & { length: number }, Properties, string[]]>([
  ["several missing values", Int16Array.of(1, 2, 3), { _FillValue: 1, missing_value: [3, 9] }, [NULL, "2", NULL]],
  [
    "a fill value that the type lacks",
    Int8Array.of(0, 44),
    { _FillValue: Number.NaN, missing_value: 300 },
    ["0", "44"],
  ],
  ["a double that marks floats", Float32Array.of(1e20, Number.NaN), { missing_value: 1e20 }, [NULL, "nan"]],
  ["NaN as a fill value", Float64Array.of(1, Number.NaN), { _FillValue: Number.NaN }, ["1", NULL]],
  [
    "a 64-bit fill value",
    BigInt64Array.of(2n ** 62n, 2n ** 62n + 1n),
    { _FillValue: 2n ** 62n + 1n },
    [`${2n ** 62n}`, NULL],
  ],
  ["unsigned bytes", Int8Array.of(-1, -2), { _Unsigned: "true", _FillValue: -1, scale_factor: 2 }, [NULL, "508"]],
  ["bools", Int8Array.of(0, 1), { dtype: "bool" }, ["false", "true"]],
  [
    "fractions of days",
    Float64Array.of(1 / 24, Number.NaN),
    { units: `days ${SINCE_2000}` },
    ["2000-01-01 01:00:00", NULL],
  ],
  ["nanoseconds", BigInt64Array.of(-(10n ** 18n)), { units: `nanoseconds ${SINCE_2000}` }, ["1968-04-23 22:13:20"]],
  ["fractions of seconds, as numbers", BigInt64Array.of(1500n), { units: `ms ${SINCE_2000}` }, ["1500"]],
  ["months, as numbers", Int8Array.of(3), { units: `months ${SINCE_2000}` }, ["3"]],
])("decodes %s", async (_, values, properties, expected) => {
  expect(await decoded(values, properties)).toEqual(expected);
});

test("refuses a late time that a datetime cannot hold, and names the way out", async () => {
  const seconds = new Float64Array(2 ** 18 + 1).fill(0.25, -1);
  const properties = { units: `seconds ${SINCE_2000}` };
  await expect(decoded(seconds, properties)).rejects.toThrow("import it with times: false");
  expect((await decoded(seconds, properties, ", times: false")).at(-1)).toBe("0.25");
});

test("makes an attribute of coordinates that a schema cannot hold exactly", async () => {
  const database = memoryDatabase();
  const v = { dimensions: { id: 1, j: 2 }, values: Int8Array.of(5, 6) };
  await putZarr(database, "z", { v, ...axis("id", BigInt64Array.of(2n ** 60n + 1n)) });
  expect(await database.run("import('z')")).toBe(
    `{id,j} v,id_value\n{0,0} 5,${2n ** 60n + 1n}\n{0,1} 6,${2n ** 60n + 1n}\n`,
  );
});

test.each([
  ["hours since 1900-01-01 00:00:0.0", "gregorian", "1900-01-01T00:00:00"],
  ["days since 2001-2-3T04:05:06Z", "standard", "2001-02-03T04:05:06"],
  ["seconds since 1992-10-8 15:15:42 -6:00", "standard", "1992-10-08T21:15:42"],
  ["days since 1-1-1", "standard", "0000-12-30T00:00:00"],
  ["days since 1-1-1", "proleptic_gregorian", "0001-01-01T00:00:00"],
  ["days since 1582-10-04", "standard", "1582-10-14T00:00:00"],
])("finds the start of %s in the %s calendar", (units, calendar, instant) => {
  expect(parseTimeUnits(units, calendar)?.epoch).toBe(Date.parse(`${instant}Z`) / 1000);
});

test("counts days and names them alike in every calendar", () => {
  fc.assert(
    fc.property(fc.constantFrom(...CALENDARS), fc.integer({ min: -1e6, max: 1e6 }), (calendar, days) => {
      const { year, month, day } = datePartsOf(days * SECONDS_PER_DAY, calendar);
      expect(dayNumber(calendar, year, month, day)).toBe(days);
    }),
    { numRuns: 2000 },
  );
});

test("packs ticks without loss, and even ones into one entry", () => {
  const ticks = fc.array(fc.oneof(fc.integer({ min: 0, max: 2 }), fc.constantFrom(0.1, null, "a")), { maxLength: 40 });
  fc.assert(fc.property(ticks, (values) => void expect(unpackTicks(packTicks(values))).toEqual(values)));
  expect(packTicks(Array.from({ length: 721 }, (_, k) => 90 - k / 4))).toEqual([[90, -0.25, 721]]);
});

test("reads and writes JSON as Python does", () => {
  const text = '{"__proto__":[NaN,-Infinity,9007199254740993,1e+20],"n\\"NaN":"sNaN"}';
  expect(printJson(parseJson(text))).toBe(text);
});
