// From the pieces that the senders of an exchange report, to the buckets that its receivers read.

import type { Box } from "../../model/box.ts";
import type { Bucket, Piece } from "../../plan/primitives/gather.ts";
import { regionOf } from "../../plan/region.ts";

/** The pieces of each bucket that got any, in the order of the buckets and then of the senders. */
export function piecesByBucket(sent: readonly (readonly Piece[])[]): Piece[][] {
  const buckets: Piece[][] = [];
  for (const piece of sent.flat()) {
    buckets[piece.bucket] ??= [];
    buckets[piece.bucket].push(piece);
  }
  return Object.values(buckets);
}

export function cellsOf(pieces: readonly Piece[]): number {
  return pieces.reduce((total, { cells }) => total + cells, 0);
}

/** Buckets of cells, given the box around what each got. */
export function bucketsOfCells(sent: readonly (readonly Piece[])[], hulls: ReadonlyMap<number, Box>): Bucket[] {
  return piecesByBucket(sent).flatMap((pieces) => {
    const hull = hulls.get(pieces[0].bucket);
    return hull ? { ...regionOf(hull, cellsOf(pieces)), pieces } : [];
  });
}

/** Buckets of rows, end to end from position 0. */
export function bucketsOfRows(groups: readonly (readonly Piece[])[]): Bucket[] {
  let next = 0n;
  return groups.map((pieces) => {
    const [first, cells] = [next, cellsOf(pieces)];
    next += BigInt(cells);
    return { box: { low: [first], high: [next - 1n] }, cells, pieces };
  });
}
