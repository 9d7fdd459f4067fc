// A tree of boxes in space around the rows of a catalog. They are in order along the curve already, so a node is a
// stretch of rows, and is cut where the first bit of their cells changes. Nothing is sorted or moved.

import { compareHalves } from "../int64.ts";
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

/** The vector that is searched for, the nodes still to visit with their squared gaps from it, and a leaf's squared chords. */
const query = new Float64Array(3);
const pending = new Int32Array(MOST_LEVELS);
const gaps = new Float64Array(MOST_LEVELS);
const chords = new Float64Array(LEAF_ROWS);

export class PointTree {
  private readonly points: Points;
  private readonly links: Int32Array;
  private readonly bounds: Float64Array;
  private nodes = 0;

  /** There is at least one point. */
  constructor(points: Points) {
    const { length } = points.ra;
    this.points = points;
    this.links = new Int32Array(LINKS * 2 * length);
    this.bounds = new Float64Array(6 * 2 * length);
    this.build(0, length);
  }

  /** Offers each point the rows that it may want, as `firstId` plus their numbers. */
  offerTo(neighbours: Neighbours, firstId: number): void {
    const { cells, vectors } = neighbours.points;
    const rows = this.points.ra.length;
    for (let point = 0, place = 0; point < neighbours.reaches.length && !neighbours.overflowed; point++) {
      for (let axis = 0; axis < 3; axis++) query[axis] = vectors[3 * point + axis];
      this.setPending(0, 0);
      if (gaps[0] > neighbours.reaches[point] ** 2) continue;
      while (place < rows && compareHalves(this.points.cells, place, cells, point) < 0) place++;
      const depth = place > 0 && place < rows ? this.descendTo(place) : 1;
      this.search(depth, neighbours, point, firstId);
    }
  }

  /**
   * Boxes overlap, so the curve is the better guide for a point that would stand between two rows. This leaves the leaf
   * at that `place` on top of the nodes that it passes by, most of which that leaf will rule out. Gives their number.
   */
  private descendTo(place: number): number {
    const { links } = this;
    let depth = 0;
    let node = 0;
    for (let second = links[SECOND]; second > 0; second = links[LINKS * node + SECOND]) {
      const isFirst = place <= links[LINKS * second + START];
      this.setPending(depth++, isFirst ? second : node + 1);
      node = isFirst ? node + 1 : second;
    }
    this.setPending(depth, node);
    return depth + 1;
  }

  private search(pendingNodes: number, neighbours: Neighbours, point: number, firstId: number): void {
    const { links } = this;
    const { reaches } = neighbours;
    for (let depth = pendingNodes; depth > 0; ) {
      if (gaps[--depth] > reaches[point] ** 2) continue;
      const node = pending[depth];
      const second = links[LINKS * node + SECOND];
      if (second <= 0) {
        this.offerLeaf(node, neighbours, point, firstId);
        continue;
      }
      this.setPending(depth++, second);
      this.setPending(depth++, node + 1);
      if (gaps[depth - 1] > gaps[depth - 2]) swapPending(depth - 1, depth - 2);
    }
  }

  /** The nearest goes first, since a distance is dear and it may rule out the others. */
  private offerLeaf(node: number, neighbours: Neighbours, point: number, firstId: number): void {
    const { vectors } = this.points;
    const { reaches } = neighbours;
    const start = this.links[LINKS * node + START];
    const end = this.links[LINKS * node + END];
    if (this.links[LINKS * node + SECOND] === STACKED) {
      for (let row = start; row < end && this.offerRow(row, neighbours, point, firstId); ) row++;
      return;
    }
    let nearest = 0;
    for (let at = 0; at < end - start; at++) {
      chords[at] = squaredChord(vectors, start + at, query[0], query[1], query[2]);
      nearest += (at - nearest) * Number(chords[at] < chords[nearest]);
    }
    if (chords[nearest] > reaches[point] ** 2) return;
    this.offerRow(start + nearest, neighbours, point, firstId);
    for (let at = 0; at < end - start; at++) {
      if (chords[at] <= reaches[point] ** 2 && at !== nearest) this.offerRow(start + at, neighbours, point, firstId);
    }
  }

  /** Chords only pick the candidates. What counts is the distance, exactly as `sky_distance` gives it. */
  private offerRow(row: number, neighbours: Neighbours, point: number, firstId: number): boolean {
    const { ra, dec } = neighbours.points;
    return neighbours.offer(
      point,
      distance(ra[point], dec[point], this.points.ra[row], this.points.dec[row]),
      firstId + row,
    );
  }

  private setPending(depth: number, node: number): void {
    const { bounds } = this;
    const at = 6 * node;
    const x = outside(query[0], bounds[at], bounds[at + 3]);
    const y = outside(query[1], bounds[at + 1], bounds[at + 4]);
    const z = outside(query[2], bounds[at + 2], bounds[at + 5]);
    pending[depth] = node;
    gaps[depth] = x * x + y * y + z * z;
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
    const { cells } = this.points;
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

function swapPending(a: number, b: number): void {
  const node = pending[a];
  const gap = gaps[a];
  pending[a] = pending[b];
  gaps[a] = gaps[b];
  pending[b] = node;
  gaps[b] = gap;
}
