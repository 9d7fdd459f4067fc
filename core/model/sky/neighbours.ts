// The nearest partners that some points have found so far. Each has a heap of them, with the worst on top.

import { type Ball, type Points, reachOf, squaredChord } from "./points.ts";

export interface Wish {
  /** In degrees. */
  readonly radius: number;
  /** The most partners of one point. */
  readonly nearest: number;
}

/** The points of the rows of a match, rising, each with one partner. Without one, its id is -1 and its rank 0. */
export interface Pairs {
  readonly points: Int32Array;
  readonly ids: Float64Array;
  readonly distances: Float64Array;
  readonly ranks: Int32Array;
}

export class Neighbours {
  readonly points: Points;
  /** For each point, the longest chord at which it could still want a partner. */
  readonly reaches: Float64Array;
  /** Set once a point has wanted more partners than it has slots. Nothing else is then of any use. */
  overflowed = false;
  private readonly wish: Wish;
  private readonly slots: number;
  private readonly counts: Int32Array;
  private readonly distances: Float64Array;
  private readonly ids: Float64Array;

  constructor(points: Points, wish: Wish, slots: number) {
    const { length } = points.ra;
    this.points = points;
    this.wish = wish;
    this.slots = slots;
    this.reaches = new Float64Array(length).fill(reachOf(wish.radius));
    this.counts = new Int32Array(length);
    this.distances = new Float64Array(length * slots);
    this.ids = new Float64Array(length * slots);
  }

  /** Tells whether the partner is kept. Of two at one distance, that with the lower id is the nearer. */
  offer(point: number, distance: number, id: number): boolean {
    const { slots, counts, wish } = this;
    const top = point * slots;
    if (distance > wish.radius) return false;
    if (counts[point] < slots) {
      this.rise(top, counts[point]++, distance, id);
    } else {
      this.overflowed ||= slots < wish.nearest;
      if (this.overflowed || !this.isWorse(top, distance, id)) return false;
      this.sink(top, slots, distance, id);
    }
    if (counts[point] === wish.nearest) this.reaches[point] = reachOf(this.distances[top]);
    return true;
  }

  longestReach(): number {
    const { reaches } = this;
    let longest = 0;
    for (let point = 0; point < reaches.length; point++) longest = Math.max(longest, reaches[point]);
    return longest;
  }

  /** Whether any point reaches one of `parts`. It is asked only if it reaches `whole`, which has all that matters of them. */
  reachesAny(whole: Ball, parts: readonly Ball[]): boolean {
    for (let point = 0; point < this.reaches.length; point++) {
      if (!this.reachesBall(point, whole)) continue;
      for (const part of parts) if (this.reachesBall(point, part)) return true;
    }
    return false;
  }

  /** Empties the heaps, nearest partner first. A point without one gives `lonely` rows, 0 or 1. */
  pairs(lonely: number): Pairs {
    const { counts, slots } = this;
    const length = counts.reduce((total, count) => total + Math.max(lonely, count), 0);
    const [points, ranks] = [new Int32Array(length), new Int32Array(length)];
    const [ids, distances] = [new Float64Array(length).fill(-1), new Float64Array(length)];
    for (let point = 0, row = 0; point < counts.length; row += Math.max(lonely, counts[point++])) {
      if (counts[point] < lonely) points[row] = point;
      for (let last = counts[point] - 1, top = point * slots; last >= 0; last--) {
        points[row + last] = point;
        ranks[row + last] = last + 1;
        ids[row + last] = this.ids[top];
        distances[row + last] = this.distances[top];
        this.sink(top, last, this.distances[top + last], this.ids[top + last]);
      }
    }
    return { points, ids, distances, ranks };
  }

  private reachesBall(point: number, { x, y, z, radius }: Ball): boolean {
    return squaredChord(this.points.vectors, point, x, y, z) <= (radius + this.reaches[point]) ** 2;
  }

  private isWorse(slot: number, distance: number, id: number): boolean {
    return this.distances[slot] > distance || (this.distances[slot] === distance && this.ids[slot] > id);
  }

  private rise(top: number, from: number, distance: number, id: number): void {
    let at = from;
    for (let up = (at - 1) >> 1; at > 0 && !this.isWorse(top + up, distance, id); at = up, up = (at - 1) >> 1) {
      this.put(top + at, this.distances[top + up], this.ids[top + up]);
    }
    this.put(top + at, distance, id);
  }

  /** Puts a partner in place of the worst of `count`. */
  private sink(top: number, count: number, distance: number, id: number): void {
    const { distances, ids } = this;
    let at = 0;
    for (let child = 1; child < count; at = child, child = 2 * at + 1) {
      if (child + 1 < count && this.isWorse(top + child + 1, distances[top + child], ids[top + child])) child++;
      if (!this.isWorse(top + child, distance, id)) break;
      this.put(top + at, distances[top + child], ids[top + child]);
    }
    this.put(top + at, distance, id);
  }

  private put(slot: number, distance: number, id: number): void {
    this.distances[slot] = distance;
    this.ids[slot] = id;
  }
}
