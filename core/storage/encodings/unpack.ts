// The last step of decoding, in SIMD: from frames of integers to values, four at a time, in the kernels' memory.

import {
  type Code,
  control,
  f64x2,
  i32,
  i32x4,
  pickWords,
  shuffle,
  v128,
  widen,
} from "../../expression/wasm/binary.ts";
import { advance, Locals } from "../../expression/wasm/locals.ts";
import { heap, kernelMemory, LAYOUT, WINDOW_BYTES } from "../../expression/wasm/memory.ts";
import type { Routine } from "../../expression/wasm/module.ts";
import { bytesOf } from "../../model/column.ts";
import type { Frame } from "./frame.ts";

/** A page that is one step from its values. A cache holds tens of thousands, so each is few objects. */
export interface OpenPage {
  /** As an `Unpacker` does. */
  unpack(from: number, to: number, at: number): void;
  /** What that reads. */
  arrays(): ArrayBufferView[];
  /** For a page of int64, whether its values would all fit in an int32. */
  readonly isNarrow?: boolean;
}

/** Offsets take half of a staging window at most, which leaves room for two doubles. */
const FACTORS = LAYOUT.staging + WINDOW_BYTES - 16;
const stagingOf = (frame: number): number => LAYOUT.staging + frame * WINDOW_BYTES;

interface Step {
  /** Of a value, in bytes. */
  readonly width: number;
  /** The vectors to store, from four integers of each frame. */
  values(integers: readonly Code[], factors: readonly Code[]): Code[];
  /** By the widths of the frames. */
  readonly routines: Routine[];
}

const stepOf = (width: number, values: Step["values"]): Step => ({ width, values, routines: [] });

const INTEGERS = [1, 2, 4].map((width) => {
  const lowBytes = Array.from({ length: 16 }, (_, byte) => (4 * Math.floor(byte / width) + (byte % width)) % 16);
  return stepOf(width, ([four]) => [shuffle(lowBytes)(four, four)]);
});

/** Integers, each cut to `width` bytes. */
export function unpackIntegers(frame: Frame, width: number): OpenPage {
  return new FramedPage(INTEGERS[width >> 1], frame);
}

const HALVES = stepOf(8, ([lows, highs]) => {
  const upper = i32x4.add(highs, i32x4.shrS(lows, i32.const(31)));
  return [pickWords(0, 4, 1, 5)(lows, upper), pickWords(2, 6, 3, 7)(lows, upper)];
});

/** 64-bit words that are `high * 2^32 + low`, with a signed `low`. */
export function unpackHalves(low: Frame, high: Frame): OpenPage {
  return new FramedPage(HALVES, low, high);
}

/**
 * Dividing is slow, so `n / power` is found as `n * head + n * tail`, where the two add up to the reciprocal. The first
 * product is exact, and the sum errs by under 2^-72 before it is rounded. A quotient is at least 2^-54 / 5^e away from
 * halfway between two doubles, so up to this power the result is that of a division, bit for bit.
 */
const LARGEST_MULTIPLIED = 1e7;
const HEAD_BITS = 20;

/** For floats, and for doubles. */
const decimalSteps = (quotient: (n: Code, factors: readonly Code[]) => Code): Step[] =>
  [4, 8].map((width) =>
    stepOf(width, ([four], factors) => {
      const pairs = [four, pickWords(2, 3, 2, 3)(four, four)].map((pair) => quotient(f64x2.fromI32(pair), factors));
      return width === 8 ? pairs : [pickWords(0, 1, 4, 5)(...pairs.map((pair) => f64x2.demote(pair)))];
    }),
  );
const DIVIDED = decimalSteps((n, [power]) => f64x2.div(n, power));
const MULTIPLIED = decimalSteps((n, [head, tail]) => f64x2.add(f64x2.mul(n, head), f64x2.mul(n, tail)));

export function unpackDecimals(frame: Frame, power: number, width: number): OpenPage {
  if (power > LARGEST_MULTIPLIED) return new FramedPage(DIVIDED[width >> 3], frame, undefined, power);
  const unit = 2 ** (HEAD_BITS + Math.ceil(Math.log2(power)));
  const head = Math.floor(unit / power) / unit;
  return new FramedPage(MULTIPLIED[width >> 3], frame, undefined, head, (1 - head * power) / power);
}

const widthOf = (frame?: Frame): number => (!frame || frame.isConstant ? 0 : frame.offsets.BYTES_PER_ELEMENT);

/** The bytes of a frame's offsets, or none if they are all 0. */
const offsetBytes = (frame?: Frame): Uint8Array | undefined =>
  frame && !frame.isConstant ? bytesOf(frame.offsets) : undefined;

class FramedPage implements OpenPage {
  private readonly routine: Routine;
  private readonly first: Uint8Array | undefined;
  private readonly second: Uint8Array | undefined;
  private readonly firstWidth: number;
  private readonly secondWidth: number;
  private readonly firstBase: number;
  private readonly secondBase: number;
  private readonly head: number;
  private readonly tail: number;

  constructor(step: Step, first: Frame, second?: Frame, head = 0, tail = 0) {
    this.first = offsetBytes(first);
    this.second = offsetBytes(second);
    this.firstWidth = widthOf(first);
    this.secondWidth = widthOf(second);
    this.firstBase = first.base;
    this.secondBase = second?.base ?? 0;
    this.head = head;
    this.tail = tail;
    const key = 8 * this.firstWidth + this.secondWidth;
    step.routines[key] ??= compile([this.firstWidth, this.secondWidth], step);
    this.routine = step.routines[key];
  }

  get isNarrow(): boolean {
    return !this.second && this.secondBase === 0;
  }

  unpack(from: number, to: number, at: number): void {
    const { first, second, firstWidth, secondWidth } = this;
    const { bytes, doubles } = heap;
    if (first) bytes.set(first.subarray(from * firstWidth, to * firstWidth), stagingOf(0));
    if (second) bytes.set(second.subarray(from * secondWidth, to * secondWidth), stagingOf(1));
    doubles[FACTORS / 8] = this.head;
    doubles[FACTORS / 8 + 1] = this.tail;
    this.routine(0, to - from, at, this.firstBase, this.secondBase);
  }

  arrays(): ArrayBufferView[] {
    return [this.first, this.second].filter((bytes) => bytes !== undefined);
  }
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
  const fourAt = (ahead: number): Code => {
    const integers = widths.map((width, frame) =>
      width === 0
        ? bases[frame]
        : define(i32x4.add(bases[frame], offsetsIn(stagingOf(frame) + ahead * width, cell, width))),
    );
    const stores = step
      .values(integers, factors)
      .map((vector, index) => v128.store(ahead * step.width + 16 * index, target, vector));
    return [statements.splice(0), stores];
  };
  const turn = [fourAt(0), fourAt(4), advance(target, 8 * step.width), advance(cell, 8)];
  const body = [start, control.while(i32.lt(cell, end), turn), i32.const(0)];
  return locals.compile(body, kernelMemory);
}

function offsetsIn(at: number, cell: Code, width: number): Code {
  const address = i32.mul(cell, i32.const(width));
  if (width === 4) return v128.load(at, address);
  if (width === 2) return v128.load16x4(at, address);
  return widen.unsigned[1](widen.unsigned[0](v128.load64(at, address)));
}
