import type { Column } from "../column.ts";

/** A table may have this many places for each row, and some to spare. */
const PLACES_PER_ROW = 2;
const PLACES_TO_SPARE = 256;

/** Numbers keys of two words that lie close together as 64-bit integers. Each has a place of its own, so none is hashed. */
export class RangeTable {
  readonly numbers: Int32Array;
  readonly firsts: Int32Array;
  readonly count: number;
  /** The words of the key at place 0. */
  private readonly origin: readonly [low: number, high: number];
  /** A key's number plus one. */
  private readonly places: Int32Array;

  /** Nothing if the keys are too far apart. */
  static of(words: Int32Array): RangeTable | undefined {
    const most = PLACES_TO_SPARE + PLACES_PER_ROW * (words.length / 2);
    const [low, high] = words;
    let least = 0;
    let greatest = 0;
    for (let at = 0; at < words.length; at += 2) {
      const distance = (words[at] - low) | 0;
      if (distance < least) least = distance;
      if (distance > greatest) greatest = distance;
      if (greatest - least >= most || words[at + 1] !== highWordAt(low, high, distance)) return undefined;
    }
    return new RangeTable(words, [(low + least) | 0, highWordAt(low, high, least)], greatest - least + 1);
  }

  private constructor(words: Int32Array, origin: RangeTable["origin"], size: number) {
    const numbers = new Int32Array(words.length / 2);
    const places = new Int32Array(size);
    const firsts = new Int32Array(Math.min(size, numbers.length));
    const [low] = origin;
    let count = 0;
    for (let row = 0; row < numbers.length; row++) {
      const place = (words[2 * row] - low) | 0;
      if (places[place] === 0) {
        firsts[count] = row;
        places[place] = ++count;
      }
      numbers[row] = places[place] - 1;
    }
    this.numbers = numbers;
    this.firsts = firsts;
    this.count = count;
    this.origin = origin;
    this.places = places;
  }

  /** For each of some other rows, the number of its key, or -1. */
  find(words: Int32Array, column?: Column): Int32Array {
    const { places } = this;
    const [low, high] = this.origin;
    const found = new Int32Array(words.length / 2);
    for (let row = 0; row < found.length; row++) {
      const place = (words[2 * row] - low) | 0;
      const isInside = place >= 0 && place < places.length && words[2 * row + 1] === highWordAt(low, high, place);
      found[row] = isInside ? places[place] - 1 : -1;
    }
    const missing = column?.missing;
    if (missing) for (let row = 0; row < found.length; row++) if (missing[row] !== 0) found[row] = -1;
    return found;
  }
}

/** The high word of the integer at a signed 32-bit `distance` from the one with the words `low` and `high`. */
function highWordAt(low: number, high: number, distance: number): number {
  const carry = ((low & distance) | ((low | distance) & ~(low + distance))) >>> 31;
  return (high + (distance >> 31) + carry) | 0;
}
