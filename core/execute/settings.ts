import type { KernelContext } from "../expression/kernel.ts";
import { MAX_REGION_CELLS } from "../plan/sizes.ts";
import type { ScriptLimits } from "../sandbox/sandbox.ts";
import { DEFAULT_PATIENCE, type Patience } from "./resilience/patience.ts";

export interface Settings extends Patience, ScriptLimits {
  /** The decoded tiles that one worker keeps. The planner has a cache of this size too, for the tasks it runs itself. */
  readonly cacheBytes: number;
  /** A query with a stage estimated at more cells is refused before any work. */
  readonly maxQueryCells: number;
  /** The most cells in a block or a tile. Tests lower it, to get many tasks out of few cells. */
  readonly regionCells: number;
  /** A stage that is one task of at most this many cells runs in the planner, which saves a round trip. */
  readonly inlineCells: number;
  /** Past this many tasks in a stage, they grow longer instead: two rounds for the 1,000 Lambdas of an account. */
  readonly stageTasks: number;
  /** An exchange that could have more pieces than this takes two levels. */
  readonly directPieces: number;
  /** The most bytes of a file that one task parses. */
  readonly sliceBytes: number;
  readonly compiler: KernelContext["compiler"];
  /** A query is stopped once its estimated cost is past this. */
  readonly maxQueryDollars: number;
  /** The memory and the processor by which the planner's and the workers' time is priced. */
  readonly functionMegabytes: number;
  readonly architecture: "arm64" | "x86_64";
}

export const DEFAULT_SETTINGS: Settings = {
  ...DEFAULT_PATIENCE,
  cacheBytes: 256 * 2 ** 20,
  maxQueryCells: 1e12,
  regionCells: MAX_REGION_CELLS,
  inlineCells: 2 ** 16,
  stageTasks: 1920,
  directPieces: 2 ** 16,
  sliceBytes: 16 * 2 ** 20,
  compiler: "auto",
  scriptSeconds: 20,
  scriptMegabytes: 256,
  maxQueryDollars: Number.POSITIVE_INFINITY,
  functionMegabytes: 1769,
  architecture: "arm64",
};

/** The most that a task gathers in one place. It may have half a dozen such heaps at once, besides its cache. */
export function heldBytesOf({ functionMegabytes }: Settings): number {
  return (functionMegabytes * 2 ** 20) / 9;
}
