import { randomUUID } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import { type Block, emptyBlock, hasCells } from "../model/block.ts";
import { assemble } from "../model/blocks/assemble.ts";
import type { Box } from "../model/box.ts";
import { Loan } from "../model/columns/borrowing.ts";
import { blockCellsOf } from "../plan/analysis.ts";
import { blocksIn, type Share, workOf } from "../plan/batches.ts";
import type { Plan } from "../plan/plan.ts";
import type { Region } from "../plan/region.ts";
import type { ObjectStore } from "../ports.ts";
import type { TileReader } from "../storage/tile-reader.ts";
import { collect, mapAhead } from "./ahead.ts";
import { kernelOf } from "./kernels/index.ts";
import { type LentBlocks, lent } from "./lent-blocks.ts";
import type { TaskContext } from "./task.ts";

export interface Stores {
  readonly objects: ObjectStore;
  readonly files: ObjectStore;
  readonly tiles: TileReader;
}

/** Others are fetched while one is worked on. */
const RUNS_UNDER_WAY = 3;
const BOXES_UNDER_WAY = 2;
const MOST_IN_A_RUN = 32;
const BLOCKS_REMEMBERED = 3;
/** Of what a task may hold. A block that is made of many others would otherwise keep them all. */
const SHARE_OF_A_LOAN = 1 / 2;
const LONGEST_TURN_MS = 100;

interface Remembered {
  readonly plan: Plan;
  readonly unit: unknown;
  readonly made: Promise<unknown>;
  readonly loan?: Loan;
}

/** What all views of one workspace have in common. */
interface TaskState {
  usedScratch: boolean;
  lastTurn: number;
  /** The most recently used first. */
  remembered: Remembered[];
}

/** One task's view of the world: it pulls the cells of any box out of a plan. */
export class Workspace {
  readonly stores: Stores;
  readonly context: TaskContext;
  readonly signal?: AbortSignal;
  /** The view whose blocks are in memory of their own. A kernel that keeps cells from box to box reads through it. */
  readonly lasting: Workspace;
  private readonly task: TaskState;
  private readonly loan?: Loan;

  constructor(stores: Stores, context: TaskContext, signal?: AbortSignal, lender?: { lasting: Workspace; loan: Loan }) {
    this.stores = stores;
    this.context = lender ? { ...context, borrow: lender.loan.borrow } : context;
    this.signal = signal;
    this.lasting = lender?.lasting ?? this;
    this.task = lender?.lasting.task ?? { usedScratch: false, lastTurn: performance.now(), remembered: [] };
    this.loan = lender?.loan;
  }

  get usedScratch(): boolean {
    return this.task.usedScratch;
  }

  /** The plan's cells inside `boxes`, in blocks of bounded size. No block is empty. */
  stream(share: Share): AsyncGenerator<Block> {
    return this.computeEach(share.plan, blocksIn(share, this.context.regionCells));
  }

  /** The same, for a consumer that knows when it is done with a block. */
  lend({ plan, boxes }: Share): LentBlocks {
    const regions = blocksIn({ plan, boxes }, this.context.regionCells);
    return lent(this.inRuns(plan, regions, (run) => this.onLoan((view) => view.computeRun(plan, run))));
  }

  /** The same, with one block for each box that has cells. */
  lendWhole({ plan, boxes }: Share): LentBlocks {
    const read = (box: Box) => this.onLoan(async (view) => [await view.read(plan, box)].filter(hasCells));
    return lent(mapAhead(boxes, BOXES_UNDER_WAY, read));
  }

  /** The plan's cells inside `box`, which must be few enough to hold. */
  async read(plan: Plan, box: Box): Promise<Block> {
    const regions = [...blocksIn({ plan, boxes: [box] }, this.context.regionCells)];
    // Most reads are of one region, for which a pipeline would cost more than a thin slice does.
    const blocks =
      regions.length === 1
        ? [await this.compute(plan, regions[0].box)].filter(hasCells)
        : await collect(this.computeEach(plan, regions));
    return blocks.length === 0 ? emptyBlock(plan.rank, plan.columns) : assemble(blocks, this.context.borrow);
  }

  /** The cells of one block: `box` must lie in one of the plan's regions, and be small enough. */
  async compute(plan: Plan, box: Box): Promise<Block> {
    // A fresh stack for each node, or the frames of a deep plan would pile up.
    await Promise.resolve();
    // A task that reads nothing never lets the event loop turn, and would not hear of an abort.
    if (performance.now() - this.task.lastTurn > LONGEST_TURN_MS) {
      this.task.lastTurn = performance.now();
      await setImmediate();
    }
    this.signal?.throwIfAborted();
    return kernelOf(plan)(plan, box, this);
  }

  /** Does `work`, whose result must hold no cells, through a view whose blocks may lie in borrowed memory. */
  async borrowing<T>(work: (view: Workspace) => Promise<T>): Promise<T> {
    const { result, loan } = await this.onLoan(work);
    loan.repay();
    return result;
  }

  /**
   * A tile, bucket or chunk of `plan` is made whole, and the next region often wants another part of it.
   * It outlasts this view's blocks, so `make` must read through the view that it is given.
   */
  remember<T>(plan: Plan, unit: object | string, make: (view: Workspace) => Promise<T>): Promise<T> {
    const { task } = this;
    const makeEntry = (): Remembered => {
      const loan = this.loan?.branch();
      return { plan, unit, loan, made: make(loan ? this.on(loan) : this) };
    };
    const entry = task.remembered.find((known) => known.plan === plan && known.unit === unit) ?? makeEntry();
    entry.loan?.lastFor(this.loan);
    task.remembered = [entry, ...task.remembered.filter((other) => other !== entry)];
    this.forgetAllBut(BLOCKS_REMEMBERED);
    return entry.made as Promise<T>;
  }

  forgetAllBut(count: number): void {
    for (const { loan } of this.task.remembered.splice(count)) loan?.repay();
  }

  newScratchKey(): string {
    this.task.usedScratch = true;
    return this.context.scratch + randomUUID();
  }

  private async onLoan<T>(work: (view: Workspace) => Promise<T>): Promise<{ result: T; loan: Loan }> {
    const loan = new Loan(this.context.heldBytes * SHARE_OF_A_LOAN);
    return { result: await work(this.on(loan)), loan };
  }

  private on(loan: Loan): Workspace {
    return new Workspace(this.stores, this.context, this.signal, { lasting: this.lasting, loan });
  }

  private async *computeEach(plan: Plan, regions: Iterable<Region>): AsyncGenerator<Block> {
    for await (const blocks of this.inRuns(plan, regions, (run) => this.computeRun(plan, run))) yield* blocks;
  }

  private inRuns<T>(plan: Plan, regions: Iterable<Region>, work: (run: Region[]) => Promise<T>): AsyncGenerator<T> {
    return mapAhead(inSmallRuns(regions, plan, blockCellsOf(plan, this.context.regionCells)), RUNS_UNDER_WAY, work);
  }

  private async computeRun(plan: Plan, run: readonly Region[]): Promise<Block[]> {
    return (await collect(mapAhead(run, run.length, ({ box }) => this.compute(plan, box)))).filter(hasCells);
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
