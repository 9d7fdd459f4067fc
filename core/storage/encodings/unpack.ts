// The last step of decoding, in SIMD: from frames of integers to values, four at a time, in the kernels' memory.

import { type Code, control, f64x2, i32, i32x4, shuffle, v128, widen } from "../../expression/wasm/binary.ts";
import { Locals } from "../../expression/wasm/locals.ts";
import { heap, kernelMemory, LAYOUT, WINDOW_BYTES } from "../../expression/wasm/memory.ts";
import type { Routine } from "../../expression/wasm/module.ts";
import { copierOf, type Unpacker } from "../../expression/wasm/packed.ts";
import type { Frame } from "./frame.ts";

/** A page that is one step from its values. */
export interface OpenPage {
  readonly unpack: Unpacker;
  /** What that reads. */
  readonly arrays: readonly ArrayBufferView[];
  /** Whether its values, read as int64, would all fit in an int32. */
  readonly isNarrow?: boolean;
}

/** Offsets take half of a staging window at most, which leaves room for two doubles. */
const FACTORS = LAYOUT.staging + WINDOW_BYTES - 16;
const stagingOf = (frame: number): number => LAYOUT.staging + frame * WINDOW_BYTES;

interface Step {
  readonly name: string;
  /** Of a value, in bytes. */
  readonly width: number;
  /** The vectors to store, from four integers of each frame. */
  values(integers: readonly Code[], factors: readonly Code[]): Code[];
}

const pick = (...words: number[]) => shuffle(words.flatMap((word) => [0, 1, 2, 3].map((byte) => 4 * word + byte)));

/** Integers, each cut to `width` bytes. */
export function unpackIntegers(frame: Frame, width: number): OpenPage {
  const lowBytes = Array.from({ length: 16 }, (_, byte) => (4 * Math.floor(byte / width) + (byte % width)) % 16);
  return openFrames([frame], { name: "integers", width, values: ([four]) => [shuffle(lowBytes)(four, four)] });
}

/** 64-bit words that are `high * 2^32 + low`, with a signed `low`. */
export function unpackHalves(low: Frame, high: Frame): OpenPage {
  return openFrames([low, high], {
    name: "halves",
    width: 8,
    values([lows, highs]) {
      const upper = i32x4.add(highs, i32x4.shrS(lows, i32.const(31)));
      return [pick(0, 4, 1, 5)(lows, upper), pick(2, 6, 3, 7)(lows, upper)];
    },
  });
}

/**
 * Dividing is slow, so `n / power` is found as `n * head + n * tail`, where the two add up to the reciprocal. The first
 * product is exact, and the sum errs by under 2^-72 before it is rounded. A quotient is at least 2^-54 / 5^e away from
 * halfway between two doubles, so up to this power the result is that of a division, bit for bit.
 */
const LARGEST_MULTIPLIED = 1e7;
const HEAD_BITS = 20;

export function unpackDecimals(frame: Frame, power: number, width: number): OpenPage {
  const divides = power > LARGEST_MULTIPLIED;
  const unit = 2 ** (HEAD_BITS + Math.ceil(Math.log2(power)));
  const head = divides ? power : Math.floor(unit / power) / unit;
  const tail = (1 - head * power) / power;
  const { unpack, arrays } = openFrames([frame], {
    name: divides ? "divided" : "multiplied",
    width,
    values([four], [first, second]) {
      const [lower, upper] = [four, pick(2, 3, 2, 3)(four, four)]
        .map((pair) => f64x2.fromI32(pair))
        .map((n) => (divides ? f64x2.div(n, first) : f64x2.add(f64x2.mul(n, first), f64x2.mul(n, second))));
      return width === 8 ? [lower, upper] : [pick(0, 1, 4, 5)(f64x2.demote(lower), f64x2.demote(upper))];
    },
  });
  const withFactors: Unpacker = (from, to, at) => {
    heap.doubles[FACTORS / 8] = head;
    heap.doubles[FACTORS / 8 + 1] = tail;
    unpack(from, to, at);
  };
  return { unpack: withFactors, arrays };
}

const routines = new Map<string, Routine>();

function openFrames(frames: readonly Frame[], step: Step): OpenPage {
  const widths = frames.map(({ offsets, isConstant }) => (isConstant ? 0 : offsets.BYTES_PER_ELEMENT));
  const key = `${step.name} ${step.width} ${widths}`;
  const routine = routines.get(key) ?? compile(widths, step);
  routines.set(key, routine);
  const [first, second] = frames.map(({ offsets, isConstant }) => (isConstant ? undefined : copierOf(offsets)));
  const [firstBase, secondBase = 0] = frames.map(({ base }) => base);
  const unpack: Unpacker = (from, to, at) => {
    first?.(from, to, stagingOf(0));
    second?.(from, to, stagingOf(1));
    routine(0, to - from, at, firstBase, secondBase);
  };
  return { unpack, arrays: frames.flatMap(({ offsets, isConstant }) => (isConstant ? [] : [offsets])) };
}

/** The routine takes a stretch of cells, the address of their values, and the base of each of two frames. */
function compile(widths: readonly number[], step: Step): Routine {
  const locals = new Locals(5);
  const [cell, end, target, ...frameBases] = locals.parameters;
  const statements: Code[] = [];
  const define = (value: Code): Code => {
    const vector = locals.vector();
    statements.push(vector.set(value));
    return vector;
  };
  const factors = [0, 8].map((offset) => define(v128.load64Splat(FACTORS + offset, i32.const(0))));
  const bases = widths.map((_, frame) => define(i32x4.splat(frameBases[frame])));
  const start = statements.splice(0);
  const integers = widths.map((width, frame) =>
    width === 0 ? bases[frame] : define(i32x4.add(bases[frame], offsetsIn(stagingOf(frame), cell, width))),
  );
  const turn = [
    statements,
    step.values(integers, factors).map((vector, index) => v128.store(16 * index, target, vector)),
    target.set(i32.add(target, i32.const(4 * step.width))),
    cell.set(i32.add(cell, i32.const(4))),
  ];
  const body = [start, control.while(i32.lt(cell, end), turn), i32.const(0)];
  return locals.compile(body, kernelMemory);
}

function offsetsIn(at: number, cell: Code, width: number): Code {
  const address = i32.mul(cell, i32.const(width));
  if (width === 4) return v128.load(at, address);
  if (width === 2) return v128.load16x4(at, address);
  return widen.unsigned[1](widen.unsigned[0](v128.load64(at, address)));
}
