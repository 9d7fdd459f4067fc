/** Wider codes would save too little on a page. */
const MOST_DISTINCT = 256;
const SLOT_BITS = 12;

/** A slot holds a code plus one. */
const TABLE = { slots: new Uint16Array(1 << SLOT_BITS), entries: new Int32Array(MOST_DISTINCT) };

/** The distinct values, unless there are over `most` or too many for a byte. Each value's place among them goes to `codes`. */
export function numberDistinct(values: Int32Array, most: number, codes: Uint8Array): Int32Array | undefined {
  const limit = Math.min(most, MOST_DISTINCT);
  const { slots, entries } = TABLE;
  const [shift, mask] = [32 - SLOT_BITS, slots.length - 1];
  let count = 0;
  slots.fill(0);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    let slot = Math.imul(value, 0x2c1b3c6d) >>> shift;
    let code = slots[slot] - 1;
    while (code >= 0 && entries[code] !== value) {
      slot = (slot + 1) & mask;
      code = slots[slot] - 1;
    }
    if (code < 0) {
      if (count === limit) return undefined;
      code = count++;
      entries[code] = value;
      slots[slot] = count;
    }
    codes[i] = code;
  }
  return entries.slice(0, count);
}
