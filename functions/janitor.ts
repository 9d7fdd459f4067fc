// The Lambda that compacts and collects on a schedule, and does the chores that the planner is asked for.
import type { Context, ScheduledEvent } from "aws-lambda";
import { Chores, type ChoreTicket } from "../core/maintenance/chores.ts";
import { gc } from "../core/maintenance/gc.ts";
import { portsOf } from "../core/maintenance/run-context.ts";
import { log } from "./log.ts";
import { openEngine } from "./queries.ts";

/** The share of an invocation in which new work is started. The rest is for what is under way to end. */
const WORKING_SHARE = 0.8;

const ports = portsOf(openEngine().engine);

export async function handler(event: ChoreTicket | ScheduledEvent, context: Context): Promise<void> {
  const allowance = { timeMs: WORKING_SHARE * context.getRemainingTimeInMillis() };
  if ("chore" in event) return new Chores(ports).perform(event, allowance);
  const report = await gc(ports, allowance);
  // Damage is a fault, and sets off that alarm.
  log(report.problems.length > 0 ? "ERROR" : "INFO", "The janitor has run", report, { Faults: report.problems.length });
}
