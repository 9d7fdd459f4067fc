// The memory of this thread's kernels. They run to their end without yielding, so they can all share it.

import { allocateMemory } from "./module.ts";

/** A window is a stretch of a column, short enough to stay in the processor's first cache. */
export const WINDOW_CELLS = 4096;
/** A kernel's last turn may read and write a little past the end. */
export const WINDOW_BYTES = 8 * WINDOW_CELLS + 64;
export const MOST_WINDOWS = 48;

const FIRST_WINDOW = 1 << 14;

/** Where things are. `literals` and `constants` have a vector each, and `offsets` an int32 per axis. */
export const LAYOUT = {
  literals: 0,
  offsets: 1 << 10,
  constants: 1 << 11,
  /** Two windows for whoever fills another: see `Unpacker`. */
  staging: FIRST_WINDOW,
  /** A window for values on their way out, which no pass uses. */
  decoded: FIRST_WINDOW + 2 * WINDOW_BYTES,
  windows: FIRST_WINDOW + 3 * WINDOW_BYTES,
};

export const kernelMemory = allocateMemory(LAYOUT.windows + MOST_WINDOWS * WINDOW_BYTES);

export const heap = {
  bytes: new Uint8Array(kernelMemory.buffer),
  words: new Int32Array(kernelMemory.buffer),
  integers: new BigInt64Array(kernelMemory.buffer),
  doubles: new Float64Array(kernelMemory.buffer),
};

/** A view of so many bytes of the memory. */
export const held = (at: number, length: number): Uint8Array => heap.bytes.subarray(at, at + length);
