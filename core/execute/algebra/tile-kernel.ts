// The innermost loops of a dense product, in WebAssembly SIMD. A tile of sums stays in registers while its rows of
// the left factor and a sliver of the right one go by. A sliver is a tile's columns, packed row after row.

import { setFlagsFromString } from "node:v8";
import { type Code, control, f64x2, type Instruction, i32, local, V128, v128 } from "../../expression/wasm/binary.ts";
import { advance, Locals, type Variable } from "../../expression/wasm/locals.ts";
import { encodeModule } from "../../expression/wasm/module.ts";

/** Nine vectors of sums and six of factors fill the registers of x86-64. A larger tile spills, and is half as fast. */
export const TILE = { rows: 3, columns: 6 };

/** Adds some rows of the left times each of some slivers to as many tiles, side by side. All of these are byte addresses. */
export type TileKernel = (left: number, leftEnd: number, right: number, rightEnd: number, tiles: number) => void;

const ROWS = [...Array(TILE.rows).keys()];
const PAIRS = [...Array(TILE.columns / 2).keys()];
const UNROLLED = 4;
/** One row of a sliver, or of a tile. */
const STEP_BYTES = 8 * TILE.columns;

function canFuse(): boolean {
  // Later versions have it by default. A flag spoils the caches of compiled code, so it is not set until it is needed.
  if (process.versions.node.startsWith("20.")) setFlagsFromString("--experimental-wasm-relaxed-simd");
  const vector = local.get(0);
  return WebAssembly.validate(encodeModule(0, [V128], v128.anyTrue(f64x2.multiplyAdd(vector, vector, vector))));
}

/** The rows of the left factor are `leftPitch` bytes apart, and those of the sums `pitch`. */
export function compileTileKernel(memory: WebAssembly.Memory, leftPitch: number, pitch: number): TileKernel {
  const locals = new Locals(5);
  const [left, leftEnd, right, rightEnd, tiles] = locals.parameters;
  const [leftAt] = locals.ints();
  const sums = ROWS.map(() => PAIRS.map(() => locals.vector()));
  const rightPairs = PAIRS.map(() => locals.vector());
  const leftValue = locals.vector();
  const multiplyAdd: Instruction = canFuse() ? f64x2.multiplyAdd : (a, b, sum) => f64x2.add(sum, f64x2.mul(a, b));

  const step = [
    rightPairs.map((vector, pair) => vector.set(v128.load(16 * pair, right))),
    ROWS.map((row) => [
      leftValue.set(v128.load64Splat(row * leftPitch, leftAt)),
      sums[row].map((sum, pair) => sum.set(multiplyAdd(leftValue, rightPairs[pair], sum))),
    ]),
    advance(leftAt, 8),
    advance(right, STEP_BYTES),
  ];
  const hasSteps = i32.lt(leftAt, leftEnd);
  // The test between steps also keeps V8 from loading for all of them at once, which would spill the sums.
  const steps = (count: number): Code => (count === 1 ? step : [step, control.when(hasSteps, steps(count - 1))]);
  const eachSum = (code: (sum: Variable, offset: number) => Code): Code =>
    ROWS.map((row) => sums[row].map((sum, pair) => code(sum, row * pitch + 16 * pair)));
  const tile = [
    // The tile is added last, so that nothing waits for it to be fetched.
    eachSum((sum) => sum.set(v128.const(new Uint8Array(16)))),
    leftAt.set(left),
    control.while(hasSteps, steps(UNROLLED)),
    eachSum((sum, offset) => v128.store(offset, tiles, f64x2.add(v128.load(offset, tiles), sum))),
    advance(tiles, STEP_BYTES),
  ];
  return locals.compile([control.while(i32.lt(right, rightEnd), tile), i32.const(0)], memory);
}

/** Packs `depth` rows, from the byte address `right`, into so many slivers at `target`. */
export type BandPacker = (right: number, depth: number, slivers: number, target: number) => void;

export function compileBandPacker(memory: WebAssembly.Memory, pitch: number): BandPacker {
  const locals = new Locals(4);
  const [right, depth, slivers, target] = locals.parameters;
  const [sliverBytes, end, from, rowEnd, to] = locals.ints();
  const stepBytes = i32.const(STEP_BYTES);
  const step = [
    PAIRS.map((pair) => v128.store(16 * pair, to, v128.load(16 * pair, from))),
    advance(from, STEP_BYTES),
    advance(to, sliverBytes),
  ];
  const row = [
    [from.set(right), rowEnd.set(i32.add(right, i32.mul(slivers, stepBytes))), to.set(target)],
    control.while(i32.lt(from, rowEnd), step),
    [advance(right, pitch), advance(target, STEP_BYTES)],
  ];
  const start = [sliverBytes.set(i32.mul(depth, stepBytes)), end.set(i32.add(target, sliverBytes))];
  return locals.compile([start, control.while(i32.lt(target, end), row), i32.const(0)], memory);
}
