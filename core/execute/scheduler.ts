import { type Box, everywhere } from "../model/box.ts";
import { blockCellsOf, regionsOf } from "../plan/analysis.ts";
import { type Batch, longBatches, naturalBatches, type Share, shareOf, taskBlocksOf, workOf } from "../plan/batches.ts";
import { largestStageOf } from "../plan/largest-stage.ts";
import { type Plan, primitiveOf } from "../plan/plan.ts";
import { nothing } from "../plan/primitives/literal.ts";
import { totalCells } from "../plan/region.ts";
import { optimise } from "../plan/rewrites/index.ts";
import { REGIONS_PER_TASK } from "../plan/sizes.ts";
import type { ManifestReader } from "../storage/manifest.ts";
import { type Crew, checkSize, Dispatcher, type Orders, type Run } from "./dispatcher.ts";
import type { Settings } from "./settings.ts";
import { streamsInput } from "./stages/aggregation/reduce.ts";
import { stageOf } from "./stages/index.ts";
import { outlined } from "./stages/stored.ts";

export interface PlannerResources extends Crew {
  readonly manifests: Pick<ManifestReader, "read">;
  readonly settings: Settings;
  /** Takes a step whose outcome must stand if the statement is replayed: reading the clock, or committing. */
  once<T>(name: string, step: () => Promise<T>): Promise<T>;
}

/** They keep the regions of their one input, however large those are. */
const CELL_BY_CELL: readonly Plan["kind"][] = ["clip", "map", "remap"];

/** The planner's side of one statement. It runs a plan's barriers from the leaves up, and sees no cells in bulk. */
export class Scheduler {
  readonly resources: PlannerResources;
  readonly tasks: Dispatcher;
  private readonly shared = new Map<object, Plan>();

  constructor(resources: PlannerResources, run: Run) {
    this.resources = resources;
    this.tasks = new Dispatcher(resources, resources.settings, run);
  }

  /**
   * An equivalent plan without barriers, of which workers can pull any box. A caller that will cut it only into long
   * batches says so with `isStreamed`, and the planner then need not list the tiles of a very large version.
   */
  resolve(plan: Plan, isStreamed = false): Promise<Plan> {
    const optimised = optimise(plan);
    this.checkSize(optimised);
    return this.resolveWithin(optimised, everywhere(plan.rank), isStreamed);
  }

  checkSize(plan: Plan): void {
    checkSize(largestStageOf(plan), this.resources.settings);
  }

  /** The most cells of `plan` to handle as one block. */
  blockCells(plan: Plan): number {
    return blockCellsOf(plan, this.resources.settings.regionCells);
  }

  batches(plan: Plan): Iterable<Batch> {
    return naturalBatches(plan, this.blockCells(plan));
  }

  /** How many blocks of `plan` make a long batch. */
  taskBlocks(plan: Plan): number {
    return taskBlocksOf(totalCells(regionsOf(plan)) / this.blockCells(plan), this.resources.settings.stageTasks);
  }

  /** For jobs that take any number of blocks in bounded memory. Unless the plan is large, they are the usual batches. */
  longBatches(plan: Plan): Iterable<Batch> {
    const blocks = this.taskBlocks(plan);
    return blocks > REGIONS_PER_TASK ? longBatches(plan, blocks * this.blockCells(plan)) : this.batches(plan);
  }

  /** An order for each batch: its share of `plan`, and whatever else the job takes. */
  orders<Extra extends object>(
    plan: Plan,
    batches: Orders<Batch>,
    extra: (batch: Batch, index: number) => Extra,
  ): Orders<{ input: Share & Extra; work: number; cells: number }> {
    let [made, cells, isWhole] = [0, 0, false];
    let allCells: number | undefined;
    return {
      *[Symbol.iterator]() {
        for (const batch of batches) {
          const size = { work: workOf(plan, batch), cells: totalCells(batch) };
          cells += size.cells;
          yield { input: { ...extra(batch, made++), ...shareOf(plan, batch) }, ...size };
        }
        isWhole = true;
      },
      get length() {
        if (isWhole || cells === 0 || batches.length !== undefined) return batches.length ?? made;
        allCells ??= totalCells(regionsOf(plan));
        return Math.ceil((made * allCells) / cells);
      },
    };
  }

  /** The result is right inside `within`, and may be anything outside it. */
  private async resolveWithin(plan: Plan, within: Box, isStreamed: boolean): Promise<Plan> {
    const known = plan.kind === "shared" && this.shared.get(plan.identity);
    if (known) return known;
    const outline = plan.kind === "stored" && isStreamed && (await outlined(plan, within, this));
    if (outline) return outline;
    const streams = plan.kind === "reduce" ? streamsInput(plan) : isStreamed && CELL_BY_CELL.includes(plan.kind);
    const inputs: Plan[] = [];
    for (const [index, needed] of primitiveOf(plan).needs(plan, within).entries()) {
      const given = plan.inputs[index];
      const input =
        streams && plan.kind === "reduce" && given.kind === "reduce" ? { ...given, isReadOnce: true } : given;
      inputs.push(needed ? await this.resolveWithin(input, needed, streams) : nothing(input));
    }
    const node = { ...plan, inputs };
    const resolved = (await stageOf(node)?.(node, within, this)) ?? node;
    if (plan.kind === "shared") this.shared.set(plan.identity, resolved);
    return resolved;
  }
}
