import { borrowBytes, Loan } from "../model/columns/borrowing.ts";
import { concatInto } from "../model/columns/moves.ts";
import type { ByteRange } from "../ports.ts";
import { getStored, type ObjectSource } from "./stored-object.ts";

/** Reading through a gap this small is cheaper than another request. */
const LARGEST_GAP = 16 * 1024;

/** Past this, requests in parallel are quicker than one, and each range gets memory of its own without a copy. */
export const LARGEST_MERGED = 2 * 1024 * 1024;

/** The bytes of each of some ranges of one object. Neighbours share a request, but never a buffer. */
export function getRanges(
  objects: ObjectSource,
  key: string,
  ranges: readonly ByteRange[],
  signal?: AbortSignal,
): Promise<Uint8Array>[] {
  const results: Promise<Uint8Array>[] = new Array(ranges.length);
  for (const { offset, end, members } of groupNeighbours(ranges)) {
    if (members.length === 1) {
      results[members[0]] = getStored(objects, key, ranges[members[0]], signal);
      continue;
    }
    const loan = new Loan();
    const parts = getStored(objects, key, { offset, length: end - offset, borrow: loan.borrow }, signal).then(
      (bytes) => {
        const copies = members.map((index) => cutOut(bytes, offset, ranges[index]));
        loan.repay();
        return copies;
      },
    );
    for (const [place, index] of members.entries()) results[index] = parts.then((copies) => copies[place]);
  }
  return results;
}

/** A copy of `range`, from the bytes that were read at `origin`. */
function cutOut(bytes: Uint8Array, origin: number, { offset, length, borrow }: ByteRange): Uint8Array {
  const part = bytes.subarray(offset - origin, offset - origin + length);
  return borrow ? concatInto(borrowBytes(part.length, borrow), [part]) : new Uint8Array(part);
}

/** Ranges of one object. Those asked for before `pause` ends go to `getRanges` together. */
export class RangeBatch {
  private readonly request: (ranges: readonly ByteRange[]) => Promise<Uint8Array>[];
  private readonly pause: () => Promise<unknown>;
  private round?: { readonly ranges: ByteRange[]; readonly results: Promise<Promise<Uint8Array>[]> };

  constructor(
    objects: ObjectSource,
    key: string,
    signal?: AbortSignal,
    pause = (): Promise<unknown> => Promise.resolve(),
  ) {
    this.request = (ranges) => getRanges(objects, key, ranges, signal);
    this.pause = pause;
  }

  async get(range: ByteRange): Promise<Uint8Array> {
    if (!this.round) {
      const ranges: ByteRange[] = [];
      const send = () => {
        this.round = undefined;
        return this.request(ranges);
      };
      this.round = { ranges, results: this.pause().then(send) };
    }
    const index = this.round.ranges.push(range) - 1;
    return (await this.round.results)[index];
  }
}

/** Requests that cover the ranges, each with the indexes of those that it covers. */
export function groupNeighbours(ranges: readonly ByteRange[]) {
  const groups: { offset: number; end: number; members: number[] }[] = [];
  for (const index of [...ranges.keys()].sort((a, b) => ranges[a].offset - ranges[b].offset)) {
    const { offset, length } = ranges[index];
    const [last, end] = [groups.at(-1), offset + length];
    if (last && offset - last.end <= LARGEST_GAP && end - last.offset <= LARGEST_MERGED) {
      last.end = Math.max(last.end, end);
      last.members.push(index);
    } else groups.push({ offset, end, members: [index] });
  }
  return groups;
}
