import { toErrorData } from "../model/errors.ts";
import type { ObjectStore } from "../ports.ts";
import { SandboxKeeper } from "../sandbox/keeper.ts";
import { ManifestReader } from "../storage/manifest.ts";
import { mergingReads } from "../storage/merged-reads.ts";
import { TileReader } from "../storage/tile-reader.ts";
import { confinedFiles, confinedObjects } from "./confinement.ts";
import { meteredStore, NO_COST } from "./cost.ts";
import { JOBS } from "./jobs/index.ts";
import { withTilesListed } from "./listing.ts";
import { hedgedStore, retryingStore } from "./resilience/stores.ts";
import type { Task, TaskOutcome } from "./task.ts";
import { Workspace } from "./workspace.ts";

export interface WorkerResources {
  readonly objects: ObjectStore;
  readonly files: ObjectStore;
  readonly cacheBytes: number;
}

/** Never throws: a failure is an outcome, so that the ports need to know nothing of errors. */
export type TaskRunner = (task: Task, signal?: AbortSignal) => Promise<TaskOutcome>;

/** All that a worker is. It keeps its cache of decoded tiles from task to task. */
export function createTaskRunner(resources: WorkerResources): TaskRunner {
  const tiles = new TileReader(resources.objects, resources.cacheBytes);
  const manifests = new ManifestReader(resources.objects);
  const sandboxes = new SandboxKeeper();
  return async (task, signal) => {
    const { job, context } = task;
    const [cost, start] = [{ ...NO_COST }, performance.now()];
    const { patience, rights } = context;
    const steady = (store: ObjectStore): ObjectStore => retryingStore(meteredStore(store, cost), patience);
    const objects = confinedObjects(mergingReads(hedgedStore(steady(resources.objects), patience)), rights);
    const files = confinedFiles(steady(resources.files), rights);
    try {
      const sandbox = context.scripts && (await sandboxes.sandboxFor(context.scratch, context.scripts));
      const workspace = new Workspace(
        { objects, files, tiles: tiles.through(objects) },
        { ...context, sandbox },
        signal,
      );
      const { input } = await withTilesListed(task, manifests.through(objects));
      const reply = await JOBS[job](input as never, workspace);
      workspace.forgetAllBut(0);
      return { reply, usedScratch: workspace.usedScratch, cost, milliseconds: performance.now() - start };
    } catch (error) {
      return { error: toErrorData(error), cost, milliseconds: performance.now() - start };
    }
  };
}
