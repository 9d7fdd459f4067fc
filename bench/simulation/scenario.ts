// One query in virtual time, through the real query service, planner and scheduler. It needs a process to itself.

import { Engine } from "../../core/engine/engine.ts";
import { PRICES } from "../../core/execute/cost.ts";
import { ANONYMOUS } from "../../core/service/caller.ts";
import { Queries } from "../../core/service/queries/queries.ts";
import { hasEnded, type QueryRecord, type Ticket } from "../../core/service/queries/record.ts";
import { timeUpIn } from "../../core/service/queries/signals.ts";
import { queryText } from "../../local/library/outputs.ts";
import { MemoryTable } from "../../test/support/memory-ports.ts";
import { SyntheticBucket } from "./bucket.ts";
import { VirtualClock } from "./clock.ts";
import { type Conditions, SimulatedLambdas } from "./lambdas.ts";
import { WorkerModel } from "./model.ts";
import { distantStore, distantTable, Link } from "./network.ts";
import { asMaps, MAP_BYTES, QUERIES, type QueryName } from "./weather.ts";

export interface Scenario extends Conditions {
  readonly query: QueryName;
  readonly bytes: number;
}

export interface Simulated {
  readonly seconds: number;
  readonly dollars: number;
  readonly tasks: number;
  readonly requests: number;
  readonly plannerSeconds: number;
  readonly plannerBytes: number;
  readonly error?: string;
}

/** The background planner's 15 minutes, less its margin. */
const LEG_MS = 870_000;
const MEMORY_SAMPLE_MS = 500;

export async function simulate({ query, bytes, ...conditions }: Scenario): Promise<Simulated> {
  const clock = new VirtualClock().install();
  const maps = Math.round(bytes / MAP_BYTES);
  const [bucket, link, items] = [
    new SyntheticBucket(clock),
    new Link(clock, conditions.isHalfDuplex),
    new MemoryTable(),
  ];
  const [objects, table] = [distantStore(bucket, link), distantTable(items, clock)];
  const workers = new SimulatedLambdas(new WorkerModel(bucket), link, conditions);
  // The model has no cells, so no task may run in the planner.
  const settings = { inlineCells: 0, maxQueryCells: Number.POSITIVE_INFINITY };
  const engine = new Engine({ objects, files: objects, table, workers }, settings);
  await clock.run(queryText(engine, `create array A ${asMaps(maps)}`).then(() => bucket.fill(items, maps)));

  let plannerBytes = 0;
  const sampleMemory = (): void => {
    plannerBytes = Math.max(plannerBytes, process.memoryUsage.rss() - bucket.heldBytes);
  };
  setInterval(() => clock.offstage(sampleMemory), MEMORY_SAMPLE_MS);
  const [start, busyBefore] = [clock.now(), clock.busyMs];
  const ended = new Promise<QueryRecord>((resolve, reject) => {
    const monitor = { fault: reject, left: (record: QueryRecord) => hasEnded(record) && resolve(record) };
    const invoke = async (ticket: Ticket) => void queries.resume(ticket, timeUpIn(LEG_MS)).catch(reject);
    const queries = new Queries({ engine, table, objects, monitor, invoke });
    queries.submit({ query: QUERIES[query](maps) }, ANONYMOUS).catch(reject);
  });
  const { cost, error } = await clock.run(ended);
  sampleMemory();

  const { functionMegabytes, architecture } = engine.settings;
  const unseenGbSeconds = (functionMegabytes / 1024) * (workers.unseen.milliseconds / 1000);
  return {
    seconds: (clock.now() - start) / 1000,
    dollars: cost.dollars + workers.unseen.dollars + unseenGbSeconds * PRICES.gbSecond[architecture],
    tasks: cost.workerTasks,
    requests: cost.requests + workers.unseen.requests,
    plannerSeconds: (clock.busyMs - busyBefore) / 1000,
    plannerBytes,
    error: error?.message,
  };
}
