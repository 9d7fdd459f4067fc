// The jobs that run users' JavaScript on their own account. Functions and aggregates run inside other jobs.

import { setImmediate } from "node:timers/promises";
import { filledRows, sliceRows } from "../../model/block.ts";
import { columnBytes, scalarAt } from "../../model/column.ts";
import { fail } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import type { Share } from "../../plan/batches.ts";
import type { Piece } from "../../plan/primitives/gather.ts";
import { failTampered, inCalls, type Script, type ScriptCall, sandboxIn } from "../../sandbox/sandbox.ts";
import { PieceWriter, withoutCoordinates } from "../exchange/pieces.ts";
import type { Workspace } from "../workspace.ts";
import { loadOf } from "./hashing.ts";

/** Calls that yield little share a piece, up to this part of a block. */
const PIECES_PER_BLOCK = 8;

export async function runScript(input: Share & { call: ScriptCall }, workspace: Workspace): Promise<Piece[]> {
  const { call } = input;
  const { context, signal } = workspace;
  const sandbox = sandboxIn(context, call.script);
  const writer = new PieceWriter(workspace);
  let [piece, load] = [0, 0];
  for await (const block of workspace.stream(input)) {
    for (const batch of inCalls(filledRows(block))) {
      const rows = sandbox.run(call, batch);
      for (let start = 0; start < rows.length; start += context.regionCells) {
        const some = sliceRows(rows, start, Math.min(rows.length, start + context.regionCells));
        writer.send(withoutCoordinates(some), piece);
        load += loadOf(
          some.length,
          some.columns.reduce((bytes, column) => bytes + columnBytes(column), 0),
          context.regionCells,
        );
        if (load * PIECES_PER_BLOCK >= 1) [piece, load] = [piece + 1, 0];
      }
      await writer.makeRoom();
      await setImmediate();
      signal?.throwIfAborted();
    }
  }
  return writer.finish();
}

/** The names and values of a script's exports, as the step `describe` gives them. */
export async function describeScript(
  { script }: { script: Script },
  { context }: Workspace,
): Promise<[string, unknown][]> {
  const call = { script, step: "describe", outputs: [{ name: "the exports", type: "string" }] } as const;
  const text = String(scalarAt(sandboxIn(context, script).run(call, { length: 0, columns: [] }, 1).columns[0], 0));
  if (text.length > LIMITS.queryLength) fail("limit", `In ${script.title}: the query and the result are too long`);
  try {
    return Object.entries(JSON.parse(text));
  } catch {
    return failTampered(script);
  }
}
