// Strings and binaries: lengths and bytes, or a dictionary of the distinct ones.

import { columnLength, type TextColumn } from "../../model/column.ts";
import { take } from "../../model/columns/moves.ts";
import { halves } from "../../model/int64.ts";
import type { TextType } from "../../model/types.ts";
import { header, type Page, type Pieces, sizeOf, unknownEncoding } from "../pieces.ts";
import { PAYING_SHARE } from "./choice.ts";
import { decodeInt32, decodeIntegers, encodeIntegers, runningSums } from "./integers.ts";
import { differences } from "./pack.ts";
import { TAG } from "./tags.ts";
import { TextRows } from "./text-rows.ts";
import { onBench } from "./workbench.ts";

/** A dictionary is given up when nearly all of this many first rows differ. */
const TRIAL_ROWS = 1024;
const TRIAL_DISTINCT = 1000;

export function encodeText(column: TextColumn): Pieces {
  const plain = encodePlain(column);
  const dictionary = encodeDictionary(column);
  return dictionary && sizeOf(dictionary) <= PAYING_SHARE * sizeOf(plain) ? dictionary : plain;
}

export function decodeText({ tag, parameter, body }: Page, type: TextType, length: number): TextColumn {
  if (tag === TAG.textDictionary) {
    const distinct = decodeText({ tag: body.header()[0], parameter: 0, body }, type, parameter);
    return take(distinct, decodeInt32(body, length)) as TextColumn;
  }
  if (tag !== TAG.text) unknownEncoding(tag);
  const offsets = new Uint32Array(runningSums(0, decodeIntegers(body, length)).buffer);
  return { type, offsets, bytes: body.array("uint8", offsets[length]) };
}

function encodePlain({ offsets, bytes }: TextColumn): Pieces {
  const used = bytes.subarray(offsets[0], offsets[offsets.length - 1]);
  return [header(TAG.text), ...encodeIntegers(differences(onBench(halves(offsets)))), used];
}

function encodeDictionary(column: TextColumn): Pieces | undefined {
  const rows = new TextRows(column);
  const codes = new Int32Array(columnLength(column));
  const firstRows = new Int32Array(codes.length >> 1);
  const slots = new Int32Array(4 << (32 - Math.clz32(firstRows.length))); // a code plus one
  const mask = slots.length - 1;
  let count = 0;
  for (let row = 0; row < codes.length; row++) {
    let slot = rows.hash(row) & mask;
    while (slots[slot] !== 0 && rows.compare(firstRows[slots[slot] - 1], row) !== 0) slot = (slot + 1) & mask;
    if (slots[slot] === 0) {
      if (count === firstRows.length || (count === TRIAL_DISTINCT && row < TRIAL_ROWS)) return undefined;
      firstRows[count] = row;
      slots[slot] = ++count;
    }
    codes[row] = slots[slot] - 1;
  }
  const distinct = take({ ...column, missing: undefined }, firstRows.subarray(0, count)) as TextColumn;
  return [header(TAG.textDictionary, count), ...encodePlain(distinct), ...encodeIntegers(codes)];
}
