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
    const request = getStored(objects, key, { offset, length: end - offset }, signal);
    for (const index of members) {
      const start = ranges[index].offset - offset;
      const cutOut = (bytes: Uint8Array) => new Uint8Array(bytes.subarray(start, start + ranges[index].length));
      results[index] = members.length === 1 ? request : request.then(cutOut);
    }
  }
  return results;
}

/** Ranges of one object. Those asked for together, with no wait between, go to `getRanges` together. */
export class RangeBatch {
  private readonly request: (ranges: readonly ByteRange[]) => Promise<Uint8Array>[];
  private round?: { readonly ranges: ByteRange[]; readonly results: Promise<Promise<Uint8Array>[]> };

  constructor(objects: ObjectSource, key: string, signal?: AbortSignal) {
    this.request = (ranges) => getRanges(objects, key, ranges, signal);
  }

  async get(range: ByteRange): Promise<Uint8Array> {
    if (!this.round) {
      const ranges: ByteRange[] = [];
      const send = () => {
        this.round = undefined;
        return this.request(ranges);
      };
      this.round = { ranges, results: Promise.resolve().then(send) };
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
