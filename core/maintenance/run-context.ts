// What every kind of maintenance works with.

import type { Stores } from "../catalog/items.ts";
import type { Engine, Ports } from "../engine/engine.ts";
import { Dispatcher } from "../execute/dispatcher.ts";
import { resilientPorts } from "../execute/resilience/ports.ts";
import { createTaskRunner } from "../execute/runner.ts";
import { DEFAULT_SETTINGS, type Settings } from "../execute/settings.ts";
import { scratchOf } from "../execute/task.ts";
import { ALL_RIGHTS } from "../model/rights.ts";
import { ManifestReader } from "../storage/manifest.ts";
import { randomId } from "../storage/stored-object.ts";

/** A database, as maintenance is given it. */
export interface DatabasePorts extends Ports {
  readonly settings?: Partial<Settings>;
}

/** What one run works with. It starts with empty caches, so that it sees what is really stored. */
export interface RunContext extends Stores {
  readonly manifests: ManifestReader;
  readonly tasks: Dispatcher;
  readonly settings: Settings;
  readonly signal?: AbortSignal;
}

export function portsOf({ ports, settings }: Pick<Engine, "ports" | "settings">): DatabasePorts {
  return { ...ports, settings };
}

export function newRunContext(ports: DatabasePorts, signal?: AbortSignal): RunContext {
  const settings = { ...DEFAULT_SETTINGS, ...ports.settings, maxQueryCells: Number.POSITIVE_INFINITY };
  const { table, objects, files, workers } = resilientPorts(ports, settings);
  const runInline = createTaskRunner({ objects, files, cacheBytes: 0 });
  const run = { rights: ALL_RIGHTS, seed: 0, scratch: scratchOf(randomId()), signal };
  const tasks = new Dispatcher({ objects, workers, runInline }, settings, run);
  return { table, objects, manifests: new ManifestReader(objects), tasks, settings, signal };
}
