import type { Bookmark, CheckReport } from "../../../core/maintenance/check/check.ts";
import { CHORE_FLAGS, doChore } from "../chore.ts";
import { parseFlags } from "../flags.ts";
import { interruptibly } from "../interruption.ts";
import { bytesOf, counted } from "../progress.ts";

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, CHORE_FLAGS);
  const arrays = positionals.length > 0 ? positionals : undefined;
  return interruptibly(async (signal) => {
    const reports: CheckReport[] = [];
    const damaged = new Set<string>();
    let from: Bookmark | undefined;
    do {
      const report = await doChore(values, { kind: "check", arrays, from }, signal);
      for (const { key, message, neededBy } of report.damage) {
        if (!damaged.has(key)) process.stderr.write(`error: ${neededBy ? `${neededBy}: ` : ""}${message}\n`);
        damaged.add(key);
      }
      reports.push(report);
      from = report.next;
    } while (from);
    process.stdout.write(
      `${summaryOf(reports)}: ${damaged.size === 0 ? "no damage" : `${damaged.size} damaged or missing`}\n`,
    );
    return damaged.size === 0 ? 0 : 1;
  });
}

function summaryOf(reports: readonly CheckReport[]): string {
  const [arrays, versions, tiles, bytes] = (["arrays", "versions", "tiles", "bytes"] as const).map((field) =>
    reports.reduce((total, report) => total + report[field], 0),
  );
  return `Checked ${counted(arrays, "array")}, ${counted(versions, "version")} and ${counted(tiles, "tile")} (${bytesOf(bytes)})`;
}
