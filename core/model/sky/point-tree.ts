// A tree of boxes in space around the rows of a catalog. They are in order along the curve already, so a node is a
// stretch of rows, and is cut where the first bit of their cells changes. Nothing is sorted or moved.

import { halves } from "../int64.ts";
import { distance } from "./angles.ts";
import type { Neighbours } from "./neighbours.ts";
import { type Points, setBounds, squaredChord } from "./points.ts";

const LEAF_ROWS = 12;
/** A level for each bit of a cell, and for each of a row's number. */
const MOST_LEVELS = 96;

/** What a node keeps in `links`. Its first child follows it, and a leaf has no second. */
const [START, END, SECOND, LINKS] = [0, 1, 2, 3];
/** In place of the second child: all of the node's rows have one position. */
const STACKED = -1;

const pending = new Int32Array(MOST_LEVELS);
const pendingGaps = new Float64Array(MOST_LEVELS);

export class PointTree {
  private readonly points: Points;
  private readonly cells: Int32Array;
  private readonly links: Int32Array;
  private readonly bounds: Float64Array;
  private nodes = 0;

  /** There is at least one point, and `cells` never falls. */
  constructor(points: Points, cells: BigInt64Array) {
    this.points = points;
    this.cells = halves(cells);
    this.links = new Int32Array(LINKS * 2 * cells.length);
    this.bounds = new Float64Array(6 * 2 * cells.length);
    this.build(0, cells.length);
  }

  /** Offers each point the rows that it may want, as `firstId` plus their numbers. */
  offerTo(neighbours: Neighbours, firstId: number): void {
    for (let point = 0; point < neighbours.reaches.length && !neighbours.overflowed; point++) {
      this.search(neighbours, point, firstId);
    }
  }

  private search(neighbours: Neighbours, point: number, firstId: number): void {
    const { links } = this;
    const { reaches, points } = neighbours;
    const x = points.vectors[3 * point];
    const y = points.vectors[3 * point + 1];
    const z = points.vectors[3 * point + 2];
    pending[0] = 0;
    pendingGaps[0] = this.squaredGap(0, x, y, z);
    for (let depth = 0; depth >= 0; depth--) {
      if (pendingGaps[depth] > reaches[point] ** 2) continue;
      const node = pending[depth];
      const second = links[LINKS * node + SECOND];
      if (second <= 0) {
        this.offerLeaf(node, neighbours, point, firstId);
        continue;
      }
      // The nearer child goes on top, since what it finds may rule out the other.
      const firstGap = this.squaredGap(node + 1, x, y, z);
      const secondGap = this.squaredGap(second, x, y, z);
      const isFirstNearer = Number(firstGap <= secondGap);
      pending[depth + isFirstNearer] = node + 1;
      pendingGaps[depth + isFirstNearer] = firstGap;
      pending[depth + 1 - isFirstNearer] = second;
      pendingGaps[depth + 1 - isFirstNearer] = secondGap;
      depth += 2;
    }
  }

  /** Chords only pick the candidates. What counts is the distance, exactly as `sky_distance` gives it. */
  private offerLeaf(node: number, neighbours: Neighbours, point: number, firstId: number): void {
    const { ra, dec, vectors } = this.points;
    const { reaches, points: own } = neighbours;
    const x = own.vectors[3 * point];
    const y = own.vectors[3 * point + 1];
    const z = own.vectors[3 * point + 2];
    const isStacked = this.links[LINKS * node + SECOND] === STACKED;
    for (let row = this.links[LINKS * node + START], end = this.links[LINKS * node + END]; row < end; row++) {
      const isKept =
        squaredChord(vectors, row, x, y, z) <= reaches[point] ** 2 &&
        neighbours.offer(point, distance(own.ra[point], own.dec[point], ra[row], dec[row]), firstId + row);
      if (isStacked && !isKept) return;
    }
  }

  private squaredGap(node: number, x: number, y: number, z: number): number {
    const { bounds } = this;
    const at = 6 * node;
    return (
      outside(x, bounds[at], bounds[at + 3]) ** 2 +
      outside(y, bounds[at + 1], bounds[at + 4]) ** 2 +
      outside(z, bounds[at + 2], bounds[at + 5]) ** 2
    );
  }

  private build(start: number, end: number): number {
    const { links, bounds } = this;
    const node = this.nodes++;
    links[LINKS * node + START] = start;
    links[LINKS * node + END] = end;
    const middle = end - start <= LEAF_ROWS ? end : this.cutOf(start, end);
    if (middle === end) {
      if (end - start > LEAF_ROWS) links[LINKS * node + SECOND] = STACKED;
      setBounds(bounds, 6 * node, this.points.vectors, start, end);
      return node;
    }
    const first = this.build(start, middle);
    const second = this.build(middle, end);
    links[LINKS * node + SECOND] = second;
    for (let low = 0, high = 3; low < 3; low++, high++) {
      bounds[6 * node + low] = Math.min(bounds[6 * first + low], bounds[6 * second + low]);
      bounds[6 * node + high] = Math.max(bounds[6 * first + high], bounds[6 * second + high]);
    }
    return node;
  }

  /** Where the second child starts, or `end` if all of the rows have one position. */
  private cutOf(start: number, end: number): number {
    const { cells } = this;
    const half = Number(cells[2 * start + 1] !== cells[2 * end - 1]);
    const differing = cells[2 * start + half] ^ cells[2 * end - 2 + half];
    if (differing === 0) return this.isStack(start, end) ? end : (start + end) >> 1;
    const bit = 1 << (31 - Math.clz32(differing));
    let low = start;
    for (let high = end - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (cells[2 * middle + half] & bit) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  private isStack(start: number, end: number): boolean {
    const { ra, dec } = this.points;
    for (let row = start + 1; row < end; row++) if (ra[row] !== ra[start] || dec[row] !== dec[start]) return false;
    return true;
  }
}

/** How far `value` lies outside a range, with no branch to mispredict. */
function outside(value: number, low: number, high: number): number {
  return (Math.abs(low - value) + (low - value) + (Math.abs(value - high) + (value - high))) / 2;
}
