// Where one page is encoded. Its arrays lie in a WebAssembly memory, so that JavaScript can choose among encodings and
// SIMD can make the passes over them, with no copy between the two.

import { type Code, control, i32 } from "../../expression/wasm/binary.ts";
import { advance, Locals, type Variable } from "../../expression/wasm/locals.ts";
import { allocateMemory, type Routine } from "../../expression/wasm/module.ts";
import { bytesOf, type Values } from "../../model/column.ts";
import { fail } from "../../model/errors.ts";
import { PAGE_CELLS } from "../pieces.ts";

/** Room for every encoding to be tried on a page, and to fail. */
const BYTES = 256 * PAGE_CELLS;
/** A pass takes 16 cells at a turn, and its last turn may go past the end. */
export const TURN_CELLS = 16;
const SLACK_BYTES = 8 * TURN_CELLS;
/** The first bytes are for what a pass takes or gives besides its arrays. A hash table follows. */
export const TABLE_ADDRESS = 64;
const FIRST_ARRAY = 2 ** 14;

const memory = allocateMemory(BYTES);
const bytes = new Uint8Array(memory.buffer);
export const notes = { words: new Int32Array(memory.buffer), doubles: new Float64Array(memory.buffer) };
let used = FIRST_ARRAY;

/** Ends the life of all arrays on the bench. */
export function clearBench(): void {
  used = FIRST_ARRAY;
}

interface ArrayKind<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
}

/** With anything in it. */
export function benchArray<T>(kind: ArrayKind<T>, length: number): T {
  const start = used;
  used += ((length * kind.BYTES_PER_ELEMENT + 15) & ~15) + SLACK_BYTES;
  if (used > BYTES) fail("internal", "A page needs more room to be encoded than there is");
  return new kind(memory.buffer, start, length);
}

export function benchArrayLike<T extends Values>(values: T, length: number): T {
  // The constructor of a Buffer is deprecated, and prints a warning.
  return benchArray((values instanceof Uint8Array ? Uint8Array : values.constructor) as ArrayKind<T>, length);
}

/** The values, copied unless they are on the bench already. */
export function onBench<T extends Values>(values: T): T {
  if (values.buffer === memory.buffer) return values;
  const copy = benchArrayLike(values, values.length);
  bytes.set(bytesOf(values), copy.byteOffset);
  return copy;
}

/** Between arrays of one type. */
export function copyOnBench(source: Values, from: number, target: Values, to: number, count: number): void {
  const width = source.BYTES_PER_ELEMENT;
  const start = source.byteOffset + from * width;
  bytes.copyWithin(target.byteOffset + to * width, start, start + count * width);
}

/** It is compiled on first use. */
export function benchRoutine(parameters: number, write: (locals: Locals) => Code): Routine {
  let routine: Routine | undefined;
  return (...values) => {
    if (!routine) {
      const locals = new Locals(parameters);
      routine = locals.compile(write(locals), memory);
    }
    return routine(...values);
  };
}

/** What a pass does before its first turn, in each, and after the last. */
interface PassCode {
  readonly before?: Code;
  readonly turn: Code;
  readonly after?: Code;
}

/**
 * A loop through arrays on the bench, whose elements have these widths. It takes the number of cells, one more number
 * for `write` to use, and then the arrays' addresses.
 */
export function benchPass(
  widths: readonly number[],
  write: (locals: Locals, addresses: readonly Variable[], given: Code) => PassCode,
): Routine {
  return benchRoutine(2 + widths.length, (locals) => {
    const [cells, given, ...addresses] = locals.parameters;
    const { before = [], turn, after = [] } = write(locals, addresses, given);
    const moveOn = [
      addresses.map((address, at) => advance(address, TURN_CELLS * widths[at])),
      cells.set(i32.sub(cells, i32.const(TURN_CELLS))),
    ];
    return [before, control.while(i32.lt(i32.const(0), cells), [turn, moveOn]), after, i32.const(0)];
  });
}
