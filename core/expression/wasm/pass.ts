// Moves the columns of a block through the windows of a kernel.

import { type Block, coordinatesOf, type DenseBlock, rankOf } from "../../model/block.ts";
import { shapeOf } from "../../model/box.ts";
import { bytesOf, type FixedColumn, type Values, viewValues } from "../../model/column.ts";
import { allocate, type Borrow } from "../../model/columns/borrowing.ts";
import { borrowValues } from "../../model/columns/moves.ts";
import { type FixedType, isFloat, isMissing } from "../../model/types.ts";
import { forEachLine, hasLongLines } from "../lines.ts";
import { attributesWithNulls, axesRead, KernelCache, type Program } from "../program.ts";
import { type CompiledModule, compileModule, constantAddress, fitsLanes, type Window } from "./compile.ts";
import { smallSlots } from "./magnitudes.ts";
import { heap, held, LAYOUT, WINDOW_CELLS, WINDOW_ROOM } from "./memory.ts";
import { DIVISIONS } from "./operations.ts";
import { copierOf, type Unpacker, unpackerOf } from "./packed.ts";

/** Fewer cells, in a block or in a run of one group, do not repay the set-up. */
export const FEWEST_CELLS = 1024;

const kernels = new KernelCache<CompiledModule | undefined>();

/** A pass owns the memory until the next one starts. For `runCells`, see `Variant`. */
export function startPass(program: Program, block: Block, runCells?: number, borrow = allocate): Pass | undefined {
  if (!fitsLanes(program)) return undefined;
  const byLine = goesByLine(program, block);
  const variant = {
    withNulls: attributesWithNulls(program, block),
    masked: block.kind === "dense" && block.present !== undefined,
    small: program.nodes.some((node) => node.kind === "call" && DIVISIONS.has(node.signature))
      ? smallSlots(program, block)
      : [],
    runCells,
    lineAxis: byLine ? rankOf(block) - 1 : undefined,
  };
  const kernel = kernels.get(program, variant, () => compileModule(program, variant));
  if (!kernel) return undefined;
  heap.integers.set(kernel.literals, LAYOUT.literals / 8);
  writeConstants(program, block);
  return new Pass(kernel, program, block, byLine ? shapeOf(block.box) : undefined, borrow);
}

/** Then coordinates are counted, and a call covers part of one line of one layer. */
export function goesByLine(program: Program, block: Block): block is DenseBlock {
  return hasLongLines(block) && axesRead(program, rankOf(block)).length > 0;
}

function writeConstants({ nodes }: Program, block: Block): void {
  for (const [slot, node] of nodes.entries()) {
    const at = constantAddress(slot) / 8;
    if (node.kind === "dimension" && block.kind === "dense") heap.integers.fill(block.box.low[node.axis], at, at + 2);
    if (node.kind !== "constant" || isMissing(node.value)) continue;
    if (isFloat(node.type)) heap.doubles.fill(Number(node.value), at, at + 2);
    else heap.integers.fill(node.type === "bool" ? -BigInt(node.value) : BigInt(node.value), at, at + 2);
  }
}

/** A window with the whole column that it is written to. */
interface Output extends Window {
  readonly values: Values;
  readonly bytes: Uint8Array;
}

/** The same stretch of some layers: `length` cells from the position `first`, and from those below it. */
export interface Shaft {
  readonly first: number;
  readonly length: number;
  readonly layers: number;
  readonly layerCells: number;
  /** How many cells of its first run lie before it. */
  readonly skipped?: number;
}

/** One kernel at work on one block. */
export class Pass {
  private readonly kernel: CompiledModule;
  private readonly lineShape: readonly number[] | undefined;
  private readonly inputs: (Window & { readonly unpack: Unpacker })[] = [];
  /** All that the window of each state holds. */
  readonly states: readonly Values[];
  private readonly outputs: Output[] = [];

  constructor(
    kernel: CompiledModule,
    program: Program,
    block: Block,
    lineShape: readonly number[] | undefined,
    borrow: Borrow,
  ) {
    this.kernel = kernel;
    this.lineShape = lineShape;
    this.states = kernel.windows
      .filter(({ role }) => role === "state")
      .map(({ index, at, width }) => viewValues(program.states[index] as FixedType, held(at, WINDOW_ROOM * width)));
    for (const window of kernel.windows) {
      if (window.role === "state") continue;
      const input = inputOf(window, block);
      if (input) this.inputs.push({ ...window, unpack: input });
      else {
        const type = window.role === "output" ? (program.outputs[window.index].type as FixedType) : "bool";
        const values = borrowValues(type, block.length, borrow);
        this.outputs.push({ ...window, values, bytes: bytesOf(values) });
      }
    }
  }

  get mayDoubt(): boolean {
    return this.kernel.mayDoubt;
  }

  /** Whether the lanes could do all of these positions. A reduction's states are those from `lane` on. */
  run(from: number, to: number, lane = 0): boolean {
    for (let start = from; start < to; start += WINDOW_CELLS) {
      const end = Math.min(to, start + WINDOW_CELLS);
      for (const { at, unpack } of this.inputs) unpack(start, end, at);
      if (this.runWindow(start, end, lane) !== 0) return false;
      for (const { at, bytes, width } of this.outputs) bytes.set(held(at, (end - start) * width), start * width);
    }
    return true;
  }

  /** The same for a shaft that is no longer than a window, and whose layers all feed the same states. */
  runDown({ first, length, layers, layerCells, skipped = 0 }: Shaft, lane = 0): boolean {
    const most = this.lineShape ? 1 : Math.floor(WINDOW_ROOM / length);
    for (let done = 0; done < layers; done += most) {
      const start = first + done * layerCells;
      const count = Math.min(most, layers - done);
      for (const { at, width, unpack } of this.inputs) {
        if (length === layerCells) unpack(start, start + count * length, at);
        else
          for (let layer = 0; layer < count; layer++) {
            unpack(start + layer * layerCells, start + layer * layerCells + length, at + layer * length * width);
          }
      }
      if (this.runWindow(start, start + length, lane, count, skipped) !== 0) return false;
    }
    return true;
  }

  written(role: Window["role"], index: number): Values | undefined {
    return this.outputs.find((stream) => stream.role === role && stream.index === index)?.values;
  }

  private runWindow(from: number, to: number, lane: number, layers = 1, skipped = 0): number {
    if (!this.lineShape) return this.kernel.run(-skipped, to - from, layers, to - from, lane);
    let doubts = 0;
    forEachLine(this.lineShape, from, to, (start, end, offsets) => {
      for (let axis = 0; axis < offsets.length; axis++) heap.words[LAYOUT.offsets / 4 + axis] = offsets[axis];
      doubts |= this.kernel.run(start - from, end - from, 1, 0, this.kernel.isCarried ? lane : lane + start - from);
    });
    return doubts;
  }
}

function inputOf({ role, index }: Window, block: Block): Unpacker | undefined {
  if (role === "values") return unpackerOf(block.columns[index] as FixedColumn);
  if (role === "coordinates") return copierOf(coordinatesOf(block, index));
  const mask = role === "present" && block.kind === "dense" ? block.present : undefined;
  const bytes = role === "missing" ? block.columns[index].missing : mask;
  return bytes && copierOf(bytes);
}
