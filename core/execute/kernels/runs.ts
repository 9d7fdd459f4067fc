import { type Block, toSparse } from "../../model/block.ts";
import { crop } from "../../model/blocks/crop.ts";
import type { Box } from "../../model/box.ts";
import type { Column } from "../../model/column.ts";
import { runStarts } from "../../model/sorting/ordering.ts";
import type { Plan } from "../../plan/plan.ts";
import type { Ends, StitchedNode } from "../../plan/primitives/runs.ts";
import { overlapping } from "../../plan/region.ts";
import type { Workspace } from "../workspace.ts";
import type { Kernel } from "./kernel.ts";

/** The cells in `box`, none of them empty, and for each width where their runs start. */
export async function readRuns(
  plan: Plan,
  box: Box,
  widths: readonly number[],
  workspace: Workspace,
): Promise<{ block: Block; starts: Int32Array[] }> {
  const read = await workspace.read(plan, box);
  const block = read.kind === "dense" && read.present ? toSparse(read) : read;
  return { block, starts: widths.map((width) => runStarts(block.columns.slice(0, width), block.length)) };
}

export const stitchedKernel: Kernel<StitchedNode> = async (node, box, workspace) => {
  const [segment] = overlapping(node.segments, box);
  const whole = await workspace.remember(node, segment, async (view) => {
    const { block, starts } = await readRuns(node.inputs[0], segment.box, node.widths, view);
    const added = starts.flatMap((own, index) => placesInRuns(own, segment.beyond[index]));
    return { ...block, columns: [...block.columns, ...added] };
  });
  return crop(whole, box);
};

function placesInRuns(starts: Int32Array, beyond: Ends): Column[] {
  const count = starts.length - 1;
  const [places, lengths] = [new Float64Array(starts[count]), new Float64Array(starts[count])];
  for (let run = 0; run < count; run++) {
    const start = run === 0 ? -beyond.first : starts[run];
    const end = starts[run + 1] + (run === count - 1 ? beyond.last : 0);
    for (let row = starts[run]; row < starts[run + 1]; row++) {
      places[row] = row - start;
      lengths[row] = end - start;
    }
  }
  return [places, lengths].map((values) => ({ type: "double", values }));
}
