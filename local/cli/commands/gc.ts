import type { GcReport } from "../../../core/maintenance/gc.ts";
import { fail } from "../../../core/model/errors.ts";
import { CHORE_FLAGS, doChore } from "../chore.ts";
import { parseFlags, wholeNumber } from "../flags.ts";
import { interruptibly } from "../interruption.ts";
import { bytesOf, counted } from "../progress.ts";

const FLAGS = { ...CHORE_FLAGS, wait: { type: "string" } } as const;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, FLAGS);
  if (positionals.length > 0) fail("argument", `'gc' takes only options, not '${positionals[0]}'`);
  const chore = { kind: "gc", waitSeconds: wholeNumber("wait", values.wait, 0) } as const;
  return interruptibly(async (signal) => {
    const report = await doChore(values, chore, signal);
    process.stdout.write(describe(report).join(""));
    for (const problem of report.problems) process.stderr.write(`error: ${problem}\n`);
    if (report.problems.length === 0) return 0;
    process.stderr.write("'hyperslab check' tells which versions are damaged; restore or remove them.\n");
    return 1;
  });
}

function describe({ compacted, freed, heldBy, isOutOfTime }: GcReport): string[] {
  return [
    compacted.arrays > 0 &&
      `Compacted ${counted(compacted.versions, "version")} of ${counted(compacted.arrays, "array")}`,
    `Deleted ${counted(freed.objects, "object")} (${bytesOf(freed.bytes)}) and ${counted(freed.items, "catalog item")}`,
    heldBy > 0 && `More is marked, but ${counted(heldBy, "running statement")} may need it; the next run will go on`,
    isOutOfTime && "The janitor's time was up; the next run will go on",
  ].flatMap((line) => (line ? `${line}\n` : []));
}
