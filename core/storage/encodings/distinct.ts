// Numbering the few distinct values of a page, through a hash table on the workbench.

import { control, i32 } from "../../expression/wasm/binary.ts";
import { advance } from "../../expression/wasm/locals.ts";
import { benchArray, benchRoutine, notes, TABLE_ADDRESS } from "./workbench.ts";

/** Wider codes would save too little on a page. */
const MOST_DISTINCT = 256;
const SLOT_BITS = 12;
const TOO_MANY = -1;

/** A slot has two bytes, and holds a code plus one. The routine gives the number of distinct values. */
const numbering = benchRoutine(5, (locals) => {
  const [at, end, codes, entries, most] = locals.parameters;
  const [value, slot, number, count] = locals.ints();
  const [one, int] = [i32.const(1), i32.const];
  const entry = i32.add(entries, i32.shl(i32.sub(number, one), int(2)));
  const look = number.set(i32.load16U(TABLE_ADDRESS, i32.shl(slot, one)));
  const isOther = i32.ne(i32.load(0, entry), value);
  const add = [
    control.when(i32.eq(count, most), control.return(int(TOO_MANY))),
    advance(count),
    number.set(count),
    i32.store(0, entry, value),
    i32.store16(TABLE_ADDRESS, i32.shl(slot, one), number),
  ];
  const lookOrAdd = [look, control.when(i32.eqz(number), add)];
  const step = [
    value.set(i32.load(0, at)),
    slot.set(i32.shrU(i32.mul(value, int(0x2c1b3c6d)), int(32 - SLOT_BITS))),
    lookOrAdd,
    control.while(isOther, [slot.set(i32.and(i32.add(slot, one), int(2 ** SLOT_BITS - 1))), lookOrAdd]),
    i32.store8(0, codes, i32.sub(number, one)),
    advance(codes),
    advance(at, 4),
  ];
  return [control.while(i32.lt(at, end), step), count];
});

/** The distinct values and each value's place among them, unless they are over half of the values, or too many for a byte. */
export function numberDistinct(values: Int32Array): { distinct: Int32Array; codes: Uint8Array } | undefined {
  const { byteOffset, byteLength, length } = values;
  const [entries, codes] = [benchArray(Int32Array, MOST_DISTINCT), benchArray(Uint8Array, length)];
  notes.words.fill(0, TABLE_ADDRESS / 4, (TABLE_ADDRESS + 2 * 2 ** SLOT_BITS) / 4);
  const most = Math.min(length >> 1, MOST_DISTINCT);
  const count = numbering(byteOffset, byteOffset + byteLength, codes.byteOffset, entries.byteOffset, most);
  return count === TOO_MANY ? undefined : { distinct: entries.subarray(0, count), codes };
}
