// The memory of this thread's kernels. They run to their end without yielding, so they can all share it.

import { allocateMemory } from "./module.ts";

/** A window is a stretch of a column, short enough to stay in the processor's cache. */
export const WINDOW_CELLS = 8192;
/** It has room for more, for a kernel that takes several layers of a block at once. */
export const WINDOW_ROOM = 2 * WINDOW_CELLS;
/** A routine's last turn may read and write so many bytes past the end. */
export const OVERSHOOT_BYTES = 64;
export const WINDOW_BYTES = 8 * WINDOW_ROOM + 5 * OVERSHOOT_BYTES;
export const MOST_WINDOWS = 48;
/** Only the pages that have been used take up room. */
export const DESK_BYTES = 32 * 2 ** 20;

const FIRST_WINDOW = 1 << 14;

/** Where things are. `literals` and `constants` have a vector each, and `offsets` an int32 per axis. */
export const LAYOUT = {
  literals: 0,
  offsets: 1 << 10,
  /** For bytes that must outlast an overshoot. */
  saved: (1 << 11) - OVERSHOOT_BYTES,
  constants: 1 << 11,
  /** Two windows for whoever fills another: see `Unpacker`. */
  staging: FIRST_WINDOW,
  /** A window for values on their way out, which no pass uses. */
  decoded: FIRST_WINDOW + 2 * WINDOW_BYTES,
  /** Values that are to be put in another order, and the table for that: see `Arrangement`. */
  unarranged: FIRST_WINDOW + 3 * WINDOW_BYTES,
  sources: FIRST_WINDOW + 4 * WINDOW_BYTES,
  windows: FIRST_WINDOW + 5 * WINDOW_BYTES,
  /** For windows and running aggregates. */
  desk: FIRST_WINDOW + (5 + MOST_WINDOWS) * WINDOW_BYTES,
};

export const kernelMemory = allocateMemory(LAYOUT.desk + DESK_BYTES);

export const heap = {
  bytes: new Uint8Array(kernelMemory.buffer),
  words: new Int32Array(kernelMemory.buffer),
  integers: new BigInt64Array(kernelMemory.buffer),
  doubles: new Float64Array(kernelMemory.buffer),
};

/** A view of so many bytes of the memory. */
export const held = (at: number, length: number): Uint8Array => heap.bytes.subarray(at, at + length);
