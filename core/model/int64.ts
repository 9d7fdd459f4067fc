// Per-cell work on 64-bit integers goes through their 32-bit halves, so that no bigint is allocated.

const TWO_TO_32 = 2 ** 32;

export const minOf = (a: bigint, b: bigint): bigint => (a < b ? a : b);
export const maxOf = (a: bigint, b: bigint): bigint => (a > b ? a : b);

export function floorDivide(a: bigint, b: bigint): bigint {
  const quotient = a / b;
  const signsDiffer = a < 0n !== b < 0n;
  return signsDiffer && a % b !== 0n ? quotient - 1n : quotient;
}

export function ceilDivide(a: bigint, b: bigint): bigint {
  return -floorDivide(-a, b);
}

/** The same memory as pairs of words: the low half at `2 * i`, the high half after it. */
export function halves(values: ArrayBufferView): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, values.byteLength >> 2);
}

/** `values[i] - origin`: exact below 2^53, and of the right sign beyond. */
export function offsetsFrom(values: BigInt64Array, origin: bigint): Float64Array {
  const words = halves(values);
  const low = Number(BigInt.asUintN(32, origin));
  const high = Number(origin >> 32n);
  const offsets = new Float64Array(values.length);
  for (let i = 0; i < offsets.length; i++) {
    offsets[i] = (words[2 * i + 1] - high) * TWO_TO_32 + ((words[2 * i] >>> 0) - low);
  }
  return offsets;
}

/** `origin + offsets[i]`, for whole offsets below 2^52 in size. */
export function addOffsets(origin: bigint, offsets: Float64Array | Int32Array): BigInt64Array {
  const values = new BigInt64Array(offsets.length);
  const words = halves(values);
  const low = Number(BigInt.asUintN(32, origin));
  const high = Number(origin >> 32n);
  for (let i = 0; i < offsets.length; i++) {
    const sum = low + offsets[i];
    words[2 * i] = sum;
    words[2 * i + 1] = high + Math.floor(sum / TWO_TO_32);
  }
  return values;
}

/** `first, first + 1, ...` */
export function sequence(first: bigint, length: number): BigInt64Array {
  return addOffsets(first, indices(length));
}

/** `0, 1, ..., length - 1` */
export function indices(length: number): Int32Array {
  const all = new Int32Array(length);
  for (let i = 0; i < length; i++) all[i] = i;
  return all;
}

/** The least and greatest of at least one value. */
export function extremes(values: BigInt64Array): { min: bigint; max: bigint } {
  const words = halves(values);
  const small = smallExtremes(words);
  if (small) return small;
  let least = 0;
  let greatest = 0;
  for (let i = 1; i < values.length; i++) {
    if (compareHalves(words, i, words, least) < 0) least = i;
    else if (compareHalves(words, i, words, greatest) > 0) greatest = i;
  }
  return { min: values[least], max: values[greatest] };
}

/** Most coordinates fit 32 bits, and then their low halves are all there is to compare. */
function smallExtremes(words: Int32Array): { min: bigint; max: bigint } | undefined {
  let least = words[0] | 0;
  let greatest = least;
  for (let at = 0; at < words.length; at += 2) {
    const word = words[at];
    if (words[at + 1] !== word >> 31) return undefined;
    if (word < least) least = word;
    if (word > greatest) greatest = word;
  }
  return { min: BigInt(least), max: BigInt(greatest) };
}

export function compareHalves(a: Int32Array, i: number, b: Int32Array, j: number): number {
  return a[2 * i + 1] - b[2 * j + 1] || (a[2 * i] >>> 0) - (b[2 * j] >>> 0);
}

/** Row-major order of two points, each given as the halves of its coordinates on every axis. */
export function comparePoints(a: readonly Int32Array[], i: number, b: readonly Int32Array[], j: number): number {
  for (let axis = 0; axis < a.length; axis++) {
    const order = compareHalves(a[axis], i, b[axis], j);
    if (order !== 0) return order;
  }
  return 0;
}

/** How many of the sorted `values` are below `bound`. */
export function countBelow(values: BigInt64Array, bound: bigint): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] < bound) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** `floor((values[i] - origin) / step)`, for values at or above `origin`. */
export function stepsFrom(values: BigInt64Array, origin: bigint, step: bigint): BigInt64Array {
  const offsets = offsetsFrom(values, origin);
  const divisor = Number(step);
  for (let i = 0; i < offsets.length; i++) {
    if (offsets[i] >= 2 ** 52) return values.map((value) => (value - origin) / step);
    offsets[i] = Math.floor(offsets[i] / divisor);
  }
  return addOffsets(0n, offsets);
}

/** `values[i] * factor + addend` */
export function scaled(values: BigInt64Array, factor: bigint, addend: bigint): BigInt64Array {
  if (factor === 1n && addend === 0n) return values;
  const result = new BigInt64Array(values.length);
  const [times, plus] = BigInt64Array.of(factor, addend);
  for (let i = 0; i < values.length; i++) result[i] = BigInt.asIntN(64, BigInt.asIntN(64, values[i] * times) + plus);
  return result;
}
