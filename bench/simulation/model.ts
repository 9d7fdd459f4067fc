// What a worker would read, write and answer for a task, worked out from the task alone.
// It holds for the simulated queries only, in which every sender has cells for every bucket of its exchange.

import { randomUUID } from "node:crypto";
import { stateTypes } from "../../core/aggregates/index.ts";
import type { Bundling } from "../../core/execute/exchange/pieces.ts";
import { MANY_TARGETS } from "../../core/execute/exchange/thickening.ts";
import type { Addresses } from "../../core/execute/jobs/exchange.ts";
import type { JobInput, JobName } from "../../core/execute/jobs/index.ts";
import { deserialize } from "../../core/execute/serial.ts";
import type { Task, TaskContext } from "../../core/execute/task.ts";
import { type Box, enclose, intersect, shapeOf, volume } from "../../core/model/box.ts";
import { byteWidth, isText } from "../../core/model/types.ts";
import { overlappingAny, type Share } from "../../core/plan/batches.ts";
import { packed, unpacked } from "../../core/plan/packed-pieces.ts";
import { bytesOfPieces, type Piece, piecesOf } from "../../core/plan/primitives/gather.ts";
import { OBJECT_BYTES } from "../../core/storage/chunk-writer.ts";
import { cellsRead } from "../../core/storage/slab.ts";
import { randomId } from "../../core/storage/stored-object.ts";
import { MAPS_PER_PART, type SyntheticBucket, tileOver } from "./bucket.ts";
import { boxOfMaps, CELL_BYTES, MAP_CELLS } from "./weather.ts";

interface Reading {
  readonly bytesRead: number;
  readonly gets: number;
}

export interface Work extends Reading {
  readonly bytesWritten: number;
  readonly puts: number;
  /** The bytes that move while nothing moves the other way: the first that come in, or the last that go out. */
  readonly loneBytes: number;
  readonly reply: unknown;
  /** Set if it cuts blocks into so many pieces that it stacks them first. */
  readonly shreds?: boolean;
}

/** Some of what an exchange moves, for one bucket or for a bundle that starts with it. */
interface Slice extends Pick<Piece, "bucket" | "box" | "isBundle"> {
  readonly share: number;
}

export class WorkerModel {
  /** Of the latest exchange. */
  private buckets: Slice[] = [];
  private bundles: Slice[] = [];
  private bundling?: Bundling;
  private stashKey?: string;

  constructor(private readonly bucket: SyntheticBucket) {}

  workOf({ job, input, context }: Task): Work {
    const as = <Job extends JobName>(_job: Job) => input as JobInput<Job>;
    if (job === "unbundle") return this.unbundle(unpacked(as(job).pieces), context);
    const share = input as Share;
    const [reading, cells] = [readingOf(share), share.boxes.reduce((total, box) => total + volume(box), 0)];
    if (job === "distribute") {
      const width = share.plan.columns.reduce((bytes, { type }) => bytes + (isText(type) ? 0 : byteWidth(type)), 0);
      const sending = this.send(this.address(as(job)), cells, cells * width, context);
      return { ...reading, ...sending, shreds: this.buckets.length >= MANY_TARGETS };
    }
    if (job === "reduce") {
      const { grouped, expected } = as(job);
      const width = stateTypes(grouped.aggregates).reduce(
        (bytes, { type }) => bytes + (isText(type) ? 0 : byteWidth(type)),
        0,
      );
      const states = volume(expected.box);
      return { ...reading, ...this.send(this.address(as(job), expected.box), states, states * width, context) };
    }
    if (job === "render") return { ...reading, bytesWritten: 0, puts: 0, loneBytes: 0, reply: [] };
    const bytesWritten = cells * CELL_BYTES;
    const writing = { ...reading, bytesWritten, puts: Math.ceil(bytesWritten / OBJECT_BYTES) };
    const lastObject = Math.min(bytesWritten, OBJECT_BYTES);
    if (job === "write") return { ...writing, loneBytes: lastObject, reply: share.boxes.map(tileOver) };
    if (job !== "writeUnits") throw new Error(`The model knows no job '${job}'`);
    const tiles = Math.ceil(cells / as(job).tileCells);
    const part = { key: `manifests/${randomId()}`, box: enclose(share.boxes), tiles, cells, bytes: bytesWritten };
    return {
      ...writing,
      puts: writing.puts + 1,
      loneBytes: bytesWritten / share.boxes.length + lastObject,
      reply: [part],
    };
  }

  private unbundle(pieces: readonly Piece[], context: TaskContext): Work {
    const [bytesRead, cells] = [bytesOfPieces(pieces), pieces.reduce((total, piece) => total + piece.cells, 0)];
    const group = this.buckets.slice(pieces[0].bucket, pieces[0].bucket + (this.bundling?.buckets ?? 1));
    const whole = shareOf(group);
    const slices = group.map((slice) => ({ ...slice, share: slice.share / whole }));
    return { bytesRead, gets: getsFor(pieces), ...this.send(slices, cells, bytesRead, context) };
  }

  /** How a sender's cells, which lie in `within` or else all over the targets, are shared out. */
  private address({ targets, bundling }: Addresses, within?: Box): Slice[] {
    const key = "key" in targets ? targets.key : undefined;
    if (!key || key !== this.stashKey) {
      const stored = key && this.bucket.objects.get(key)?.bytes;
      const boxes = stored ? deserialize<Box[]>(stored) : "value" in targets ? targets.value : [];
      const space = within ?? enclose(boxes);
      this.buckets = boxes.map((target, bucket) => {
        const box = intersect(target, space);
        return { bucket, box, share: box ? volume(box) / volume(space) : 0 };
      });
      const size = bundling?.buckets ?? 1;
      this.bundles = this.buckets
        .filter(({ bucket }) => bucket % size === 0)
        .map(({ bucket }) => ({ bucket, isBundle: true, share: shareOf(this.buckets.slice(bucket, bucket + size)) }));
      [this.stashKey, this.bundling] = [key, bundling];
    }
    return bundling && this.buckets.length > bundling.mostPieces ? this.bundles : this.buckets;
  }

  private send(
    slices: readonly Slice[],
    cells: number,
    bytesWritten: number,
    context: TaskContext,
  ): Omit<Work, keyof Reading> {
    const objects = Math.ceil(bytesWritten / context.heldBytes);
    const isInReply = bytesWritten <= context.replyBytes;
    const pieces = Array.from({ length: objects }).flatMap(() => {
      const key = context.scratch + randomUUID();
      if (!isInReply) this.bucket.touch(key);
      return slices.map(({ share, bucket, box, isBundle }, index): Piece => {
        const bytes = Math.ceil((share * bytesWritten) / objects);
        const data = isInReply ? new Uint8Array(bytes) : { key, offset: index * bytes };
        return { bucket, box, isBundle, cells: Math.ceil((share * cells) / objects), bytes, data };
      });
    });
    const reply = packed(pieces, true);
    if (isInReply) return { bytesWritten: 0, puts: 0, loneBytes: 0, reply };
    return { bytesWritten, puts: objects, loneBytes: Math.min(bytesWritten, context.heldBytes), reply };
  }
}

const shareOf = (slices: readonly Slice[]): number => slices.reduce((total, { share }) => total + share, 0);
const getsFor = (pieces: readonly Piece[]): number => pieces.filter(({ data }) => "key" in data).length;

function readingOf({ plan, boxes }: Share): Reading {
  // A band is read once, for all of its boxes.
  if (plan.kind === "band") return readingOf({ plan: plan.inputs[0], boxes: [enclose(boxes)] });
  if (plan.inputs.length > 0) return readingOf({ plan: plan.inputs[0], boxes });
  if (plan.kind === "gather") {
    const pieces = overlappingAny(plan.buckets, boxes).flatMap(piecesOf);
    return { bytesRead: bytesOfPieces(pieces), gets: getsFor(pieces) };
  }
  let [bytesRead, gets, maps] = [0, 0, 0];
  for (const box of boxes) {
    const count = shapeOf(box)[0];
    const cells = cellsRead(tileOver(boxOfMaps(Number(box.low[0]), 1)), box);
    bytesRead += count * cells * CELL_BYTES;
    // Part of a map takes a request for the list of its pages too.
    gets += count * (cells < MAP_CELLS ? 2 : 1);
    maps += count;
  }
  return { bytesRead, gets: gets + (plan.kind === "stored" ? Math.ceil(maps / MAPS_PER_PART) : 0) };
}
