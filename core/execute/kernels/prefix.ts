import { Accumulator } from "../../aggregates/accumulator.ts";
import type { KernelContext } from "../../expression/kernel.ts";
import { type Block, emptyBlock, hasCells } from "../../model/block.ts";
import { assemble, assemblePlaces } from "../../model/blocks/assemble.ts";
import { crop } from "../../model/blocks/crop.ts";
import { type Box, intersect, sameBox, withRange } from "../../model/box.ts";
import { backTo, type CarriedNode, type Stretch } from "../../plan/primitives/prefix.ts";
import { overlapping } from "../../plan/region.ts";
import { crossSection } from "../../plan/towers.ts";
import { collect } from "../ahead.ts";
import { scanInLanes } from "../lanes/lines.ts";
import type { Workspace } from "../workspace.ts";
import { distinctPoints, groupsAsGiven } from "./aggregation/groups.ts";
import type { Kernel } from "./kernel.ts";
import { addShare, measuresOf, mergeCarry, type RunningLines, runningLines } from "./running-lines.ts";

/** The box that a task pulled last, and the states at its end. */
interface Handover {
  readonly stretch: Stretch;
  readonly box: Box;
  readonly walk: Promise<{ lines: RunningLines; results: Block }>;
}

/** Every task has its own copy of a node. */
const handovers = new WeakMap<CarriedNode, Handover>();

export const carriedKernel: Kernel<CarriedNode> = async (node, box, workspace) => {
  const { axis } = node;
  const [stretch] = overlapping(node.stretches, box);
  if (stretch.steps.length === 1 && stretch.carry.length === 0) {
    const boxes = [backTo(box, axis, stretch.box.low[axis])];
    const blocks = await collect(workspace.stream({ plan: node.inputs[0], boxes }));
    return blocks.length > 0 ? crop(scanFromStart(blocks, node, workspace.context), box) : emptyLikeNode(node);
  }
  const last = handovers.get(node);
  const goesOn =
    last?.stretch === stretch &&
    last.box.high[axis] < box.low[axis] &&
    sameBox(crossSection(last.box, axis), crossSection(box, axis));
  const walk = walkThrough(node, stretch, box, goesOn ? last : undefined, workspace.lasting);
  handovers.set(node, { stretch, box, walk });
  return (await walk).results;
};

const emptyLikeNode = ({ rank, columns }: CarriedNode): Block => emptyBlock(rank, columns);

/** Dense blocks are scanned where they lie. A sparse one may have far fewer lines than its box. */
function scanFromStart(blocks: readonly Block[], node: CarriedNode, context: KernelContext): Block {
  const measures = measuresOf(node, context);
  if (measures && blocks.every((block) => block.kind === "dense")) {
    const places = assemblePlaces(blocks);
    if (places.kind === "dense") {
      const steps = { blocks, box: places.box, axis: node.axis };
      return { ...places, columns: measures.map((measure) => scanInLanes(steps, measure, context)) };
    }
  }
  const block = assemble(blocks);
  if (block.kind === "dense") return runningLines(block.box, { ...node, isDense: true }, context).scan(block);
  const others = block.coordinates.toSpliced(node.axis, 1);
  const lines = distinctPoints(others.length > 0 ? others : [new BigInt64Array(block.length)]);
  const accumulator = new Accumulator({ filters: [], aggregates: node.aggregates }, lines.count, context);
  return { ...block, columns: accumulator.scan(block, { kind: "rows", groups: groupsAsGiven(lines) }) };
}

async function walkThrough(
  node: CarriedNode,
  stretch: Stretch,
  box: Box,
  earlier: Handover | undefined,
  workspace: Workspace,
): Handover["walk"] {
  const { axis } = node;
  const [plan] = node.inputs;
  const [block, lines] = await Promise.all([
    workspace.read(plan, box),
    earlier ? earlier.walk.then(({ lines }) => lines) : linesEntering(node, stretch, box, workspace),
  ]);
  const start = earlier ? earlier.box.high[axis] + 1n : stretch.box.low[axis];
  if (start < box.low[axis]) {
    const skipped = withRange(box, axis, start, box.low[axis] - 1n);
    await addShare(
      lines,
      { plan, boxes: stretch.steps.flatMap((step) => intersect(step.box, skipped) ?? []) },
      workspace,
    );
  }
  return { lines, results: hasCells(block) ? lines.scan(block) : emptyLikeNode(node) };
}

async function linesEntering(node: CarriedNode, { carry }: Stretch, box: Box, workspace: Workspace) {
  const lines = runningLines(box, node, workspace.context);
  await mergeCarry(lines, carry, workspace);
  return lines;
}
