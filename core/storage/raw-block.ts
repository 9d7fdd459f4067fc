// Blocks as they lie in memory, for scratch objects: one copy to encode and none to decode.

import { type Block, rankOf } from "../model/block.ts";
import { type Column, isTextColumn } from "../model/column.ts";
import type { Borrow } from "../model/columns/borrowing.ts";
import { isText, TYPES } from "../model/types.ts";
import { assemble, Cursor, header, type Pieces, unknownEncoding } from "./pieces.ts";
import { checkObjectHeader, decoding, objectHeader } from "./stored-object.ts";

const SPARSE = 0;
const FULL = 1;
const MASKED = 2;

/** The length is a multiple of eight, so blocks that are laid end to end still decode as views. */
export function encodeBlock(block: Block, borrow?: Borrow): Uint8Array {
  const form = block.kind === "sparse" ? SPARSE : block.present ? MASKED : FULL;
  return assemble(
    [
      objectHeader("block"),
      header(form, rankOf(block)),
      header(block.length, block.columns.length),
      ...positionPieces(block),
      ...block.columns.flatMap(columnPieces),
    ],
    borrow,
  );
}

/** The block that `bytes` start with. It shares their memory. */
export function decodeBlock(bytes: Uint8Array): Block {
  const cursor = new Cursor(bytes);
  return decoding("a scratch block", (): Block => {
    checkObjectHeader(cursor, "block");
    const [form, rank] = cursor.header();
    const [length, width] = cursor.header();
    const readColumns = () => Array.from({ length: width }, () => readColumn(cursor, length));
    if (form === SPARSE) {
      const coordinates = Array.from({ length: rank }, () => cursor.array("int64", length));
      return { kind: "sparse", length, coordinates, columns: readColumns() };
    }
    const box = { low: [...cursor.array("int64", rank)], high: [...cursor.array("int64", rank)] };
    const present = form === MASKED ? cursor.array("uint8", length) : undefined;
    return { kind: "dense", length, box, present, columns: readColumns() };
  });
}

function positionPieces(block: Block): Pieces {
  if (block.kind === "sparse") return block.coordinates;
  const corners = [BigInt64Array.from(block.box.low), BigInt64Array.from(block.box.high)];
  return block.present ? [...corners, block.present] : corners;
}

function columnPieces(column: Column): Pieces {
  const start = [
    header(TYPES.indexOf(column.type), column.missing ? 1 : 0),
    ...(column.missing ? [column.missing] : []),
  ];
  if (!isTextColumn(column)) return [...start, column.values];
  const { offsets, bytes } = column;
  return [...start, fromZero(offsets), bytes.subarray(offsets[0], offsets[offsets.length - 1])];
}

function fromZero(offsets: Uint32Array): Uint32Array {
  if (offsets[0] === 0) return offsets;
  const shifted = new Uint32Array(offsets.length);
  for (let i = 1; i < shifted.length; i++) shifted[i] = offsets[i] - offsets[0];
  return shifted;
}

function readColumn(cursor: Cursor, length: number): Column {
  const [code, hasNulls] = cursor.header();
  const type = TYPES[code] ?? unknownEncoding(code);
  const missing = hasNulls ? cursor.array("uint8", length) : undefined;
  if (!isText(type)) return { type, values: cursor.array(type, length), missing };
  const offsets = cursor.array("uint32", length + 1);
  return { type, offsets, bytes: cursor.array("uint8", offsets[length]), missing };
}
