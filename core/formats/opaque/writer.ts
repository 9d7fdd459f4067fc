import type { SparseBlock } from "../../model/block.ts";
import { concatBytes, sliceColumn } from "../../model/columns/moves.ts";
import { NO_BYTES, utf8 } from "../ascii.ts";
import type { CellWriter, WriteRequest } from "../format.ts";
import { describe, frameOf, PREAMBLE } from "./frames.ts";
import { encodeRun } from "./run.ts";

/** Small enough that a slice of the file never runs far past its end. */
const FRAME_CELLS = 65_536;

export function opaqueWriter({ schema }: WriteRequest): CellWriter {
  return {
    mediaType: "application/octet-stream",
    open: () => concatBytes([PREAMBLE, frameOf([utf8(JSON.stringify(describe(schema)))])]),
    cells(run) {
      const frames: Uint8Array[] = [];
      for (let start = 0; start < run.length; start += FRAME_CELLS) {
        frames.push(frameOf(encodeRun(partOf(run, start, Math.min(start + FRAME_CELLS, run.length)))));
      }
      return concatBytes(frames);
    },
    between: () => NO_BYTES,
    close: () => frameOf([]),
  };
}

function partOf({ coordinates, columns }: SparseBlock, start: number, end: number): SparseBlock {
  return {
    kind: "sparse",
    length: end - start,
    coordinates: coordinates.map((axis) => axis.subarray(start, end)),
    columns: columns.map((column) => sliceColumn(column, start, end)),
  };
}
