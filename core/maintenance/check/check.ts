// Reads all that the catalog leads to, and names whatever is damaged or missing. It changes nothing.

import { definitionIn } from "../../catalog/definitions.ts";
import { DEFINITIONS_PARTITION, headKey, labelOf } from "../../catalog/keys.ts";
import { underLease } from "../../catalog/lease.ts";
import { fail, toErrorData } from "../../model/errors.ts";
import type { ItemKey } from "../../ports.ts";
import { headItems } from "../entries.ts";
import type { Allowance } from "../gc.ts";
import { type DatabasePorts, newRunContext, type RunContext } from "../run-context.ts";
import { ArrayCheck, type Damage, type Findings, type Spot } from "./array-check.ts";

/** Where a check that ran out of time is to go on. */
export interface Bookmark extends Spot {
  /** The key of the array's head. */
  readonly head: string;
}

export interface CheckRequest {
  /** By default, all. */
  readonly arrays?: readonly string[];
  readonly from?: Bookmark;
}

export interface CheckReport extends Readonly<Findings> {
  readonly next?: Bookmark;
}

export async function check(ports: DatabasePorts, options: CheckRequest & Allowance = {}): Promise<CheckReport> {
  const { arrays, from = { head: "", version: 0, part: 0 }, signal, timeMs = Number.POSITIVE_INFINITY } = options;
  const context = newRunContext(ports, signal);
  const deadline = performance.now() + timeMs;
  const isTimeUp = () => performance.now() >= deadline;
  const findings: Findings = { arrays: 0, versions: 0, tiles: 0, bytes: 0, damage: [] };
  if (!arrays && !options.from) findings.damage.push(...(await damagedDefinitions(context)));
  const heads = (await headsNamed(context, arrays)).filter(({ key }) => key >= from.head);
  for (const [index, head] of heads.entries()) {
    const start = head.key === from.head ? from : { version: 0, part: 0 };
    const stop =
      index > 0 && isTimeUp()
        ? start
        : await underLease(context.table, (lease) =>
            new ArrayCheck(context, lease, findings).run(head, start, isTimeUp),
          );
    if (stop) return { ...findings, next: { version: stop.version, part: stop.part, head: head.key } };
  }
  return findings;
}

async function damagedDefinitions({ table }: RunContext): Promise<Damage[]> {
  return (await table.query(DEFINITIONS_PARTITION, "")).flatMap((item) => {
    try {
      definitionIn(item);
      return [];
    } catch (error) {
      return { key: labelOf(item), message: toErrorData(error).message };
    }
  });
}

/** In the order of their keys. */
async function headsNamed(context: RunContext, names?: readonly string[]): Promise<ItemKey[]> {
  const heads = (await headItems(context)).map(({ partition, key }) => ({ partition, key }));
  if (!names) return heads;
  const existing = new Set(heads.map(({ key }) => key));
  const absent = names.find((name) => !existing.has(headKey(name).key));
  if (absent !== undefined) fail("not-found", `There is no array named '${absent}'`);
  const wanted = new Set(names.map((name) => headKey(name).key));
  return heads.filter(({ key }) => wanted.has(key));
}
