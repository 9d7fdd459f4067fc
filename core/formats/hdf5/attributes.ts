import { product } from "../../model/box.ts";
import { columnOf } from "../../model/columns/builder.ts";
import { orReason, unsupported } from "../grid/dataset.ts";
import type { TypedProperty } from "../grid/properties.ts";
import type { Hdf5Cursor, Hdf5File } from "./file.ts";
import { followReferences, resolvedColumn } from "./heaps.ts";
import { attributeMessagesOf } from "./members.ts";
import { type Hdf5Object, readShared } from "./objects.ts";
import { parseDataspace, parseDatatype } from "./types.ts";

export interface Attributes {
  readonly typed: readonly TypedProperty[];
  /** For each axis, the address of the dataset that is its scale. */
  readonly scales: readonly (number | undefined)[];
  /** The names of those that are not plain values. */
  readonly unread: readonly string[];
}

export async function attributesOf(object: Hdf5Object): Promise<Attributes> {
  const { file } = object;
  const typed: TypedProperty[] = [];
  const unread: string[] = [];
  let scales: Attributes["scales"] = [];
  for (const message of await attributeMessagesOf(object)) {
    const [version, flags] = message.bytes(2);
    const sizes = message.list(3, () => message.uint(2));
    message.skip(version >= 3 ? 1 : 0);
    const [label, type, space] = sizes.map((size) => message.part(size, version === 1 ? 8 : 1));
    const name = label.name();
    // The scales' own list of their users says nothing new.
    if (name === "REFERENCE_LIST") continue;
    const read = await orReason(async () => {
      const isShared = (bit: number): boolean => version > 1 && (flags & bit) !== 0;
      const count = product(parseDataspace(isShared(2) ? await readShared(file, space, "dataspace") : space).shape);
      if (name === "DIMENSION_LIST")
        scales = await scalesIn(file, message.part(count * (8 + file.superblock.addressBytes)));
      else
        typed.push({
          name,
          values: await valuesIn(file, isShared(1) ? await readShared(file, type, "datatype") : type, count, message),
        });
    });
    if (typeof read === "string") unread.push(name);
  }
  return { typed, scales, unread };
}

async function valuesIn(file: Hdf5File, type: Hdf5Cursor, count: number, data: Hdf5Cursor) {
  const { size, fields } = parseDatatype(type);
  if (fields.length > 1) unsupported("records");
  const values = await resolvedColumn(file, data.bytes(count * size), size, fields[0]);
  // NetCDF writes an empty string as no string at all.
  return count === 0 && values.type === "string" ? columnOf("string", [""]) : values;
}

async function scalesIn(file: Hdf5File, references: Hdf5Cursor): Promise<Attributes["scales"]> {
  const lists = await followReferences(file, references);
  return lists.map((list) => (list.length === 0 ? undefined : file.cursor(list).maybeAddress()));
}
