// What running a plan would take, judged from metadata alone. It follows the scheduler's walk, but runs no task:
// where a stage would give its result, the planner's guess at that result stands in.

import { type Box, everywhere } from "../model/box.ts";
import { cellBytesOf, prune, regionsOf } from "../plan/analysis.ts";
import { workOf } from "../plan/batches.ts";
import { type Plan, primitiveOf } from "../plan/plan.ts";
import { clip } from "../plan/primitives/clip.ts";
import type { FileNode } from "../plan/primitives/file.ts";
import { gather } from "../plan/primitives/gather.ts";
import { nothing } from "../plan/primitives/literal.ts";
import type { TilesNode } from "../plan/primitives/stored.ts";
import { totalCells } from "../plan/region.ts";
import { optimise } from "../plan/rewrites/index.ts";
import { skipTiles } from "../plan/rewrites/skip-tiles.ts";
import { REGIONS_PER_TASK } from "../plan/sizes.ts";
import { isPulled } from "./kernels/index.ts";
import type { Scheduler } from "./scheduler.ts";
import { isStoredAsParsed } from "./sinks/store-records.ts";
import { countErrands, suitsErrands } from "./stages/aggregation/errands.ts";
import { streamsInput } from "./stages/aggregation/reduce.ts";
import { slicesOf } from "./stages/file.ts";
import { storedStage } from "./stages/stored.ts";

export interface StageForecast {
  /** The kind of the barrier, or what becomes of the result. */
  readonly action: string;
  /** What each task pulls, such as `map(zip(tiles, stage 0))`. */
  readonly input: string;
  readonly tasks: number;
  readonly cells: number;
  /** Of chunk objects and files, as stored. */
  readonly bytesRead: number;
  /** Of one task, besides the worker's cache. */
  readonly memoryBytes: number;
}

type Source = Pick<StageForecast, "input" | "bytesRead">;

/** A task holds the block that it works on and the next, each before and after a step, and what it has yet to send. */
const BLOCKS_HELD = 4 + REGIONS_PER_TASK;
/** The text, its columns with room to grow, and those encoded. */
const COPIES_OF_A_SLICE = 4;
const BATCHES_COUNTED = 256;

/** The stages of `plan` in the order in which they would run. */
export async function forecast(plan: Plan, sink: "output" | "write", scheduler: Scheduler): Promise<StageForecast[]> {
  const forecaster = new Forecaster(scheduler);
  const resolved = await forecaster.resolve(optimise(plan), everywhere(plan.rank));
  if (sink === "write" && isStoredAsParsed(plan, scheduler)) return forecaster.stages;
  const last = forecaster.stageOver(sink, [resolved]);
  // To keep the result in order, a task renders one block.
  const blocks = Math.ceil(last.cells / scheduler.blockCells(resolved));
  return [...forecaster.stages, sink === "output" ? { ...last, tasks: blocks } : last];
}

class Forecaster {
  readonly stages: StageForecast[] = [];
  private readonly scheduler: Scheduler;
  private readonly standIns = new Map<Plan, Source>();
  private readonly shared = new Map<object, Plan>();

  constructor(scheduler: Scheduler) {
    this.scheduler = scheduler;
  }

  async resolve(plan: Plan, within: Box): Promise<Plan> {
    const known = plan.kind === "shared" && this.shared.get(plan.identity);
    if (known) return known;
    if (plan.kind === "stored") return storedStage(plan, within, this.scheduler);
    const needs = primitiveOf(plan).needs(plan, within);
    const inputs: Plan[] = [];
    for (const [index, needed] of needs.entries()) {
      const input = needed ? await this.resolve(plan.inputs[index], needed) : nothing(plan.inputs[index]);
      inputs.push(plan.kind === "map" || plan.kind === "reduce" ? skipTiles(input, plan.filters) : input);
    }
    const node = { ...plan, inputs };
    if (isPulled(node)) return node;
    const standIn = this.addStage(node, within, needs);
    if (plan.kind === "shared") this.shared.set(plan.identity, standIn);
    return standIn;
  }

  stageOver(action: string, inputs: readonly Plan[], needs: readonly (Box | undefined)[] = []): StageForecast {
    const loads = inputs.map((input, index) => this.loadOf(needs[index] ? clip(input, needs[index]) : input));
    return {
      action,
      ...this.sourceOfAll(inputs),
      tasks: sum(loads.map(({ tasks }) => tasks)),
      cells: sum(loads.map(({ cells }) => cells)),
      memoryBytes: Math.max(0, ...loads.map(({ memoryBytes }) => memoryBytes)),
    };
  }

  private addStage(barrier: Plan, within: Box, needs: readonly (Box | undefined)[]): Plan {
    const buckets = regionsOf(barrier, within).map((region) => ({ ...region, pieces: [] }));
    const standIn = gather(barrier, buckets, { how: "assemble" });
    // Numbering only counts. The cells themselves are read by whoever pulls them afterwards.
    const onlyCounts = barrier.kind === "number";
    const bytesRead = onlyCounts ? this.sourceOfAll(barrier.inputs).bytesRead : 0;
    const inputs = onlyCounts ? barrier.inputs.map((input) => prune(input, [])) : barrier.inputs;
    this.standIns.set(standIn, { input: `stage ${this.stages.length}`, bytesRead });
    const stage = barrier.kind === "file" ? this.parsing(barrier) : this.stageOver(barrier.kind, inputs, needs);
    const isInErrands =
      barrier.kind === "reduce" && streamsInput(barrier) && suitsErrands(inputs[0], buckets, this.scheduler);
    const { concurrency } = this.scheduler.resources.workers;
    this.stages.push(isInErrands ? { ...stage, tasks: countErrands(stage.tasks, concurrency) } : stage);
    return standIn;
  }

  private parsing(node: FileNode): StageForecast {
    const { sliceBytes } = this.scheduler.resources.settings;
    const sizes = node.files.flatMap((file) => slicesOf(file, sliceBytes)).map(({ start, end }) => end - start);
    return {
      action: "parse",
      input: node.kind,
      tasks: sizes.length,
      cells: totalCells(regionsOf(node)),
      bytesRead: sum(sizes),
      memoryBytes: COPIES_OF_A_SLICE * sizes.reduce((largest, size) => Math.max(largest, size), 0),
    };
  }

  private loadOf(plan: Plan): Pick<StageForecast, "tasks" | "cells" | "memoryBytes"> {
    const cells = totalCells(regionsOf(plan));
    let [tasks, cellsSeen, largest] = [0, 0, 0];
    for (const batch of this.scheduler.longBatches(plan)) {
      cellsSeen += totalCells(batch);
      largest = Math.max(largest, workOf(plan, batch));
      if (++tasks === BATCHES_COUNTED) break;
    }
    const blockCells = Math.min(largest, this.scheduler.blockCells(plan));
    const cellBytes = cellBytesOf(plan) + BigInt64Array.BYTES_PER_ELEMENT * plan.rank;
    return {
      tasks: tasks < BATCHES_COUNTED ? tasks : (tasks * cells) / cellsSeen,
      cells,
      memoryBytes: BLOCKS_HELD * blockCells * cellBytes,
    };
  }

  private sourceOf(plan: Plan): Source {
    if (plan.kind === "tiles") return { input: plan.kind, bytesRead: storedBytesOf(plan) };
    if (plan.inputs.length === 0) return this.standIns.get(plan) ?? { input: plan.kind, bytesRead: 0 };
    const { input, bytesRead } = this.sourceOfAll(plan.inputs);
    return { input: `${plan.kind}(${input})`, bytesRead };
  }

  private sourceOfAll(plans: readonly Plan[]): Source {
    const sources = plans.map((plan) => this.sourceOf(plan));
    return {
      input: sources.map(({ input }) => input).join(", "),
      bytesRead: sum(sources.map(({ bytesRead }) => bytesRead)),
    };
  }
}

function storedBytesOf({ tiles, wanted }: TilesNode): number {
  const segments = tiles.flatMap(({ positions, columns }) => [positions, ...wanted.map(({ index }) => columns[index])]);
  return sum(segments.map((segment) => segment?.length ?? 0));
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
