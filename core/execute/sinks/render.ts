import type { WriteRequest } from "../../formats/format.ts";
import { writerFor } from "../../formats/index.ts";
import { joinRuns } from "../../formats/writing/runs.ts";
import { MAX_COORDINATE, MIN_COORDINATE } from "../../model/box.ts";
import { type Chunking, chunkingOf } from "../../model/schema.ts";
import { withOverlapCopies } from "../../plan/overlap.ts";
import type { Plan } from "../../plan/plan.ts";
import type { SourceFile } from "../../plan/primitives/file.ts";
import { type Arrangement, arrange } from "../exchange/rearrange.ts";
import { exportFormatOf } from "../exports/index.ts";
import type { Scheduler } from "../scheduler.ts";

/** Each of these may be tens of megabytes of text, held until the reader takes it. */
export const MOST_RUNS_UNDER_WAY = 8;
const PART_NUMBER_DIGITS = 6;
const ONE_CHUNK = { origin: MIN_COORDINATE, length: 2n * MAX_COORDINATE + 1n };

/** Fails if the format is unknown, or does not fit. */
export function mediaTypeOf(request: WriteRequest): string {
  return (exportFormatOf(request.format) ?? writerFor(request)).mediaType;
}

/** The cells of `plan` in a format, in result order. Workers make the text, and the planner only passes it on. */
export async function* render(plan: Plan, request: WriteRequest, scheduler: Scheduler): AsyncGenerator<Uint8Array> {
  const exported = exportFormatOf(request.format);
  if (exported)
    return yield* (await exported.load()).stream({ ...request, plan, options: exported.options }, scheduler);
  const { order, ...arranged } = await inResultOrder(plan, request, scheduler);
  const orders = scheduler.orders(arranged.plan, arranged.batches, () => ({ request, order }));
  yield* joinRuns(writerFor(request), scheduler.tasks.stream("render", orders, MOST_RUNS_UNDER_WAY));
}

/** Has the workers write the cells to files whose paths start with `prefix`, and gives those in result order. */
export async function renderParts(
  plan: Plan,
  request: WriteRequest,
  prefix: string,
  scheduler: Scheduler,
): Promise<SourceFile[]> {
  const { order, ...arranged } = await inResultOrder(plan, request, scheduler);
  const orders = scheduler.orders(arranged.plan, arranged.batches, (_, index) => ({
    request,
    order,
    prefix: prefix + String(index).padStart(PART_NUMBER_DIGITS, "0"),
  }));
  return (await scheduler.tasks.all("savePart", orders)).flat();
}

async function inResultOrder(
  plan: Plan,
  request: WriteRequest,
  scheduler: Scheduler,
): Promise<Arrangement & { order: Chunking }> {
  const { dimensions } = request.schema;
  const { repeatsOverlap } = writerFor(request);
  const chunks = chunkingOf(dimensions);
  const order = repeatsOverlap ? [...chunks, ...chunks.map(() => ONE_CHUNK)] : chunks;
  const cells = await scheduler.resolve(repeatsOverlap ? withOverlapCopies(plan, dimensions) : plan);
  return { order, ...(await arrange(cells, { grid: order, ordered: true, regionsPerTask: 1 }, scheduler)) };
}
