// NumPy's descriptions of types, which Zarr 2 uses too: a string such as `<f8`, or a list of fields.

import { isJsonList, type Json, printJson } from "../../model/json.ts";
import type { Properties } from "../../model/metadata.ts";
import { type Element, type Field, type Item, memberFields, plainItem, unsupported } from "../grid/dataset.ts";
import { typeOf } from "../grid/items.ts";
import { reject } from "../importing/files.ts";

export const NOT_A_TIME = -(2n ** 63n);

const KINDS: Record<string, Element["kind"] | undefined> = {
  b: "bool",
  i: "int",
  u: "uint",
  f: "float",
  S: "bytes",
  U: "ucs4",
  V: "binary",
  M: "int",
  m: "int",
};

const TIME_UNITS = new Map([
  ["Y", "years"],
  ["M", "months"],
  ["W", "weeks"],
  ["D", "days"],
  ["h", "hours"],
  ["m", "minutes"],
  ["s", "seconds"],
  ["ms", "milliseconds"],
  ["us", "microseconds"],
  ["ns", "nanoseconds"],
]);

export function itemOfDtype(dtype: Json | undefined): Item {
  const item = isJsonList(dtype) ? recordOf(dtype) : simpleItem(String(dtype));
  return item.fields.length > 0 ? item : unsupported("records without fields");
}

function simpleItem(dtype: string): Item {
  if (/^[<>|=]?O/.test(dtype)) unsupported("Python objects");
  const [, order, letter, digits, unit] = /^([<>|=]?)([a-zA-Z])([1-9]\d{0,8})(?:\[(\w+)\])?$/.exec(dtype) ?? [];
  const size = Number(digits) * (letter === "U" ? 4 : 1);
  const isBigEndian = order === ">";
  if (letter === "c") {
    const part = simpleItem(`${order}f${size / 2}`);
    return { size, fields: [...memberFields("real", 0, part), ...memberFields("imag", size / 2, part)] };
  }
  const element = { kind: KINDS[letter] ?? unsupported(`the type '${dtype}'`), size, isBigEndian };
  typeOf(element);
  return plainItem(element, letter === "M" || letter === "m" ? timeProperties(letter, unit) : undefined);
}

function timeProperties(letter: string, unit = "generic"): Properties {
  const name = TIME_UNITS.get(unit) ?? unsupported(`times in the unit '${unit}'`);
  if (letter === "m") return { units: name, _FillValue: NOT_A_TIME };
  return { units: `${name} since 1970-01-01`, calendar: "proleptic_gregorian", _FillValue: NOT_A_TIME };
}

function recordOf(members: readonly Json[]): Item {
  const fields: Field[] = [];
  let size = 0;
  for (const member of members) {
    const [label, dtype, shape] = isJsonList(member) ? member : reject(`${printJson(member)} is not a field`);
    // A field may have a title before its name, and one without a name is padding.
    const name = String(isJsonList(label) ? label[1] : label);
    if (shape !== undefined) unsupported(`the field '${name}', which holds an array in each cell`);
    const item = itemOfDtype(dtype);
    if (name !== "") fields.push(...memberFields(name, size, item));
    size += item.size;
  }
  return { size, fields };
}
