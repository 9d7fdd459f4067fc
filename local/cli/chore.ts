// What `gc` and `check` share: they do a chore on a folder, or have a server do it.

import type { Chore, ReportOf } from "../../core/maintenance/chores.ts";
import { DATABASE_FLAGS } from "./flags.ts";
import { TARGET_FLAGS, type TargetValues, targetOf } from "./target.ts";

export const CHORE_FLAGS = { ...TARGET_FLAGS, threads: DATABASE_FLAGS.threads } as const;

export async function doChore<Kind extends Chore>(
  values: TargetValues,
  chore: Kind,
  signal: AbortSignal,
): Promise<ReportOf<Kind>> {
  const target = await targetOf(values);
  if ("server" in target)
    return (await import("../remote/maintenance.ts")).choreOnServer({ ...target.server, signal }, chore);
  const { openDatabase } = await import("../database.ts");
  const { reportOn } = await import("../../core/maintenance/chores.ts");
  const { portsOf } = await import("../../core/maintenance/run-context.ts");
  const database = await openDatabase(...target.database);
  return reportOn(portsOf(database), chore, { signal }).finally(database.close);
}
