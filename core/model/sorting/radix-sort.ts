import type { Borrow } from "../columns/borrowing.ts";
import { type Digit, type TextDigit, textLength } from "./sort-digits.ts";

const INSERTION_LIMIT = 24;
/** With a bucket for about every row, one pass nearly sorts a block. */
const MAX_RADIX_BITS = 20;
/** A string is read as words of this many bytes, above a byte that tells how many are left. */
const TEXT_STEP = 3;

/** Ranges of positions, each a start and then an end. */
class Ranges {
  bounds = new Int32Array(16);
  size = 0;

  add(start: number, end: number): void {
    if (this.size === this.bounds.length) {
      const larger = new Int32Array(4 * this.size);
      larger.set(this.bounds);
      this.bounds = larger;
    }
    this.bounds[this.size++] = start;
    this.bounds[this.size++] = end;
  }
}

/** A stable sort, most significant digit first: each digit only orders the rows that the earlier ones left tied. */
export class RadixSort {
  readonly rows: Int32Array;
  /** The current digit of `rows[i]`. */
  private readonly words: Int32Array;
  private readonly spareRows: Int32Array;
  private readonly spareWords: Int32Array;
  private readonly places: Int32Array;
  /** Bucket counts for each depth of recursion. */
  private readonly counts: Int32Array[] = [];
  private readonly borrow: Borrow;
  private ties = new Ranges();

  constructor(rows: Int32Array, borrow: Borrow) {
    const { length } = rows;
    for (let row = 0; row < length; row++) rows[row] = row;
    this.rows = rows;
    this.words = borrow(length);
    this.spareRows = borrow(length);
    this.spareWords = borrow(length);
    this.places = borrow(length);
    this.borrow = borrow;
    if (length > 1) this.ties.add(0, length);
  }

  /** The rows that are still tied with another, unless they are more than `most`. */
  tiedRows(most: number): Int32Array | undefined {
    const { bounds, size } = this.ties;
    const tied = this.borrow(most);
    let count = 0;
    for (let tie = 0; tie < size; tie += 2) {
      if (count + bounds[tie + 1] - bounds[tie] > most) return undefined;
      for (let i = bounds[tie]; i < bounds[tie + 1]; i++) tied[count++] = this.rows[i];
    }
    return tied.subarray(0, count);
  }

  refine(digit: Digit): void {
    if (digit instanceof Int32Array) this.refineByWords(digit);
    else this.refineByText(digit);
  }

  private refineByWords(digit: Int32Array): void {
    if (isConstant(digit)) return;
    const { rows, words } = this;
    const { bounds, size } = this.ties;
    // While all rows are tied, none has moved.
    if (bounds[1] - bounds[0] === rows.length) words.set(digit);
    else {
      for (let tie = 0; tie < size; tie += 2) {
        for (let i = bounds[tie], end = bounds[tie + 1]; i < end; i++) words[i] = digit[rows[i]];
      }
    }
    this.ties = this.sortRanges(this.ties);
  }

  private refineByText(digit: TextDigit): void {
    const equal = new Ranges();
    for (let skipped = 0; this.ties.size > 0; skipped += TEXT_STEP) {
      this.loadText(digit, skipped);
      const { bounds, size } = this.sortRanges(this.ties);
      this.ties = new Ranges();
      for (let tie = 0; tie < size; tie += 2) {
        const goesOn = textLength(digit, this.rows[bounds[tie]]) > skipped + TEXT_STEP;
        (goesOn ? this.ties : equal).add(bounds[tie], bounds[tie + 1]);
      }
    }
    this.ties = equal;
  }

  private loadText(digit: TextDigit, skipped: number): void {
    const { rows, words } = this;
    const { bounds, size } = this.ties;
    const { offsets, bytes } = digit;
    const flip = digit.descending ? ~(1 << 31) : 1 << 31;
    for (let tie = 0; tie < size; tie += 2) {
      for (let i = bounds[tie], end = bounds[tie + 1]; i < end; i++) {
        const from = offsets[rows[i]] + skipped;
        const left = Math.min(textLength(digit, rows[i]) - skipped, TEXT_STEP + 1);
        let word = left;
        for (let at = 0; at < left && at < TEXT_STEP; at++) word |= bytes[from + at] << (24 - 8 * at);
        words[i] = word ^ flip;
      }
    }
  }

  /** Sorts each range by `words`, and returns the ranges that are still tied. */
  private sortRanges({ bounds, size }: Ranges): Ranges {
    const { words } = this;
    const ties = new Ranges();
    for (let range = 0; range < size; range += 2) {
      const end = bounds[range + 1];
      this.sort(bounds[range], end, 0);
      for (let start = bounds[range], next = start + 1; next < end; start = next++) {
        while (next < end && words[next] === words[start]) next++;
        if (next - start > 1) ties.add(start, next);
      }
    }
    return ties;
  }

  private sort(start: number, end: number, depth: number): void {
    if (end - start <= INSERTION_LIMIT) this.insertionSort(start, end);
    else if (!isRising(this.words, start, end)) this.bucketSort(start, end, depth);
  }

  /** Spreads the rows by the leading bits in which their words differ, then sorts each bucket. */
  private bucketSort(start: number, end: number, depth: number): void {
    const { words } = this;
    let least = words[start];
    let greatest = least;
    for (let i = start + 1; i < end; i++) {
      if (words[i] < least) least = words[i];
      if (words[i] > greatest) greatest = words[i];
    }
    const bits = Math.min(MAX_RADIX_BITS, 32 - Math.clz32(end - start));
    const shift = Math.max(0, 32 - Math.clz32(greatest - least) - bits);
    const buckets = ((greatest - least) >>> shift) + 1;
    if (!(this.counts[depth]?.length >= buckets)) this.counts[depth] = this.borrow(1 << bits);
    const ends = this.counts[depth].fill(0, 0, buckets);
    const fullest = this.spread(start, end, least, shift, ends, buckets);
    if (shift === 0) return;
    if (fullest <= INSERTION_LIMIT) this.insertionSort(start, end);
    else {
      for (let bucket = 0, from = start; bucket < buckets; from = ends[bucket++]) {
        if (ends[bucket] - from > 1) this.sort(from, ends[bucket], depth + 1);
      }
    }
  }

  /** One counting pass. Leaves in `ends` where each bucket ends, and returns the size of the fullest. */
  private spread(start: number, end: number, least: number, shift: number, ends: Int32Array, buckets: number): number {
    const { rows, words, spareRows, spareWords, places } = this;
    for (let i = start; i < end; i++) ends[(words[i] - least) >>> shift]++;
    let fullest = 0;
    for (let bucket = 0, at = start; bucket < buckets; bucket++) {
      const count = ends[bucket];
      if (count > fullest) fullest = count;
      ends[bucket] = at;
      at += count;
    }
    // A store whose address is slow to come holds up the loads behind it, so the places are all found first.
    for (let i = start; i < end; i++) places[i] = ends[(words[i] - least) >>> shift]++;
    spareWords.set(words.subarray(start, end), start);
    spareRows.set(rows.subarray(start, end), start);
    for (let i = start; i < end; i++) {
      words[places[i]] = spareWords[i];
      rows[places[i]] = spareRows[i];
    }
    return fullest;
  }

  private insertionSort(start: number, end: number): void {
    const { rows, words } = this;
    for (let i = start + 1; i < end; i++) {
      const word = words[i];
      if (words[i - 1] <= word) continue;
      const row = rows[i];
      let to = i;
      for (; to > start && words[to - 1] > word; to--) {
        words[to] = words[to - 1];
        rows[to] = rows[to - 1];
      }
      words[to] = word;
      rows[to] = row;
    }
  }
}

function isRising(words: Int32Array, start: number, end: number): boolean {
  for (let i = start + 1; i < end; i++) if (words[i - 1] > words[i]) return false;
  return true;
}

function isConstant(words: Int32Array): boolean {
  for (let i = 1; i < words.length; i++) if (words[i] !== words[0]) return false;
  return true;
}
