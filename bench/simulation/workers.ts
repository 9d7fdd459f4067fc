// One real worker on real cells, behind the slow ports. It shows how well reading, computing and writing overlap.

import { Engine } from "../../core/engine/engine.ts";
import { bucketsOfCells } from "../../core/execute/exchange/buckets.ts";
import { createTaskRunner } from "../../core/execute/runner.ts";
import { succeeded, type Task, type TaskOutcome } from "../../core/execute/task.ts";
import { type Box, enclose, volume, withRange } from "../../core/model/box.ts";
import type { Share } from "../../core/plan/batches.ts";
import { type PieceList, unpacked } from "../../core/plan/packed-pieces.ts";
import { partition } from "../../core/plan/partition.ts";
import { gather } from "../../core/plan/primitives/gather.ts";
import { queryText } from "../../local/library/outputs.ts";
import { memoryPorts } from "../../test/support/engine.ts";
import { VirtualClock } from "./clock.ts";
import { distantStore, Link } from "./network.ts";
import { asMaps, boxOfMaps, QUERIES, SERIES_SIDE } from "./weather.ts";

export interface Measured {
  readonly task: string;
  readonly bytesRead: number;
  readonly bytesWritten: number;
  readonly requests: number;
  readonly seconds: number;
  readonly processorSeconds: number;
}

/** Two objects' worth, so that a sender has one to write while it fills the other. */
const MAPS = 96;
/** A slab of the large rechunks: its thickness, and the number and the side of its units. */
const [SLAB_MAPS, UNITS, UNIT_SIDE] = [2621, 64, 130n];

export async function measureWorker(isHalfDuplex: boolean): Promise<Measured[]> {
  const ports = memoryPorts();
  const tasks: Task[] = [];
  const workers: typeof ports.workers = {
    concurrency: 1,
    run: (task, options) => ports.workers.run(tasks[tasks.push(task) - 1], options),
  };
  const answer = (query: string, settings = {}) => queryText(new Engine({ ...ports, workers }, settings), query);
  /** The first task of the query, which is all of its first stage. Running it here also warms the code up. */
  const taskOf = async (query: string): Promise<Task> => {
    const first = tasks.length;
    await answer(query, { stageTasks: 1, inlineCells: 0, cacheBytes: 0 });
    return tasks[first];
  };
  const noise = "float(random() / 2147483647.0)";
  await answer(`store(build(${asMaps(MAPS)}, ${noise}), A)`);
  const thinned = `filter(build(<v:float not null>[i=0:${MAPS * 2 ** 20 - 1}], ${noise}), i % ${2 ** 20} < ${2 ** 16})`;
  await answer(`store(${thinned}, Small)`);
  const scan = await taskOf(QUERIES.scan());
  const prepared: [string, Task][] = [
    ["Scan", scan],
    ["Scan, 256 KB tiles", await taskOf("aggregate(Small, sum(v))")],
    ["Time mean", await taskOf("consume(aggregate(A, avg(v), y, x))")],
    ["Copy", await taskOf("store(A, Copy)")],
  ];
  const slab = `<v:float not null>[t=0:${SLAB_MAPS - 1}; y=0:${UNIT_SIDE - 1n}; x=0:${2n * UNIT_SIDE - 1n}]`;
  const source = await taskOf(`store(build(${slab}, ${noise}), Slab)`);
  const writer = await unitWriter(source, createTaskRunner({ ...ports, cacheBytes: 0 }));

  const clock = new VirtualClock().install();
  const objects = distantStore(ports.objects, new Link(clock, isHalfDuplex));
  const results: Measured[] = [];
  async function measure(name: string, task: Task): Promise<TaskOutcome> {
    const [run, busyBefore] = [createTaskRunner({ objects, files: objects, cacheBytes: 0 }), clock.busyMs];
    const outcome = succeeded(await clock.run(run(task)));
    const processorSeconds = (clock.busyMs - busyBefore) / 1000;
    results.push({ task: name, ...outcome.cost, seconds: outcome.milliseconds / 1000, processorSeconds });
    return outcome;
  }
  for (const [name, task] of prepared) await measure(name, task);
  const units = seriesBoxes(UNITS);
  const toUnits = { ...scan.input, targets: { value: units } };
  await measure(`Send to ${units.length} buckets`, { ...scan, job: "distribute", input: toUnits });
  await measure("Write units", writer);
  const targets = seriesBoxes(Number.POSITIVE_INFINITY);
  const size = Math.ceil(Math.sqrt(targets.length));
  const input = { ...scan.input, targets: { value: targets }, bundling: { buckets: size, mostPieces: size } };
  const sent = await measure(`Send to ${targets.length} buckets`, { ...scan, job: "distribute", input });
  // Those of one task come from many objects, and so never share a request.
  const pieces = unpacked(succeeded(sent).reply as PieceList).toSorted((a, b) => (a.bucket % 7) - (b.bucket % 7));
  await measure("Unbundle", { ...scan, job: "unbundle", input: { pieces } });
  return results;
}

const gridOf = (maps: number) =>
  [maps, SERIES_SIDE, SERIES_SIDE].map((length) => ({ origin: 0n, length: BigInt(length) }));

/** Groups of whole series: at least `count` of them, if there are so many chunks. */
function seriesBoxes(count: number): Box[] {
  const box = boxOfMaps(0, MAPS);
  const limit = Math.max(MAPS * SERIES_SIDE ** 2, volume(box) / count);
  return Array.from(partition([{ box, cells: volume(box) }], { grid: gridOf(MAPS), limit }), ({ box }) => box);
}

/** Two units as a slab has them, each as much as a worker holds. */
const UNIT_BOXES: Box[] = [0n, UNIT_SIDE].map((x) => ({
  low: [0n, 0n, x],
  high: [BigInt(SLAB_MAPS - 1), UNIT_SIDE - 1n, x + UNIT_SIDE - 1n],
}));

/** A task that writes them, from frames of one map and pieces of a real slab's size. `source` has a plan for their cells. */
async function unitWriter(source: Task, run: (task: Task) => Promise<TaskOutcome>): Promise<Task> {
  const [{ plan }, all] = [source.input as Share, enclose(UNIT_BOXES)];
  const maps = Array.from({ length: SLAB_MAPS }, (_, t) => withRange(all, 0, BigInt(t), BigInt(t)));
  const context = { ...source.context, heldBytes: (source.context.heldBytes * UNIT_BOXES.length) / UNITS };
  const sent = await run({ context, job: "distribute", input: { plan, boxes: maps, targets: { value: UNIT_BOXES } } });
  const buckets = bucketsOfCells([unpacked(succeeded(sent).reply as PieceList)], new Map(UNIT_BOXES.entries()));
  const writing = {
    attributes: [{}],
    tileCells: SLAB_MAPS * SERIES_SIDE ** 2,
    grid: gridOf(SLAB_MAPS),
    boxes: UNIT_BOXES,
  };
  return { ...source, job: "writeUnits", input: { ...writing, plan: gather(plan, buckets, { how: "assemble" }) } };
}
