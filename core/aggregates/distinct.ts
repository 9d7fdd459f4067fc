// Counting distinct values. All NaNs are one value, and so are the two zeros.

import { mix } from "../expression/js/support.ts";
import { type Column, columnLength, type FixedColumn, isTextColumn, textReader } from "../model/column.ts";
import { borrowing } from "../model/columns/borrowing.ts";
import { columnOf } from "../model/columns/builder.ts";
import { hashWords, keyWords } from "../model/hashing/key-words.ts";
import { addOffsets, compareHalves, halves } from "../model/int64.ts";
import { isText } from "../model/types.ts";
import { Bags } from "./bags.ts";
import type { AggregateDefinition, Collector } from "./definition.ts";

export const countDistinct: AggregateDefinition = (type) => ({
  kind: "collection",
  result: "uint64",
  start: isText(type) ? distinctTexts : distinctWords,
});

/** Keeps only the least hashes; how closely they crowd tells how many there are in all. */
export const approxdc: AggregateDefinition = () => ({ kind: "collection", result: "uint64", start: leastHashes });

/** Smaller counts are exact. Larger ones have a standard error of 1 / sqrt(HASHES_KEPT), which is 0.8%. */
const HASHES_KEPT = 1 << 14;

function distinctWords(groups: number): Collector {
  const bags = new Bags(groups, unique);
  return {
    add(column, targets) {
      const words = wordsOf(column as FixedColumn);
      bags.add(words, withoutRepeats(words, targets));
    },
    merge: (states, targets, sources) => bags.merge(states, targets, sources),
    states: () => bags.states(),
    results() {
      const starts = borrowing((borrow) => bags.gather(borrow).starts);
      return counts(groups, (group) => starts[group + 1] - starts[group]);
    },
  };
}

function distinctTexts(groups: number): Collector {
  const sets: (Set<string> | undefined)[] = Array(groups).fill(undefined);
  const insert = (group: number, text: string) => {
    sets[group] = (sets[group] ?? new Set<string>()).add(text);
  };
  return {
    add(column, targets) {
      if (!isTextColumn(column)) return;
      const read = textReader({ ...column, type: "binary" });
      for (let i = 0; i < columnLength(column); i++) if (targets[i] >= 0) insert(targets[i], read(i));
    },
    merge(states, targets, sources) {
      const read = textReader(states);
      for (let i = 0; i < targets.length; i++) {
        if (targets[i] >= 0) for (const text of JSON.parse(read(sources ? sources[i] : i))) insert(targets[i], text);
      }
    },
    states: () =>
      columnOf(
        "binary",
        sets.map((set) => JSON.stringify([...(set ?? [])])),
      ),
    results: () => counts(groups, (group) => sets[group]?.size ?? 0),
  };
}

function leastHashes(groups: number): Collector {
  /** Per group, the upper half of a hash past which none is needed. */
  const bounds = new Uint32Array(groups).fill(2 ** 32 - 1);
  const bags = new Bags(groups, (bag, group) => {
    const count = unique(bag);
    if (count >= HASHES_KEPT) bounds[group] = Number(unsigned(bag).subarray(0, count).sort()[HASHES_KEPT - 1] >> 32n);
    return Math.min(count, HASHES_KEPT);
  });
  return {
    add(column, targets) {
      const hashes = hashesOf(column);
      const needed = withoutRepeats(hashes, targets);
      // A batch at a time, so that the bounds tighten on the way.
      for (let from = 0; from < needed.length; from += HASHES_KEPT) {
        const to = Math.min(needed.length, from + HASHES_KEPT);
        for (let i = from; i < to; i++) if (needed[i] >= 0 && hashes[2 * i + 1] > bounds[needed[i]]) needed[i] = -1;
        bags.add(hashes.subarray(2 * from, 2 * to), needed.subarray(from, to));
      }
    },
    merge: (states, targets, sources) => bags.merge(states, targets, sources),
    states: () => bags.states(),
    results() {
      const { starts, words } = bags.gather();
      return counts(groups, (group) => {
        const kept = starts[group + 1] - starts[group];
        if (kept < HASHES_KEPT) return kept;
        return Math.max(kept, Math.round(((kept - 1) * 2 ** 64) / Number(unsigned(words)[starts[group + 1] - 1])));
      });
    },
  };
}

function counts(groups: number, countOf: (group: number) => number): Column {
  const numbers = new Float64Array(groups).map((_, group) => countOf(group));
  return { type: "uint64", values: new BigUint64Array(addOffsets(0n, numbers).buffer) };
}

const MOST_REMEMBERED_BITS = 17;

/** `groups`, with -1 where a word is seen to repeat in its group. Some repeats slip through, to be sorted out later. */
function withoutRepeats(cells: ArrayBufferView, groups: Int32Array): Int32Array {
  const words = halves(cells);
  const needed = groups.slice(0, words.length / 2);
  const remembered = new Int32Array(1 << Math.min(MOST_REMEMBERED_BITS, 32 - Math.clz32(needed.length))).fill(-1);
  for (let i = 0; i < needed.length; i++) {
    if (groups[i] < 0) continue;
    const place = mix(mix(groups[i], words[2 * i]), words[2 * i + 1]) & (remembered.length - 1);
    const j = remembered[place];
    if (j >= 0 && groups[j] === groups[i] && compareHalves(words, i, words, j) === 0) needed[i] = -1;
    else remembered[place] = i;
  }
  return needed;
}

/** Moves the first of each word to the front, and counts those. */
function unique(bag: BigInt64Array): number {
  return borrowing((borrow) => {
    const words = halves(bag);
    const slots = borrow(4 << (31 - Math.clz32(bag.length))).fill(-1);
    const mask = slots.length - 1;
    let end = 0;
    for (let at = 0; at < words.length; at += 2) {
      const low = words[at];
      const high = words[at + 1];
      let slot = hashWords(low, high) & mask;
      while (slots[slot] >= 0 && (words[slots[slot]] !== low || words[slots[slot] + 1] !== high))
        slot = (slot + 1) & mask;
      if (slots[slot] >= 0) continue;
      slots[slot] = end;
      words[end++] = low;
      words[end++] = high;
    }
    return end / 2;
  });
}

const unsigned = ({ buffer, byteOffset, length }: BigInt64Array) => new BigUint64Array(buffer, byteOffset, length);

/** Eight bytes per cell, the same for equal values. */
function wordsOf({ type, values }: FixedColumn): Int32Array {
  return keyWords({ type, values });
}

/** A 64-bit hash per cell, as halves. */
function hashesOf(column: Column): Uint32Array {
  const hashes = new Uint32Array(2 * columnLength(column));
  if (isTextColumn(column)) {
    const { offsets, bytes } = column;
    for (let i = 0; 2 * i < hashes.length; i++) {
      let low = 1;
      let high = 2;
      for (let at = offsets[i]; at < offsets[i + 1]; at++) {
        low = mix(low, bytes[at]);
        high = mix(high, low);
      }
      hashes[2 * i] = low;
      hashes[2 * i + 1] = high;
    }
    return hashes;
  }
  const words = wordsOf(column);
  for (let at = 0; at < hashes.length; at += 2) {
    // Each step can be undone, so different words never share a hash.
    const low = mix(mix(0, words[at + 1]), words[at]);
    hashes[at] = low;
    hashes[at + 1] = mix(low, words[at + 1]);
  }
  return hashes;
}
