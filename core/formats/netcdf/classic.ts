// NetCDF 3, whose variables lie in the file uncompressed, so that any box is read by byte ranges.
// netcdfjs takes the whole file as one buffer, gives only whole variables, and refuses the variant with 64-bit data.

import { product } from "../../model/box.ts";
import { type GridFormat, plainItem, type Variable } from "../grid/dataset.ts";
import { columnOfField } from "../grid/items.ts";
import { propertiesOf } from "../grid/properties.ts";
import { lengthsIn } from "../grid/shape.ts";
import { readStrided, rowMajor, type Strided, spanOf } from "../grid/strided.ts";
import { cutShort, type ExactSource, reject } from "../importing/files.ts";
import { type ClassicHeader, type ClassicVariable, readClassicHeader } from "./header.ts";

export interface ClassicStorage {
  readonly path: string;
  readonly size: number;
  readonly layout: Strided;
}

export const CLASSIC: GridFormat<ClassicStorage> = {
  async open(path, files) {
    const file = await files.open(path);
    const header = await readClassicHeader(file);
    const records = recordsOf(header, file);
    return {
      variables: header.variables.map((variable) => variableOf(variable, records, file)),
      groups: new Map([["", propertiesOf(header.properties).properties]]),
    };
  },

  async read({ item, storage: { path, size, layout } }, fields, box, files) {
    const items = await readStrided(await files.open(path, size), layout, box);
    return fields.map((field) => columnOfField(items, item.size, field));
  },
};

const isInRecords = ({ dimensions }: ClassicVariable): boolean => dimensions.at(0)?.length === 0;

/** A record holds one slice of each variable that runs along them. Slices are padded, unless there is only one. */
function recordsOf({ variables, records }: ClassicHeader, file: ExactSource): { count: number; bytes: number } {
  const members = variables.filter(isInRecords);
  const sizes = members.map(
    ({ dimensions, element }) => product(dimensions.slice(1).map(({ length }) => length)) * element.size,
  );
  const bytes = sizes.length === 1 ? sizes[0] : sizes.reduce((total, size) => total + 4 * Math.ceil(size / 4), 0);
  return { bytes, count: records ?? (bytes === 0 ? 0 : Math.floor((file.size - members[0].offset) / bytes)) };
}

function variableOf(variable: ClassicVariable, records: { count: number; bytes: number }, file: ExactSource) {
  const { name, dimensions, element, offset } = variable;
  if (dimensions.slice(1).some(({ length }) => length === 0)) reject(`'${name}' has records on a later dimension`);
  const shape = lengthsIn(
    dimensions.map(({ length }) => length || records.count),
    "a shape",
  );
  const packed = rowMajor(offset, shape, element.size);
  const layout = isInRecords(variable) ? { ...packed, strides: packed.strides.with(0, records.bytes) } : packed;
  const span = spanOf(layout, shape);
  if (span > 0 && offset + span > file.size) cutShort(file.path, offset + span);
  return {
    group: "",
    name,
    shape,
    dimensions: dimensions.map((each) => each.name),
    ...propertiesOf(variable.properties),
    contents: { shape, item: plainItem(element), storage: { path: file.path, size: file.size, layout } },
  } satisfies Variable<ClassicStorage>;
}
