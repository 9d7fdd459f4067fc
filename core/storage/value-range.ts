// The least and greatest of values of a fixed width, in WebAssembly SIMD.

import {
  type Code,
  control,
  extremesOf,
  f32x4,
  f64x2,
  type Instruction,
  i32,
  i64x2,
  v128,
} from "../expression/wasm/binary.ts";
import { advance, Locals } from "../expression/wasm/locals.ts";
import { held, kernelMemory, LAYOUT, WINDOW_CELLS } from "../expression/wasm/memory.ts";
import type { Routine } from "../expression/wasm/module.ts";
import { bytesOf, type Values, viewValues } from "../model/column.ts";
import { byteWidth, type FixedType, isFloat, isSigned } from "../model/types.ts";

const VECTOR_BYTES = 16;
const RUN_BYTES = 8 * WINDOW_CELLS;
/** After the values: the least in each lane, and then the greatest. */
const EXTREMES = LAYOUT.decoded + RUN_BYTES;

const TOP_BITS = v128.const(bytesOf(BigUint64Array.of(2n ** 63n, 2n ** 63n)));

function choicesFor(type: FixedType): readonly [min: Instruction, max: Instruction] {
  if (isFloat(type)) return type === "double" ? [f64x2.pmin, f64x2.pmax] : [f32x4.pmin, f32x4.pmax];
  if (byteWidth(type) < 8) return extremesOf(byteWidth(type), isSigned(type));
  const ordered = (code: Code): Code => (type === "uint64" ? v128.xor(code, TOP_BITS) : code);
  const firstIf =
    (compare: Instruction): Instruction =>
    (a, b) =>
      v128.select(a, b, compare(ordered(a), ordered(b)));
  return [firstIf(i64x2.lt), firstIf(i64x2.gt)];
}

/** The routine takes in the values between two addresses, and tells whether one of them is NaN. */
function compile(type: FixedType): Routine {
  const [min, max] = choicesFor(type);
  const locals = new Locals(2);
  const [at, end] = locals.parameters;
  const [least, greatest, notNumbers, values] = locals.vectors();
  const extremes = i32.const(EXTREMES);
  const isNotNumber = (type === "double" ? f64x2 : f32x4).ne(values, values);
  const step = [
    values.set(v128.load(0, at)),
    least.set(min(least, values)),
    greatest.set(max(greatest, values)),
    isFloat(type) ? notNumbers.set(v128.or(notNumbers, isNotNumber)) : [],
    advance(at, VECTOR_BYTES),
  ];
  const kept = [least, greatest];
  const body = [
    kept.map((vector, index) => vector.set(v128.load(index * VECTOR_BYTES, extremes))),
    control.while(i32.lt(at, end), step),
    kept.map((vector, index) => v128.store(index * VECTOR_BYTES, extremes, vector)),
    v128.anyTrue(notNumbers),
  ];
  return locals.compile(body, kernelMemory);
}

const routines = new Map<FixedType, Routine>();

/** Of at least one value. Nothing if one is NaN. */
export function valueRange(
  type: FixedType,
  values: Values,
): { min: number | bigint; max: number | bigint } | undefined {
  const routine = routines.get(type) ?? compile(type);
  routines.set(type, routine);
  const [bytes, width] = [bytesOf(values), byteWidth(type)];
  /** The first value widens no range, so it stands wherever there is no other. */
  const pad = (from: number, length: number): void => {
    const gap = held(from, length);
    for (let at = 0; at < length; at++) gap[at] = bytes[at % width];
  };
  pad(EXTREMES, 2 * VECTOR_BYTES);
  for (let start = 0; start < bytes.length; start += RUN_BYTES) {
    const run = bytes.subarray(start, start + RUN_BYTES);
    held(LAYOUT.decoded, run.length).set(run);
    pad(LAYOUT.decoded + run.length, -run.length & (VECTOR_BYTES - 1));
    if (routine(LAYOUT.decoded, LAYOUT.decoded + run.length)) return undefined;
  }
  const lanes = viewValues(type, held(EXTREMES, 2 * VECTOR_BYTES)).sort();
  return { min: lanes[0], max: lanes[lanes.length - 1] };
}
