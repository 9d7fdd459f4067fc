// A deployment whose invocations the test runs one by one. Time is counted in tasks, so nothing depends on the clock.

import { Engine, type Ports } from "../../core/engine/engine.ts";
import type { Settings } from "../../core/execute/settings.ts";
import { ANONYMOUS } from "../../core/service/caller.ts";
import { Queries } from "../../core/service/queries/queries.ts";
import type { QueryRequest, Ticket } from "../../core/service/queries/record.ts";
import type { Service } from "../../core/service/queries/service.ts";
import { queryText } from "../../local/library/outputs.ts";
import { SMALL_TASKS, serverPorts } from "../support/server.ts";

export function relay(service: Partial<Service> = {}, settings: Partial<Settings> = {}) {
  const { gate, ...ports } = serverPorts();
  const tickets: Ticket[] = [];
  const counts = { tasks: 0, legs: 0 };

  /** A new planner, whose time is up once `tasks` tasks have ended. */
  function planner(tasks = Number.POSITIVE_INFINITY) {
    const clock = new AbortController();
    const last = counts.tasks + tasks;
    const run: Ports["workers"]["run"] = async (task, options) => {
      const outcome = await ports.workers.run(task, options);
      // One that ends too late is lost with its invocation.
      clock.signal.throwIfAborted();
      if ("reply" in outcome && ++counts.tasks >= last) clock.abort();
      return outcome;
    };
    const engine = new Engine(
      { ...ports, workers: { concurrency: 2, run } },
      { ...SMALL_TASKS, inlineCells: 0, ...settings },
    );
    const invoke = async (ticket: Ticket) => void tickets.push(ticket);
    return {
      queries: new Queries({ ...ports, engine, invoke, mostLegs: 200, ...service }),
      engine,
      timeUp: clock.signal,
    };
  }

  /** Runs the first leg, and gives the query's id. */
  async function begin(request: QueryRequest | string, tasks: number): Promise<string> {
    const { queries, timeUp } = planner(tasks);
    const whole = typeof request === "string" ? { query: request, format: "csv" } : request;
    return (await queries.run(whole, { owner: ANONYMOUS, timeUp })).record.id;
  }

  /** Runs the other legs, each of them delivered twice, and gives the result. */
  async function finish(id: string, tasks = Number.POSITIVE_INFINITY): Promise<string> {
    for (let ticket = tickets.shift(); ticket; ticket = tickets.shift()) {
      counts.legs++;
      await Promise.all([planner(tasks), planner(tasks)].map(({ queries, timeUp }) => queries.resume(ticket, timeUp)));
    }
    const record = await planner().queries.find(id);
    if (record?.state !== "succeeded") throw new Error(record?.error?.message ?? `The query is ${record?.state}`);
    return record.output ? Buffer.from(await ports.objects.get(record.output)).toString() : "";
  }

  const direct = (query: string) => queryText(planner().engine, query, { format: "csv" });
  const keysUnder = (prefix: string) => [...ports.objects.objects.keys()].filter((key) => key.startsWith(prefix));
  return { ...ports, gate, tickets, counts, planner, begin, finish, direct, keysUnder };
}
