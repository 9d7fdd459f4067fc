// The innermost loops of a dense product, in WebAssembly SIMD. A tile of sums stays in registers while a sliver of
// each factor goes by. A sliver is `TILE` rows (or columns) packed step by step along the inner dimension.

import { type Code, control, f64x2, i32, v128 } from "../../expression/wasm/binary.ts";
import { Locals, type Variable } from "../../expression/wasm/locals.ts";

/** Eight vectors of sums and six of factors fill the registers of x86-64. A larger tile spills, and is half as fast. */
export const TILE = 4;

/** Adds one left sliver times each of some right slivers to as many tiles, side by side. All of these are byte addresses. */
export type TileKernel = (left: number, leftEnd: number, right: number, rightEnd: number, tiles: number) => void;

const ROWS = [...Array(TILE).keys()];
const PAIRS = [...Array(TILE / 2).keys()];
const UNROLLED = 4;

/** Moves an address past one step of a sliver, or past one tile. */
const advance = (address: Variable): Code => address.set(i32.add(address, i32.const(8 * TILE)));

/** The rows of the sums are `pitch` bytes apart. */
export function compileTileKernel(memory: WebAssembly.Memory, pitch: number): TileKernel {
  const locals = new Locals(5);
  const [left, leftEnd, right, rightEnd, tiles] = locals.parameters;
  const [leftAt] = locals.ints();
  const sums = ROWS.map(() => PAIRS.map(() => locals.vector()));
  const rightPairs = PAIRS.map(() => locals.vector());
  const leftValue = locals.vector();

  const step = [
    rightPairs.map((vector, pair) => vector.set(v128.load(16 * pair, right))),
    ROWS.map((row) => [
      leftValue.set(v128.load64Splat(8 * row, leftAt)),
      sums[row].map((sum, pair) => sum.set(f64x2.add(sum, f64x2.mul(leftValue, rightPairs[pair])))),
    ]),
    advance(leftAt),
    advance(right),
  ];
  const hasSteps = i32.lt(leftAt, leftEnd);
  // The test between steps also keeps V8 from loading for all of them at once, which would spill the sums.
  const steps = (count: number): Code => (count === 1 ? step : [step, control.when(hasSteps, steps(count - 1))]);
  const eachSum = (code: (sum: Variable, offset: number) => Code): Code =>
    ROWS.map((row) => sums[row].map((sum, pair) => code(sum, row * pitch + 16 * pair)));
  const tile = [
    eachSum((sum, offset) => sum.set(v128.load(offset, tiles))),
    leftAt.set(left),
    control.while(hasSteps, steps(UNROLLED)),
    eachSum((sum, offset) => v128.store(offset, tiles, sum)),
    advance(tiles),
  ];
  return locals.compile([control.while(i32.lt(right, rightEnd), tile), i32.const(0)], memory);
}
