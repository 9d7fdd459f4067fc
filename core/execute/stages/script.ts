import { gather } from "../../plan/primitives/gather.ts";
import type { ScriptNode } from "../../plan/primitives/script.ts";
import { bucketsOfRows } from "../exchange/buckets.ts";
import { inBlocks } from "../exchange/by-hash.ts";
import type { Stage } from "./stage.ts";

/** Tasks run the script on their blocks, and leave what it yields for whoever pulls the result. */
export const scriptStage: Stage<ScriptNode> = async (node, _within, scheduler) => {
  const [input] = node.inputs;
  // A script is so slow beside a kernel that a single block is enough for a task.
  const batches = [...scheduler.batches(input)].flat().map((region) => [region]);
  const pieces = await scheduler.tasks.all(
    "script",
    scheduler.orders(input, batches, () => ({ call: node.call })),
  );
  return gather(node, bucketsOfRows(inBlocks(pieces.flat(), scheduler)), { how: "sort", keys: [] });
};
