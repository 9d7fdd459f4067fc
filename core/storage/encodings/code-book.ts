/** Wider codes would save too little on a page. */
const MOST_DISTINCT = 256;
const SLOT_BITS = 10;

/** A code plus one. Books are filled one at a time, and share these. */
const slots = new Uint16Array(1 << SLOT_BITS);
const entries = new Int32Array(MOST_DISTINCT);

/** Numbers the distinct ones among some integers. It holds good until the next book is made. */
export class CodeBook {
  private readonly most: number;
  private count = 0;

  constructor(most: number) {
    this.most = Math.min(most, MOST_DISTINCT);
    slots.fill(0);
  }

  /** In the order of their codes. */
  get distinct(): Int32Array {
    return entries.subarray(0, this.count);
  }

  /** Writes the code of each value to `codes`. Gives false once there are too many. */
  add(values: Int32Array, codes?: Int32Array): boolean {
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      let slot = Math.imul(value, 0x2c1b3c6d) >>> (32 - SLOT_BITS);
      while (slots[slot] !== 0 && entries[slots[slot] - 1] !== value) slot = (slot + 1) & (slots.length - 1);
      if (slots[slot] === 0) {
        if (this.count === this.most) return false;
        entries[this.count] = value;
        slots[slot] = ++this.count;
      }
      if (codes) codes[i] = slots[slot] - 1;
    }
    return true;
  }
}
