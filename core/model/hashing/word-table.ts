import { bytesOf, type Column, isTextColumn } from "../column.ts";
import { prefetch } from "../columns/moves.ts";
import { hashWords } from "./key-words.ts";

/** A slot is a key's number plus one, and its two words. */
const SLOT = 3;
const FEWEST_BITS = 4;
/** For many rows, a table of this size costs next to nothing, and in it a few keys seldom collide. */
const ROOMY_BITS = 14;
/** The slots that so many rows touch stay in the processor's cache. */
const BATCH = 512;
/** So does all of a table this small. */
const CACHED_BITS = 16;

/** A hash table that numbers keys of two words, with linear probing. At most half of its slots are taken. */
export class WordTable {
  /** For each row, the number of its key. */
  readonly numbers: Int32Array;
  /** For each of the `count` keys, the first row that has it. */
  firsts: Int32Array;
  count = 0;
  /** Where the words came from. Equal words do not prove two strings equal, or that a null has met a null. */
  private readonly column?: Column;
  private bits: number;
  private slots: Int32Array;

  constructor(words: Int32Array, expected: number, column?: Column) {
    this.column = column;
    const roomy = Math.min(ROOMY_BITS, 32 - Math.clz32(words.length));
    this.bits = Math.max(FEWEST_BITS, roomy, 32 - Math.clz32(Math.max(1, 2 * expected) - 1));
    this.slots = new Int32Array(SLOT << this.bits);
    this.firsts = new Int32Array(1 << (this.bits - 1));
    this.numbers = this.number(words, column, true);
  }

  /** For each of some other rows, the number of its key, or -1. */
  find(words: Int32Array, column?: Column): Int32Array {
    return this.number(words, column, false);
  }

  private number(words: Int32Array, column: Column | undefined, adds: boolean): Int32Array {
    const numbers = new Int32Array(words.length / 2);
    // Set if equal words are no proof, so that each match is confirmed against the cells.
    const doubted = column && (isTextColumn(column) || column.missing || this.column?.missing) ? column : undefined;
    for (let start = 0; start < numbers.length; start += BATCH) {
      const end = Math.min(numbers.length, start + BATCH);
      for (let row = start; row < end; row++) numbers[row] = homeOf(words[2 * row], words[2 * row + 1], this.bits);
      if (this.bits > CACHED_BITS) prefetch(bytesOf(this.slots), 4 * SLOT, numbers, start, end);
      const areAllHome = findAtHome(this.slots, words, numbers, start, end);
      if (!areAllHome || doubted) this.settle(words, numbers, start, end, adds, doubted);
    }
    return numbers;
  }

  /** Numbers the rows whose keys were not at home, or only seemed to be. */
  private settle(
    words: Int32Array,
    numbers: Int32Array,
    start: number,
    end: number,
    adds: boolean,
    doubted?: Column,
  ): void {
    for (let row = start; row < end; row++) {
      if (numbers[row] >= 0 && (!doubted || this.confirms(numbers[row], doubted, row))) continue;
      if (adds && this.count === this.firsts.length) this.grow();
      const { slots } = this;
      const at = this.slotOf(words[2 * row], words[2 * row + 1], row, doubted);
      if (adds && slots[at] === 0) {
        this.firsts[this.count] = row;
        slots[at] = ++this.count;
        slots[at + 1] = words[2 * row];
        slots[at + 2] = words[2 * row + 1];
      }
      numbers[row] = slots[at] - 1;
    }
  }

  /** Where the key of `row` is, or else the free slot in which it belongs. */
  private slotOf(low: number, high: number, row: number, doubted?: Column): number {
    const { slots, bits } = this;
    for (let slot = homeOf(low, high, bits); ; slot = nextAfter(slot, bits)) {
      const at = SLOT * slot;
      if (slots[at] === 0) return at;
      if (slots[at + 1] === low && slots[at + 2] === high && (!doubted || this.confirms(slots[at] - 1, doubted, row)))
        return at;
    }
  }

  private confirms(key: number, column: Column, row: number): boolean {
    return !this.column || sameCell(this.column, this.firsts[key], column, row);
  }

  private grow(): void {
    const old = this.slots;
    const bits = this.bits + 2;
    const slots = new Int32Array(SLOT << bits);
    for (let from = 0; from < old.length; from += SLOT) {
      if (old[from] === 0) continue;
      let slot = homeOf(old[from + 1], old[from + 2], bits);
      while (slots[SLOT * slot] !== 0) slot = nextAfter(slot, bits);
      for (let word = 0; word < SLOT; word++) slots[SLOT * slot + word] = old[from + word];
    }
    const firsts = new Int32Array(1 << (bits - 1));
    firsts.set(this.firsts);
    this.bits = bits;
    this.slots = slots;
    this.firsts = firsts;
  }
}

function homeOf(low: number, high: number, bits: number): number {
  return hashWords(low, high) >>> (32 - bits);
}

function nextAfter(slot: number, bits: number): number {
  return (slot + 1) & ((1 << bits) - 1);
}

/** Turns each row's home slot into the number of its key, or -1 if that is not there. It has no branch to mispredict. */
function findAtHome(slots: Int32Array, words: Int32Array, numbers: Int32Array, start: number, end: number): boolean {
  let signs = 0;
  for (let row = start; row < end; row++) {
    const low = words[2 * row];
    const high = words[2 * row + 1];
    const at = SLOT * numbers[row];
    const difference = (slots[at + 1] ^ low) | (slots[at + 2] ^ high);
    const number = (slots[at] - 1) | ((difference | (0 - difference)) >> 31);
    numbers[row] = number;
    signs |= number;
  }
  return signs >= 0;
}

/** For two cells with the same words. */
function sameCell(a: Column, i: number, b: Column, j: number): boolean {
  const isNull = a.missing !== undefined && a.missing[i] !== 0;
  if (isNull !== (b.missing !== undefined && b.missing[j] !== 0)) return false;
  if (isNull || !("bytes" in a && "bytes" in b)) return true;
  const shift = b.offsets[j] - a.offsets[i];
  for (let at = a.offsets[i], end = a.offsets[i + 1]; at < end; at++) {
    if (a.bytes[at] !== b.bytes[at + shift]) return false;
  }
  return true;
}
