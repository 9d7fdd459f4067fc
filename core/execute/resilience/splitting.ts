// A task that was too much for one worker, as several smaller ones that give the same reply.

import { enclose, overlaps } from "../../model/box.ts";
import { restrict } from "../../plan/analysis.ts";
import { blocksIn, type Share, shareOf } from "../../plan/batches.ts";
import { type PieceList, packed, unpacked } from "../../plan/packed-pieces.ts";
import { splitLarge } from "../../plan/partition.ts";
import { gather } from "../../plan/primitives/gather.ts";
import { totalCells } from "../../plan/region.ts";
import type { ManifestReader } from "../../storage/manifest.ts";
import { collect, mapAhead } from "../ahead.ts";
import { NO_COST } from "../cost.ts";
import type { JobName } from "../jobs/index.ts";
import { withTilesListed } from "../listing.ts";
import { succeeded, type Task, type TaskOutcome } from "../task.ts";

type Runner = (task: Task) => Promise<TaskOutcome>;
type ShareTask = Task & { readonly input: Share };

/** Their reply is a list, and that for some boxes is the lists for each of them, end to end. */
const BOX_BY_BOX: readonly JobName[] = [
  "count",
  "distribute",
  "fetch",
  "render",
  "savePart",
  "script",
  "sort",
  "write",
  "writeUnits",
];
/** They carry something from block to block, such as a floating-point sum, so all blocks must reach one task. */
const ALL_IN_ONE: readonly JobName[] = ["consume", "distinct", "hash", "reduce", "sample", "scatter", "total", "touch"];

/** Nothing, if there is no way to make the task smaller. */
export async function runInParts(task: Task, run: Runner, manifests: ManifestReader): Promise<TaskOutcome | undefined> {
  if (task.job === "unbundle") return unbundleInHalves(task as Task<"unbundle">, run);
  if (!hasShare(task)) return undefined;
  const { plan, boxes } = task.input;
  if (boxes.length === 1 || ALL_IN_ONE.includes(task.job)) {
    return runOnStagedCells(await withTilesListed(task, manifests), run);
  }
  // The box around a task's boxes is its alone, which a writer of tiles counts on.
  const [first, second] = halves(boxes);
  const groups = overlaps(enclose(first), enclose(second)) ? boxes.map((box) => [box]) : [first, second];
  const parts = groups.map((some) => withShare(task, { plan: restrict(plan, enclose(some)), boxes: some }));
  return joined(parts, run);
}

async function unbundleInHalves(task: Task<"unbundle">, run: Runner): Promise<TaskOutcome | undefined> {
  const pieces = unpacked(task.input.pieces);
  const parts = halves(pieces).map((half) => ({ ...task, input: { pieces: packed(half) } }));
  return pieces.length > 1 ? joined(parts, run) : undefined;
}

/** The parts' costs were counted as they ran. */
async function joined(parts: readonly Task[], run: Runner): Promise<TaskOutcome> {
  return { reply: await listsFrom(parts, run), usedScratch: true, cost: NO_COST, milliseconds: 0 };
}

/** Other tasks compute the cells, half each. The job then finds the same blocks as before, ready made. */
async function runOnStagedCells(task: ShareTask, run: Runner): Promise<TaskOutcome | undefined> {
  const { plan, boxes } = task.input;
  const blocks = [...blocksIn(task.input, task.context.regionCells)];
  const regions = blocks.length > 1 ? blocks : [...splitLarge(blocks, Math.ceil(totalCells(blocks) / 2))];
  if (regions.length < 2 || (plan.kind === "gather" && plan.combination.how === "assemble")) return undefined;
  const targets = { value: blocks.map(({ box }) => box) };
  const parts = halves(regions).map(
    (half): Task<"distribute"> => ({ ...task, job: "distribute", input: { ...shareOf(plan, half), targets } }),
  );
  const pieces = unpacked(await listsFrom<PieceList[number]>(parts, run));
  const buckets = blocks
    .map(({ box, cells }, index) => ({ box, cells, pieces: pieces.filter(({ bucket }) => bucket === index) }))
    .filter((bucket) => bucket.pieces.length > 0);
  return run(withShare(task, { plan: gather(plan, buckets, { how: "assemble" }), boxes }));
}

function hasShare(task: Task): task is ShareTask {
  return BOX_BY_BOX.includes(task.job) || ALL_IN_ONE.includes(task.job);
}

function withShare(task: ShareTask, share: Share): Task {
  return { ...task, input: { ...task.input, ...share } };
}

async function listsFrom<T>(parts: readonly Task[], run: Runner): Promise<T[]> {
  return (await collect(mapAhead(parts, 2, async (part) => succeeded(await run(part)).reply as T[]))).flat();
}

function halves<T>(items: readonly T[]): [T[], T[]] {
  return [items.slice(0, items.length >> 1), items.slice(items.length >> 1)];
}
