import type { FileSlice, ReadProblem } from "../../formats/format.ts";
import { readerFor } from "../../formats/index.ts";
import { Problems } from "../../formats/reading/problems.ts";
import { enclose, volume } from "../../model/box.ts";
import { fail } from "../../model/errors.ts";
import { boundsOf, chunkingOf } from "../../model/schema.ts";
import { partition } from "../../plan/partition.ts";
import type { Plan } from "../../plan/plan.ts";
import { type FileNode, routed, type SourceFile, TYPICAL_FIELD_BYTES } from "../../plan/primitives/file.ts";
import { gather } from "../../plan/primitives/gather.ts";
import { type Destination, scatter } from "../../plan/primitives/scatter.ts";
import { regionOf } from "../../plan/region.ts";
import { collect } from "../ahead.ts";
import type { Order } from "../dispatcher.ts";
import { bucketsOfRows, cellsOf, piecesByBucket } from "../exchange/buckets.ts";
import type { ParsedSlice, Parsing } from "../jobs/parse-slice.ts";
import type { Scheduler } from "../scheduler.ts";
import type { Stage } from "./stage.ts";

/** A file is cut in at least this many slices, unless they would be tiny. */
const LEAST_SLICES = 16;

export interface Slice<File = SourceFile> extends FileSlice {
  readonly file: File;
}

type Parsed = AsyncGenerator<{ slice: Slice; parsed: ParsedSlice }>;

export const fileStage: Stage<FileNode> = async (node, _within, scheduler) => {
  const { routing } = node;
  const pieces = (await parseFiles(node, scheduler)).flatMap((slice) => slice.pieces);
  if (!routing) return gather(node, bucketsOfRows(pieces.map((piece) => [piece])), { how: "sort", keys: [] });
  const buckets = piecesByBucket([pieces]).map((own) => ({
    ...regionOf(enclose(own.flatMap(({ box }) => box ?? [])), cellsOf(own)),
    pieces: own,
  }));
  return gather(node, buckets, { how: "place", destination: routing.destination });
};

/** A file, and what is to become of its records. */
type Parse = FileNode & Pick<Parsing, "tiling">;

/** The slices in order, unless the files have too many errors or too many records. */
export async function parseFiles(node: Parse, scheduler: Scheduler): Promise<ParsedSlice[]> {
  const { request, span } = node;
  const { places, splittable, isBinary } = readerFor(request);
  const room = places.length > 0 ? Number.POSITIVE_INFINITY : volume(boundsOf(request.schema.dimensions));
  const problems = new Problems<ReadProblem & { path: string }>(request.maxErrors);
  const slices: ParsedSlice[] = [];
  let [line, records] = [1, 0];
  for await (const { slice, parsed } of (splittable ? parseFromGuesses : parseInTurns)(node, scheduler)) {
    const { path } = slice.file;
    if (slice.start === 0) line = 1;
    const placed = parsed.problems.map((problem) => ({ ...problem, path, line: line + problem.line }));
    problems.addAll({ problems: placed, errors: parsed.errors });
    if (problems.stopped) fail("file", describe(problems.summary().problems, request.maxErrors, isBinary), span);
    line += parsed.lines;
    records += parsed.records;
    if (records > room) fail("file", `'${path}' has more records than the ${room} that the array has room for`, span);
    slices.push(parsed);
  }
  return slices;
}

/**
 * Records with coordinates, at their places. If the files are large beside the array's bounds, those tell how to cut
 * it before any record is seen, and the records are spared an exchange of their own.
 */
export function placeRecords(records: FileNode, destination: Destination, scheduler: Scheduler): Plan {
  const { sliceBytes, directPieces } = scheduler.resources.settings;
  const { dimensions } = destination;
  const [bounds, limit] = [boundsOf(dimensions), scheduler.blockCells(records)];
  const [bytes, slices] = [bytesOf(records.files), countSlices(records.files, sliceBytes)];
  const isDirect = volume(bounds) <= bytes && (slices * volume(bounds)) / limit <= directPieces;
  if (!isDirect || dimensions.some(({ labels }) => labels)) return scatter(records, destination);
  const parts = partition([regionOf(bounds, Number.POSITIVE_INFINITY)], { limit, grid: chunkingOf(dimensions) });
  return routed(records, { destination, covers: Array.from(parts, ({ cover }) => cover) });
}

function describe(problems: readonly (ReadProblem & { path: string })[], maxErrors: number, isBinary: boolean): string {
  const [row, part] = isBinary ? ["record", "field"] : ["line", "column"];
  const lines = problems.map(
    ({ path, line, column, message }) => `'${path}', ${row} ${line}, ${part} ${column}: ${message}`,
  );
  if (maxErrors === 0 || problems.some(({ fatal }) => fatal)) return lines[lines.length - 1];
  return [`There are more errors than the ${maxErrors} that max_errors allows. The first are:`, ...lines].join("\n");
}

function orderFor({ request, routing, tiling }: Parse, { file, ...slice }: Slice): Order<"parse"> {
  return {
    input: { file, request, slice, covers: routing?.covers, tiling },
    work: (slice.end - slice.start) / TYPICAL_FIELD_BYTES,
  };
}

function parseFromGuesses(node: Parse, { tasks, resources }: Scheduler): Parsed {
  const slices = node.files.flatMap((file) => slicesOf(file, resources.settings.sliceBytes));
  return fromGuesses(slices, (some) =>
    tasks.stream(
      "parse",
      some.map((slice) => orderFor(node, slice)),
    ),
  );
}

/**
 * Slices are parsed in parallel, each guessing where its first record starts. A guess is right if the slice before
 * ended there. If not, as after a line break inside quotes, the slice is parsed again from the right place.
 */
export async function* fromGuesses<Own extends FileSlice, Reply extends { start: number; end: number }>(
  slices: readonly Own[],
  parse: (slices: readonly Own[]) => AsyncIterable<Reply>,
): AsyncGenerator<{ slice: Own; parsed: Reply }> {
  let [index, next] = [0, 0];
  for await (const guess of parse(slices)) {
    const slice = slices[index++];
    const start = slice.exact ? 0 : next;
    if (start >= slice.end) continue;
    const [parsed] = guess.start === start ? [guess] : await collect(parse([{ ...slice, start, exact: true }]));
    next = parsed.end;
    yield { slice, parsed };
  }
}

function sliceLength({ size }: SourceFile, mostBytes: number): number {
  return Math.ceil(Math.min(mostBytes, Math.max(mostBytes, size) / LEAST_SLICES));
}

/** Whether the slices are, on average, at least half as long as they may be. */
export function hasLongSlices({ files }: FileNode, { resources }: Scheduler): boolean {
  const { sliceBytes } = resources.settings;
  return 2 * bytesOf(files) >= sliceBytes * countSlices(files, sliceBytes);
}

const bytesOf = (files: readonly SourceFile[]): number => files.reduce((total, { size }) => total + size, 0);

function countSlices(files: readonly SourceFile[], mostBytes: number): number {
  return files.reduce((total, file) => total + Math.ceil(file.size / sliceLength(file, mostBytes)), 0);
}

export function slicesOf<File extends SourceFile>(file: File, mostBytes: number): Slice<File>[] {
  const bytes = sliceLength(file, mostBytes);
  return Array.from({ length: Math.ceil(file.size / bytes) }, (_, index) => ({
    file,
    start: index * bytes,
    end: Math.min(file.size, (index + 1) * bytes),
    exact: index === 0,
  }));
}

/** Each slice carries on from the one before, so only the files go side by side. */
async function* parseInTurns(node: Parse, { tasks, resources }: Scheduler): Parsed {
  const sliceFrom = (file: SourceFile, start: number, resume?: unknown): Slice[] => {
    const end = Math.min(file.size, start + sliceLength(file, resources.settings.sliceBytes));
    return start < end ? [{ file, start, end, resume, exact: true }] : [];
  };
  const done = new Map(node.files.map((file) => [file, [] as { slice: Slice; parsed: ParsedSlice }[]]));
  for (let slices = node.files.flatMap((file) => sliceFrom(file, 0)); slices.length > 0; ) {
    const replies = await tasks.all(
      "parse",
      slices.map((slice) => orderFor(node, slice)),
    );
    slices = slices.flatMap((slice, index) => {
      const parsed = replies[index];
      done.get(slice.file)?.push({ slice, parsed });
      // A file that has shrunk since it was measured gives no more bytes.
      return parsed.stopped || parsed.end <= slice.start ? [] : sliceFrom(slice.file, parsed.end, parsed.resume);
    });
  }
  yield* [...done.values()].flat();
}
