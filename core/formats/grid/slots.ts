// Reading the attributes of an array out of a file's variables.

import type { DenseBlock } from "../../model/block.ts";
import { gatherGrid, progression } from "../../model/blocks/dense-gather.ts";
import { type Box, shapeOf, stridesOf, volume } from "../../model/box.ts";
import { bytesOf, type Column, type FixedColumn } from "../../model/column.ts";
import { constantColumn } from "../../model/columns/builder.ts";
import type { Decoding } from "../cf/conventions.ts";
import { decode } from "../cf/decode.ts";
import { type ImportFiles, reject } from "../importing/files.ts";
import { type Field, type GridFormat, plainItem, type Stored } from "./dataset.ts";
import { columnOfField } from "./items.ts";

/** Where one attribute comes from. The slots of a record's fields share their `stored`. */
export interface Slot<Storage> {
  /** For messages. */
  readonly name: string;
  readonly stored: Stored<Storage>;
  readonly field: Field;
  /** The array's axis for each of the variable's. It repeats along the others, and one more holds its characters. */
  readonly places: readonly number[];
  readonly decoding: Decoding;
}

export class SlotReader<Storage> {
  private readonly format: GridFormat<Storage>;
  private readonly files: ImportFiles;

  constructor(format: GridFormat<Storage>, files: ImportFiles) {
    this.format = format;
    this.files = files;
  }

  async read(slots: readonly Slot<Storage>[], box: Box): Promise<DenseBlock> {
    const columns = new Map<Slot<Storage>, Column>();
    for (const { stored, places } of new Map(slots.map((slot) => [slot.stored, slot])).values()) {
      const siblings = slots.filter((slot) => slot.stored === stored);
      const [low, high] = [box.low, box.high].map((corner) => places.map((place) => corner[place]));
      for (const [index, raw] of (await this.readRaw(siblings, { low, high })).entries()) {
        const slot = siblings[index];
        const column =
          decode(raw, slot.decoding) ??
          reject(`'${slot.name}' holds a time that a datetime cannot; import it with times: false`);
        columns.set(slot, spread(column, { low, high }, places, box));
      }
    }
    return { kind: "dense", box, length: volume(box), columns: slots.flatMap((slot) => columns.get(slot) ?? []) };
  }

  /** Slots of one variable, as stored, in a box on the variable's own axes. */
  async readRaw(slots: readonly Slot<Storage>[], box: Box): Promise<readonly Column[]> {
    const [{ stored, places }] = slots;
    const fields = slots.map(({ field }) => field);
    if (places.length === stored.shape.length) return this.format.read(stored, fields, box, this.files);
    const size = stored.shape[places.length];
    if (size === 0) return [constantColumn("string", "", volume(box))];
    const rows = { low: [...box.low, 0n], high: [...box.high, BigInt(size - 1)] };
    const [bytes] = await this.format.read(stored, plainItem({ kind: "uint", size: 1 }).fields, rows, this.files);
    const [text] = plainItem({ kind: "bytes", size }).fields;
    return [columnOfField(bytesOf((bytes as FixedColumn).values), size, text)];
  }
}

/** A column over the box `own`, whose axes are those at `places`, as one over `box`. */
export function spread(column: Column, own: Box, places: readonly number[], box: Box): Column {
  if (places.length === box.low.length && places.every((place, axis) => place === axis)) return column;
  const strides = stridesOf(shapeOf(own));
  const grid = shapeOf(box).map((length, axis) => progression(0, strides[places.indexOf(axis)] ?? 0, length));
  return gatherGrid({ kind: "dense", box: own, length: volume(own), columns: [column] }, box, grid).columns[0];
}
