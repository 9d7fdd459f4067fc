// Writers, readers and the collector on one database, for one process or for several.
// Writer w adds 1 to three cells of `Counts`, each in another tile: w, WRITERS + w and the total. The same statement
// appends w to `Log`. So a lost write shows in the counts, and a torn one in their disagreement.

import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import type { Settings } from "../../core/execute/settings.ts";
import { gc } from "../../core/maintenance/gc.ts";
import type { DatabasePorts } from "../../core/maintenance/run-context.ts";
import { toErrorData } from "../../core/model/errors.ts";

export const WRITERS = 50;
export const SETTINGS: Partial<Settings> = { regionCells: 32, cacheBytes: 0, compiler: "js" };
export const SETUP = `store(build(<v:int64>[i=0:${2 * WRITERS}], 0), Counts); create array Log<v:int64>[i=0:*]`;

export type Racetrack = DatabasePorts & { run(query: string): Promise<string> };

/** Far too hasty, so that it is at the statements' heels, and leases do lapse. */
const COLLECTOR = { graceMs: 0, waitMs: 20 };

/** Each writer writes once. Every fifth then removes old versions, and collects. */
export async function race(track: Racetrack, writers: readonly number[], onWritten: (writer: number) => void) {
  const run = (query: string) => persistently(() => track.run(query));
  const write = async (writer: number): Promise<void> => {
    const cells = `filter(Counts, i = ${writer} or i = ${WRITERS + writer} or i = ${2 * WRITERS})`;
    await run(
      `mquery(insert(project(apply(${cells}, n, v + 1), n), Counts), append(build(<v:int64>[k=0:0], ${writer}), Log))`,
    );
    onWritten(writer);
    if (writer % 5 !== 0) return;
    await run("remove_versions(Counts)");
    assert.deepEqual((await persistently(() => gc(track, COLLECTOR))).problems, []);
  };
  let isOver = false;
  const read = async (): Promise<void> => {
    while (!isOver) {
      const start = performance.now();
      await persistently(() => tallyOf(track));
      // Readers that never rested would take most of a small machine from the writers.
      await sleep(2 * (performance.now() - start));
    }
  };
  const writing = Promise.all(writers.map(write)).finally(() => {
    isOver = true;
  });
  await Promise.all([writing, read(), read()]);
}

/** How often each writer has written, by the counts and by the log. It fails if either is torn. */
export async function tallyOf({ run }: Racetrack): Promise<{ counts: number[]; logged: number[] }> {
  const cellsOf = async (array: string): Promise<number[]> => {
    const rows = (await run(`scan(${array})`)).match(/^\d+,\d+$/gm)?.map((row) => row.split(",").map(Number)) ?? [];
    assert.deepEqual(
      rows.map(([i]) => i),
      [...rows.keys()],
    );
    return rows.map(([, v]) => v);
  };
  const [cells, log] = [await cellsOf("Counts"), await cellsOf("Log")];
  const counts = cells.slice(0, WRITERS);
  assert.deepEqual(cells, [...counts, ...counts, counts.reduce((a, b) => a + b)]);
  return { counts, logged: counts.map((_, writer) => log.filter((entry) => entry === writer).length) };
}

/** An error of the kind `conflict` says that nothing has changed, and to run it again. No other is allowed. */
async function persistently<T>(act: () => Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await act();
    } catch (error) {
      if (toErrorData(error).kind !== "conflict") throw error;
    }
  }
}
