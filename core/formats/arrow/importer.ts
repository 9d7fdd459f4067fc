import { Endianness } from "@uwdata/flechette/src/constants.js";
import type { Column, FixedColumn } from "../../model/column.ts";
import { concatColumns } from "../../model/columns/moves.ts";
import { offsetsFrom } from "../../model/int64.ts";
import { type ExactSource, reject } from "../importing/files.ts";
import { lookedUp } from "../tables/columnar/dictionary.ts";
import { columnarImporter, type RowGroup } from "../tables/columnar/importer.ts";
import { Batch, CODECS } from "./batch.ts";
import { FIRST, fieldsOf, type Layout, type Place } from "./fields.ts";
import { type Contents, contentsOf } from "./messages.ts";

interface Group extends RowGroup {
  /** For each dictionary as it then stands, the offsets of the messages that make it up. */
  readonly dictionaries: ReadonlyMap<number, readonly number[]>;
}

export const ARROW = columnarImporter<Place, Group>({
  async open(file) {
    const contents = await contentsOf(file);
    if (contents.schema.endianness === Endianness.Big) reject("its numbers are big-endian");
    return { fields: fieldsOf(contents.schema.fields), groupsOf: () => groupsOf(contents) };
  },

  async reader(file, { offset, dictionaries }) {
    const batch = await Batch.at(file, offset);
    return async ({ place }, rows) => {
      if (!place.dictionary) return batch.read(place, place.layout, rows);
      const { id, indices: type } = place.dictionary;
      const { values, missing } = (await batch.read(place, { kind: "values", type }, rows)) as FixedColumn;
      const isWide = values instanceof BigInt64Array || values instanceof BigUint64Array;
      const indices = new Int32Array(isWide ? offsetsFrom(new BigInt64Array(values), 0n) : values);
      return lookedUp(await entriesOf(file, dictionaries.get(id), place.layout), indices, missing);
    };
  },
});

async function groupsOf({ messages }: Contents): Promise<Group[]> {
  const groups: Group[] = [];
  let dictionaries: Group["dictionaries"] = new Map();
  for await (const { offset, end, batch, dictionary } of messages()) {
    const rows = batch?.length ?? 0;
    const codec = batch?.compression?.codec;
    if (codec !== undefined && !CODECS.has(codec)) reject(`it is compressed with the unknown codec ${codec}`);
    if (!batch || batch.nodes[0]?.length !== rows) reject("one of its batches is damaged");
    if (dictionary) {
      const earlier = (dictionary.isDelta && dictionaries.get(dictionary.id)) || [];
      dictionaries = new Map([...dictionaries, [dictionary.id, [...earlier, offset]]]);
    } else groups.push({ offset, length: end - offset, rows, dictionaries });
  }
  return groups;
}

async function entriesOf(file: ExactSource, offsets: readonly number[] | undefined, layout: Layout): Promise<Column> {
  const pieces: Column[] = [];
  for (const offset of offsets ?? reject("one of its dictionaries is missing")) {
    const batch = await Batch.at(file, offset);
    pieces.push(await batch.read(FIRST, layout, { start: 0, end: batch.rows }));
  }
  return concatColumns(pieces);
}
