// The messages that say what a dataset or an attribute holds, and how much.

import { type Field, type Item, memberFields, plainItem, unsupported } from "../grid/dataset.ts";
import { columnOfField, typeOf } from "../grid/items.ts";
import { jsonOf } from "../grid/properties.ts";
import { lengthsIn } from "../grid/shape.ts";
import { reject } from "../importing/files.ts";
import { bytesFor, type Hdf5Cursor } from "./file.ts";

export interface Dataspace {
  readonly shape: readonly number[];
  /** How far it may grow: infinity on an unlimited axis. */
  readonly limits: readonly number[];
}

const NULL_SPACE = 2;

export function parseDataspace(message: Hdf5Cursor): Dataspace {
  const [version, rank, flags, kind] = message.bytes(4);
  if (version === 1) message.skip(4);
  else if (kind === NULL_SPACE) return { shape: [0], limits: [0] };
  const shape = lengthsIn(
    message.list(rank, () => message.length()),
    "a shape",
  );
  const unlimited = 256 ** message.sizes.lengthBytes - 1;
  const limits = flags & 1 ? message.list(rank, () => message.length()) : shape;
  return { shape, limits: limits.map((limit) => (limit >= unlimited ? Number.POSITIVE_INFINITY : limit)) };
}

const CLASSES = [
  "integer",
  "float",
  "time",
  "string",
  "bitfield",
  "opaque",
  "compound",
  "reference",
  "enum",
  "vlen",
  "array",
  "complex",
];
const EXPONENT_BITS = new Map([
  [2, 5],
  [4, 8],
  [8, 11],
]);
const STRING_ENDINGS = ["first NUL", undefined, "spaces"] as const;
const MOST_NESTING = 32;

export function parseDatatype(message: Hdf5Cursor, depth = 0): Item {
  const head = message.uint(1);
  const bits = message.uint(3);
  const size = message.uint(4);
  const name = CLASSES.at(head & 15) ?? "unknown";
  const version = head >> 4;
  if (size === 0 || depth > MOST_NESTING) reject("a type in it is damaged");
  const isBigEndian = (bits & 1) !== 0;
  const inner = (): Item => parseDatatype(message, depth + 1);
  switch (name) {
    case "integer":
    case "bitfield": {
      const element = { kind: name === "integer" && bits & 8 ? "int" : "uint", size, isBigEndian } as const;
      const offset = message.uint(2);
      const precision = message.uint(2);
      if (offset !== 0 || precision !== 8 * size) unsupported(`integers of ${precision} bits`);
      typeOf(element);
      return plainItem(element);
    }
    case "float":
      if (message.bytes(12)[5] !== EXPONENT_BITS.get(size) || bits & 64)
        unsupported(`unusual floats of ${8 * size} bits`);
      return plainItem({ kind: "float", size, isBigEndian });
    case "string":
      return plainItem({ kind: "bytes", size, ending: STRING_ENDINGS.at(bits & 15) });
    case "opaque":
      message.skip(bits & 255);
      return plainItem({ kind: "binary", size });
    case "compound":
      return within(size, message.list(bits & 0xffff, () => memberOf(message, version, size, inner)).flat());
    case "complex": {
      const part = inner();
      return within(size, [...memberFields("real", 0, part), ...memberFields("imag", part.size, part)]);
    }
    case "enum":
      return enumOf(message, inner(), bits & 0xffff, version);
    case "vlen":
      if ((bits & 15) !== 1) unsupported("lists of varying length in its cells");
      inner();
      if (size !== 8 + message.sizes.addressBytes) reject("a type in it is damaged");
      return plainItem({ kind: "heap", size });
    default:
      return unsupported(name === "array" ? "an array in each cell" : `values of the class '${name}'`);
  }
}

function within(size: number, fields: readonly Field[]): Item {
  const fit = fields.length > 0 && fields.every(({ offset, element }) => offset + element.size <= size);
  return fit ? { size, fields } : reject("a type in it is damaged");
}

function memberOf(message: Hdf5Cursor, version: number, size: number, type: () => Item): Field[] {
  const name = message.name(version < 3 ? 8 : 1);
  const offset = message.uint(version < 3 ? 4 : bytesFor(size));
  if (version === 1 && message.bytes(28)[0] > 0) unsupported("an array in each cell");
  return memberFields(name, offset, type());
}

/** The numbers, with their names as CF keeps those of flags. h5py writes a bool as an enum. */
function enumOf(message: Hdf5Cursor, { size, fields: [field] }: Item, count: number, version: number): Item {
  if (field.element.kind !== "int" && field.element.kind !== "uint") reject("a type in it is damaged");
  const names = message.list(count, () => message.name(version < 3 ? 8 : 1));
  const values = jsonOf(columnOfField(message.bytes(count * size), size, field));
  if (size === 1 && names.join() === "FALSE,TRUE") return plainItem({ kind: "bool", size });
  const meanings = names.map((name) => name.replaceAll(" ", "_")).join(" ");
  return plainItem(field.element, { flag_values: values, flag_meanings: meanings });
}
