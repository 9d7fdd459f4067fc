import { bytesOf, type TextColumn, viewValues } from "../model/column.ts";
import { allocate, borrowing } from "../model/columns/borrowing.ts";
import { placeValues, take, takeValues, wide } from "../model/columns/moves.ts";
import { fail } from "../model/errors.ts";
import { indices } from "../model/int64.ts";

/** Group `g` has `words[starts[g]]` up to `words[starts[g + 1]]`. */
export interface Gathered {
  readonly starts: Uint32Array;
  readonly words: BigInt64Array;
}

/** Drops words from a bag by moving the others to its front, and says how many those are. */
export type Thinning = (bag: BigInt64Array, group: number) => number;

/** Run `r` is `words[bounds[r]]` up to `words[bounds[r + 1]]`, of the group `groups[r]`. Without bounds, it is word `r`. */
interface Runs {
  readonly words: BigInt64Array;
  readonly groups: Int32Array;
  readonly bounds?: Uint32Array;
}

const MOST_WORDS = 2 ** 28 - 1;
const FEWEST_WORDS_TO_THIN = 1 << 16;
const LONG_RUN = 32;

/** A bag of 8-byte words per group. Words stay where they came from, and are sorted by group only when needed. */
export class Bags {
  private readonly groups: number;
  private readonly thin?: Thinning;
  private log: Runs[] = [];
  private size = 0;
  private sizeThinned = 0;

  constructor(groups: number, thin?: Thinning) {
    this.groups = groups;
    this.thin = thin;
  }

  /** Puts word `i` in the bag `groups[i]`, unless that is negative. The words must not change afterwards. */
  add(cells: ArrayBufferView, groups: Int32Array): void {
    const words = wide(cells);
    const own = groups.subarray(0, words.length);
    if (words.length > 0) this.append(longRuns(words, own) ?? singleWords(words, own));
  }

  merge(states: TextColumn, groups: Int32Array, sources?: Int32Array): void {
    const wanted = sources && rowsWithGroups(groups, new Int32Array(groups.length));
    const { offsets, bytes } = wanted ? (take(states, takeValues(sources, wanted)) as TextColumn) : states;
    const own = wanted ? takeValues(groups, wanted) : groups.slice();
    const bounds = new Uint32Array(own.length + 1);
    for (let run = 1; run < bounds.length; run++) bounds[run] = (offsets[run] - offsets[0]) >>> 3;
    const words = wide(viewValues("int64", bytes.subarray(offsets[0], offsets[own.length])));
    this.append({ words, groups: own, bounds });
  }

  states(): TextColumn {
    const { starts, words } = this.thin ? this.compact() : this.gather();
    for (let group = 0; group < starts.length; group++) starts[group] *= 8;
    return { type: "binary", offsets: starts, bytes: bytesOf(words) };
  }

  /** A copy of the bags, thinned. */
  gather(borrow = allocate): Gathered {
    const starts = new Uint32Array(this.groups + 1);
    for (const runs of this.log) countWords(runs, starts);
    for (let group = 0; group < this.groups; group++) starts[group + 1] += starts[group];
    const [words, next] = [wide(borrow(2 * starts[this.groups])), starts.slice()];
    for (const runs of this.log) moveWords(runs, next, words);
    return this.thin ? thinned({ starts, words }, this.thin) : { starts, words };
  }

  private append(runs: Runs): void {
    const count = runs.words.length;
    if (this.thin && this.size >= 2 * this.sizeThinned + Math.max(FEWEST_WORDS_TO_THIN, this.groups)) this.compact();
    if (this.size + count > MOST_WORDS) fail("limit", `An exact aggregate holds at most ${MOST_WORDS} values at once`);
    this.log.push(runs);
    this.size += count;
  }

  private compact(): Gathered {
    const { starts, words } = borrowing((borrow) => {
      const gathered = this.gather(borrow);
      return { ...gathered, words: gathered.words.slice() };
    });
    this.log = [{ words, groups: indices(this.groups), bounds: starts.slice() }];
    this.size = this.sizeThinned = words.length;
    return { starts, words };
  }
}

/** Nothing unless the words come group by group, as they do when the groups are slabs of a block. */
function longRuns(words: BigInt64Array, groups: Int32Array): Runs | undefined {
  const [owners, bounds] = [[groups[0]], [0]];
  for (let end = endOfRun(groups, 0); end < groups.length; end = endOfRun(groups, end)) {
    if (LONG_RUN * owners.length > end + LONG_RUN ** 2) return undefined;
    owners.push(groups[end]);
    bounds.push(end);
  }
  if (owners.some((group) => group < 0)) return undefined;
  return { words, groups: Int32Array.from(owners), bounds: Uint32Array.from([...bounds, groups.length]) };
}

function endOfRun(groups: Int32Array, start: number): number {
  const [group, { length }] = [groups[start], groups];
  let end = start + 1;
  while (end < length && groups[end] === group) end++;
  return end;
}

function singleWords(words: BigInt64Array, groups: Int32Array): Runs {
  return borrowing((borrow) => {
    const rows = rowsWithGroups(groups, borrow(groups.length));
    if (rows.length === groups.length) return { words, groups: groups.slice() };
    return { words: takeValues(words, rows), groups: takeValues(groups, rows) };
  });
}

function rowsWithGroups(groups: Int32Array, rows: Int32Array): Int32Array {
  let count = 0;
  for (let row = 0; row < groups.length; row++) {
    rows[count] = row;
    count += ~groups[row] >>> 31;
  }
  return rows.subarray(0, count);
}

/** Adds to the count of each group, which is one place after the group's own. */
function countWords({ groups, bounds }: Runs, counts: Uint32Array): void {
  if (!bounds) for (let run = 0; run < groups.length; run++) counts[groups[run] + 1]++;
  else {
    for (let run = 0; run < groups.length; run++) {
      if (groups[run] >= 0) counts[groups[run] + 1] += bounds[run + 1] - bounds[run];
    }
  }
}

function moveWords({ words, groups, bounds }: Runs, next: Uint32Array, to: BigInt64Array): void {
  if (!bounds) {
    borrowing((borrow) => {
      const places = borrow(groups.length);
      for (let run = 0; run < groups.length; run++) places[run] = next[groups[run]]++;
      placeValues(words, places, to);
    });
    return;
  }
  for (let run = 0; run < groups.length; run++) {
    if (groups[run] < 0) continue;
    const start = bounds[run];
    const count = bounds[run + 1] - start;
    const at = next[groups[run]];
    next[groups[run]] = at + count;
    if (count >= LONG_RUN) to.set(words.subarray(start, start + count), at);
    else for (let i = 0; i < count; i++) to[at + i] = words[start + i];
  }
}

function thinned({ starts, words }: Gathered, thin: Thinning): Gathered {
  const kept = new Uint32Array(starts.length);
  for (let group = 0; group + 1 < starts.length; group++) {
    const [start, end] = [starts[group], starts[group + 1]];
    const count = end - start > 1 ? thin(words.subarray(start, end), group) : end - start;
    if (kept[group] < start) words.copyWithin(kept[group], start, start + count);
    kept[group + 1] = kept[group] + count;
  }
  return { starts: kept, words: words.subarray(0, kept[kept.length - 1]) };
}
