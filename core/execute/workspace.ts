import { randomUUID } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import { type Block, emptyBlock, hasCells } from "../model/block.ts";
import { assemble } from "../model/blocks/assemble.ts";
import type { Box } from "../model/box.ts";
import { blockCellsOf } from "../plan/analysis.ts";
import { blocksIn, type Share, workOf } from "../plan/batches.ts";
import type { Plan } from "../plan/plan.ts";
import type { Region } from "../plan/region.ts";
import type { ObjectStore } from "../ports.ts";
import type { TileReader } from "../storage/tile-reader.ts";
import { collect, mapAhead } from "./ahead.ts";
import { kernelOf } from "./kernels/index.ts";
import type { TaskContext } from "./task.ts";

export interface Stores {
  readonly objects: ObjectStore;
  readonly files: ObjectStore;
  readonly tiles: TileReader;
}

/** Others are fetched while one is worked on. */
const RUNS_UNDER_WAY = 3;
const MOST_IN_A_RUN = 32;
const BLOCKS_REMEMBERED = 3;
const LONGEST_TURN_MS = 100;

/** One task's view of the world: it pulls the cells of any box out of a plan. */
export class Workspace {
  readonly stores: Stores;
  readonly context: TaskContext;
  readonly signal?: AbortSignal;
  usedScratch = false;
  private lastTurn = performance.now();
  private remembered: { plan: Plan; unit: unknown; made: Promise<unknown> }[] = [];

  constructor(stores: Stores, context: TaskContext, signal?: AbortSignal) {
    this.stores = stores;
    this.context = context;
    this.signal = signal;
  }

  /** The plan's cells inside `boxes`, in blocks of bounded size. No block is empty. */
  stream(share: Share): AsyncGenerator<Block> {
    return this.computeEach(share.plan, blocksIn(share, this.context.regionCells));
  }

  /** The plan's cells inside `box`, which must be few enough to hold. */
  async read(plan: Plan, box: Box): Promise<Block> {
    const regions = [...blocksIn({ plan, boxes: [box] }, this.context.regionCells)];
    // Most reads are of one region, for which a pipeline would cost more than a thin slice does.
    const blocks =
      regions.length === 1
        ? [await this.compute(plan, regions[0].box)].filter(hasCells)
        : await collect(this.computeEach(plan, regions));
    return blocks.length === 0 ? emptyBlock(plan.rank, plan.columns) : assemble(blocks);
  }

  /** A tile, bucket or chunk of `plan` is made whole, and the next region often wants another part of it. */
  remember<T>(plan: Plan, unit: object | string, make: () => Promise<T>): Promise<T> {
    const known = this.remembered.find((entry) => entry.plan === plan && entry.unit === unit);
    const entry = known ?? { plan, unit, made: make() };
    this.remembered = [entry, ...this.remembered.filter((other) => other !== entry)].slice(0, BLOCKS_REMEMBERED);
    return entry.made as Promise<T>;
  }

  newScratchKey(): string {
    this.usedScratch = true;
    return this.context.scratch + randomUUID();
  }

  private async *computeEach(plan: Plan, regions: Iterable<Region>): AsyncGenerator<Block> {
    const computeAll = (run: readonly Region[]): Promise<Block[]> =>
      collect(mapAhead(run, run.length, ({ box }) => this.compute(plan, box)));
    const runs = inSmallRuns(regions, plan, blockCellsOf(plan, this.context.regionCells));
    for await (const blocks of mapAhead(runs, RUNS_UNDER_WAY, computeAll)) yield* blocks.filter(hasCells);
  }

  private async compute(plan: Plan, box: Box): Promise<Block> {
    // A fresh stack for each node, or the frames of a deep plan would pile up.
    await Promise.resolve();
    // A task that reads nothing never lets the event loop turn, and would not hear of an abort.
    if (performance.now() - this.lastTurn > LONGEST_TURN_MS) {
      this.lastTurn = performance.now();
      await setImmediate();
    }
    this.signal?.throwIfAborted();
    return kernelOf(plan)(plan, box, this);
  }
}

/** Regions that together are no more work than a block. They are asked for at once, so that their reads can merge. */
function* inSmallRuns(regions: Iterable<Region>, plan: Plan, blockCells: number): Generator<Region[]> {
  let run: Region[] = [];
  let work = 0;
  for (const region of regions) {
    // Most reads are of one region, and need no estimate.
    if (run.length === 1) work = workOf(plan, run);
    if (run.length > 0) work += workOf(plan, [region]);
    if (work > blockCells || run.length === MOST_IN_A_RUN) {
      yield run;
      run = [];
      work = 0;
    }
    run.push(region);
  }
  if (run.length > 0) yield run;
}
