// A job is what a task does with the cells that it pulls. Its input and its reply are plain data.

import type { Workspace } from "../workspace.ts";
import { countTerms } from "./count-terms.ts";
import { describeFile } from "./describe.ts";
import { distribute, scatterCells, sendInRanges, sendPartialStates, unbundlePieces } from "./exchange.ts";
import { countJoined, finishGroups, sendByHash } from "./hashing.ts";
import { consumeCells, countCells, distinctStrings, fetchCells, findTouched, sampleCells } from "./inspect.ts";
import { matchSky } from "./match-sky.ts";
import { parseSlice } from "./parse-slice.ts";
import { receiveTiles } from "./receive-tiles.ts";
import { renderCells, savePart } from "./render.ts";
import { findRunEdges } from "./run-edges.ts";
import { describeScript, runScript } from "./scripts.ts";
import { listChunkKeys, listTilesIn, listUses } from "./survey.ts";
import { totalLines } from "./total.ts";
import { mergeTiles, repackTiles, verifyTiles } from "./upkeep.ts";
import { writeSkyCells } from "./write-sky-cells.ts";
import { writeTiles, writeUnits } from "./write-tiles.ts";

/** A job whose code loads on first use. */
function lazyJob<Job extends (input: never, workspace: Workspace) => Promise<unknown>>(load: () => Promise<Job>): Job {
  return (async (input, workspace) => (await load())(input, workspace)) as Job;
}

/** For a job whose reply shares no memory with any block. */
function inBorrowedMemory<Input, Reply>(job: (input: Input, workspace: Workspace) => Promise<Reply>): typeof job {
  return (input, workspace) => workspace.borrowing((view) => job(input, view));
}

export const JOBS = {
  chunkKeys: listChunkKeys,
  consume: consumeCells,
  count: countCells,
  describe: describeFile,
  distinct: distinctStrings,
  countJoined,
  distribute: inBorrowedMemory(distribute),
  edges: findRunEdges,
  encodeFits: lazyJob(async () => (await import("../exports/fits.ts")).encodeFits),
  encodeNpy: lazyJob(async () => (await import("../exports/npy.ts")).encodeNpy),
  encodeZarr: lazyJob(async () => (await import("../exports/zarr.ts")).encodeZarr),
  encodeRows: lazyJob(async () => (await import("../exports/tables.ts")).encodeRows),
  fetch: fetchCells,
  finishGroups,
  hash: inBorrowedMemory(sendByHash),
  matchSky,
  merge: mergeTiles,
  inspectColumns: lazyJob(async () => (await import("../imports/columnar.ts")).inspectColumns),
  paint: lazyJob(async () => (await import("../exports/pictures.ts")).paint),
  parse: inBorrowedMemory(parseSlice),
  parseText: lazyJob(async () => (await import("../imports/text-jobs.ts")).parseText),
  receive: receiveTiles,
  reduce: inBorrowedMemory(sendPartialStates),
  render: renderCells,
  repack: repackTiles,
  sample: sampleCells,
  savePart,
  scatter: inBorrowedMemory(scatterCells),
  script: runScript,
  scriptExports: describeScript,
  sort: sendInRanges,
  tilesIn: listTilesIn,
  surveyText: lazyJob(async () => (await import("../imports/text-jobs.ts")).surveyText),
  total: totalLines,
  terms: countTerms,
  touch: findTouched,
  unbundle: unbundlePieces,
  uses: listUses,
  verify: verifyTiles,
  write: writeTiles,
  writeSkyCells,
  writeUnits,
};

export type JobName = keyof typeof JOBS;
export type JobInput<Job extends JobName> = Parameters<(typeof JOBS)[Job]>[0];
export type JobReply<Job extends JobName> = Awaited<ReturnType<(typeof JOBS)[Job]>>;
