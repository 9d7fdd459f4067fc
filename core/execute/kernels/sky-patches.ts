// The right side of a match, as one task sees it: patches of sky, which it reads when a left row could reach them.

import { concatRows, emptyBlock, type Rows, takeRows, toSparse } from "../../model/block.ts";
import { MAX_BLOCK_LENGTH } from "../../model/box.ts";
import { takeOrNulls } from "../../model/hashing/join-table.ts";
import { countBelow } from "../../model/int64.ts";
import { LruCache } from "../../model/lru-cache.ts";
import type { ColumnType } from "../../model/schema.ts";
import { cellAt, childrenOf, coneAround, NOWHERE, type SkyCell, sharedOrder } from "../../model/sky/cells.ts";
import { DEEPEST_ORDER } from "../../model/sky/healpix.ts";
import type { Neighbours } from "../../model/sky/neighbours.ts";
import { PointTree } from "../../model/sky/point-tree.ts";
import { type Ball, ballAround, ballOfCone, gapBetween, pointsOf } from "../../model/sky/points.ts";
import { groupByBucket } from "../../model/sorting/ordering.ts";
import type { Plan } from "../../plan/plan.ts";
import { pick } from "../../plan/primitive.ts";
import type { JoinSide } from "../../plan/primitives/hash-join.ts";
import type { Region } from "../../plan/region.ts";
import type { Workspace } from "../workspace.ts";

export interface Patch extends Region {
  /** Gives the rows in its box. */
  readonly plan: Plan;
}

interface Loaded {
  readonly outputs: Rows;
  /** Absent if there are no rows. */
  readonly tree?: PointTree;
}

/** The id of a row is its number in its patch, plus this for each patch before. So ids follow the curve. */
const IDS_PER_PATCH = MAX_BLOCK_LENGTH + 1;
/** A ball around a cell takes in three times its area, and those around its parts so many orders down a third more. */
const OUTLINE_ORDERS = 3;
const EVERYWHERE: Ball = { x: 0, y: 0, z: 0, radius: 2 };

export class Patches {
  private readonly patches: readonly Patch[];
  private readonly side: JoinSide;
  private readonly workspace: Workspace;
  private readonly ends: BigInt64Array;
  /** Around each patch, unless it spans several faces. */
  private readonly cells: readonly (SkyCell | undefined)[];
  private readonly balls: readonly Ball[];
  private readonly outlines: Ball[][] = [];
  private readonly cache: LruCache<Loaded>;

  /** The patches are in order along the curve. Those used last stay in memory, up to `heldRows`. */
  constructor(patches: readonly Patch[], side: JoinSide, heldRows: number, workspace: Workspace) {
    this.patches = patches;
    this.side = side;
    this.workspace = workspace;
    this.cache = new LruCache(heldRows);
    this.ends = BigInt64Array.from(patches, ({ box }) => box.high[0] + 1n);
    this.cells = patches.map(({ box: { low, high } }) => {
      const order = sharedOrder(low[0], high[0]);
      return order < 0 ? undefined : cellAt(low[0], order);
    });
    this.balls = this.cells.map((cell) => (cell ? ballOfCone(coneAround(cell)) : EVERYWHERE));
  }

  /** The first patch that is not wholly before a coordinate, which most likely has its partners, and where it ends. */
  homeOf(coordinate: bigint): { home: number; end: bigint } {
    const home = countBelow(this.ends, coordinate + 1n);
    return { home, end: this.ends[home] ?? NOWHERE };
  }

  /** Offers the points all rows that they may want. What they find in the nearest patches rules out the others. */
  async offerTo(neighbours: Neighbours, home: number): Promise<void> {
    const own = ballAround(neighbours.points);
    let reach = neighbours.longestReach();
    const gaps = this.balls.map((ball) => gapBetween(own, ball));
    const near = [...gaps.keys()].filter((patch) => gaps[patch] <= reach);
    for (const patch of near.sort((a, b) => Number(b === home) - Number(a === home) || gaps[a] - gaps[b])) {
      if (gaps[patch] > reach || !neighbours.reachesAny(this.balls[patch], this.outlineOf(patch))) continue;
      (await this.load(patch)).tree?.offerTo(neighbours, patch * IDS_PER_PATCH);
      if (neighbours.overflowed) return;
      reach = neighbours.longestReach();
    }
  }

  /** The outputs, which have the types `columns`, of the rows with these ids, and nulls for each -1. */
  async rowsAt(ids: Float64Array, columns: readonly ColumnType[]): Promise<Rows> {
    if (columns.length === 0) return { length: ids.length, columns: [] };
    const homes = new Int32Array(ids.length);
    for (let i = 0; i < ids.length; i++) homes[i] = Math.floor(ids[i] / IDS_PER_PATCH);
    const { rows: grouped, starts } = groupByBucket(homes, this.patches.length);
    const [rows, places] = [new Int32Array(grouped.length), new Int32Array(ids.length).fill(-1)];
    for (let place = 0; place < grouped.length; place++) {
      rows[place] = ids[grouped[place]] - homes[grouped[place]] * IDS_PER_PATCH;
      places[grouped[place]] = place;
    }
    const parts: Rows[] = [emptyBlock(0, columns)];
    for (const patch of this.patches.keys()) {
      const wanted = rows.subarray(starts[patch], starts[patch + 1]);
      if (wanted.length > 0) parts.push(takeRows((await this.load(patch)).outputs, wanted));
    }
    return takeOrNulls(concatRows(parts), places);
  }

  private outlineOf(patch: number): Ball[] {
    const cell = this.cells[patch];
    this.outlines[patch] ??= cell ? partsOf(cell, OUTLINE_ORDERS).map(coneAround).map(ballOfCone) : [EVERYWHERE];
    return this.outlines[patch];
  }

  private async load(patch: number): Promise<Loaded> {
    const known = this.cache.get(String(patch));
    if (known) return known;
    const { plan, box } = this.patches[patch];
    const block = toSparse(await this.workspace.read(plan, box));
    const loaded = {
      outputs: { length: block.length, columns: pick(block.columns, this.side.outputs) },
      tree: block.length > 0 ? new PointTree(pointsOf(block, this.side.keys)) : undefined,
    };
    this.cache.set(String(patch), loaded, block.length);
    return loaded;
  }
}

function partsOf(cell: SkyCell, orders: number): SkyCell[] {
  if (orders === 0 || cell.order === DEEPEST_ORDER) return [cell];
  return childrenOf(cell).flatMap((child) => partsOf(child, orders - 1));
}
