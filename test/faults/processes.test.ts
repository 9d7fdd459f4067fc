import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, expect, it, onTestFinished } from "vitest";
import { openDatabase } from "../../local/database.ts";
import { temporaryBundle } from "../../scripts/bundle.mjs";
import { randomNumbers } from "../expression/kernel-model.ts";
import { temporaryFolders } from "../local/temporary-folder.ts";
import { garbageIn, on, stoppedClock } from "../maintenance/support.ts";
import { range } from "../model/cells.ts";
import { SETTINGS, SETUP, tallyOf, WRITERS } from "./race.ts";

const PROCESSES = 4;
/** Every lost race costs several syncs of the disk, so there are fewer than in memory. */
const WRITERS_EACH = 5;

const bundle = await temporaryBundle({ racer: "test/faults/racer.ts" });
afterAll(bundle.remove);
const newFolder = temporaryFolders();

/** Gives the writers that it acknowledged. With `killMs`, it is killed that long after the first of them. */
async function runProcess(folder: string, writers: readonly number[], killMs?: number): Promise<number[]> {
  const child = spawn(process.execPath, [join(bundle.folder, "racer.mjs"), folder, ...writers.map(String)]);
  onTestFinished(() => void child.kill("SIGKILL"));
  const [errors, closed] = [text(child.stderr), once(child, "close")];
  const written: number[] = [];
  for await (const line of createInterface(child.stdout)) {
    if (written.push(Number(line)) === 1 && killMs !== undefined) sleep(killMs).then(() => child.kill("SIGKILL"));
  }
  const [status, signal] = await closed;
  expect([await errors, signal === "SIGKILL" ? 0 : status]).toEqual(["", 0]);
  return written;
}

it.each([
  ["that all finish", 0],
  ["that are killed twice each", 2],
])("processes on one folder %s lose no write and show no torn read", async (_, kills) => {
  const folder = newFolder();
  const opened = await openDatabase(folder, { ...SETTINGS, threads: 1 });
  onTestFinished(opened.close);
  const database = on(opened.ports, SETTINGS);
  await database.run(SETUP);

  const random = randomNumbers(4);
  const attempts = Array<number>(WRITERS).fill(0);
  const runShare = async (share: number): Promise<void> => {
    let left = range(WRITERS_EACH).map((index) => share * WRITERS_EACH + index);
    for (let round = 0; left.length > 0; round++) {
      for (const writer of left) attempts[writer]++;
      const written = await runProcess(folder, left, round < kills ? random(100) : undefined);
      left = left.filter((writer) => !written.includes(writer));
    }
  };
  await Promise.all(range(PROCESSES).map(runShare));

  const tally = await tallyOf(database);
  expect(tally.logged).toEqual(tally.counts);
  // A write may have been committed just before its process was killed, and then made again.
  expect(
    tally.counts.filter((count, writer) => count < Math.min(1, attempts[writer]) || count > attempts[writer]),
  ).toEqual([]);
  expect(Math.max(...attempts) > 1).toBe(kills > 0);

  stoppedClock()(60_000);
  expect(await database.gc()).toMatchObject({ heldBy: 0, problems: [] });
  expect([await garbageIn(database), (await database.check()).damage, await tallyOf(database)]).toEqual([
    [],
    [],
    tally,
  ]);
});
