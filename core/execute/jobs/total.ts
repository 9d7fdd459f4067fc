import type { Box } from "../../model/box.ts";
import type { Share } from "../../plan/batches.ts";
import type { Piece } from "../../plan/primitives/gather.ts";
import type { KnownLines } from "../../plan/primitives/prefix.ts";
import { PieceWriter } from "../exchange/pieces.ts";
import { addShare, mergeCarry, runningLines } from "../kernels/running-lines.ts";
import type { Workspace } from "../workspace.ts";

/** A state for each line through `lines`: that of the states in `carry`, and then of the share's cells. */
export async function totalLines(
  input: Share & KnownLines & { lines: Box; carry: readonly Piece[] },
  workspace: Workspace,
): Promise<Piece[]> {
  const lines = runningLines(input.lines, input, workspace.context);
  await mergeCarry(lines, input.carry, workspace);
  await addShare(lines, input, workspace);
  const writer = new PieceWriter(workspace);
  writer.send(lines.states(), 0);
  return writer.finish();
}
