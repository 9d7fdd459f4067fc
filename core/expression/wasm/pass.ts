// Moves the columns of a block through the windows of a kernel.

import { type Block, type DenseBlock, rankOf } from "../../model/block.ts";
import { shapeOf } from "../../model/box.ts";
import { bytesOf, type FixedColumn, type Values, viewValues } from "../../model/column.ts";
import { allocate, type Borrow } from "../../model/columns/borrowing.ts";
import { borrowValues } from "../../model/columns/moves.ts";
import { type FixedType, isFloat, isMissing } from "../../model/types.ts";
import { forEachLine, hasLongLines } from "../lines.ts";
import { attributesWithNulls, axesRead, KernelCache, type Program } from "../program.ts";
import { type Arrangement, arrange } from "./arrangement.ts";
import {
  type CompiledModule,
  compileModule,
  constantAddress,
  fitsLanes,
  type Variant,
  type Window,
} from "./compile.ts";
import { smallSlots } from "./magnitudes.ts";
import { heap, held, LAYOUT, WINDOW_CELLS, WINDOW_ROOM } from "./memory.ts";
import { DIVISIONS } from "./operations.ts";
import { copierOf, counterOf, type Unpacker, unpackerOf } from "./packed.ts";

/** Fewer cells in a block do not repay the set-up. */
export const FEWEST_CELLS = 1024;

const kernels = new KernelCache<CompiledModule | undefined>();

interface PassOptions extends Pick<Variant, "hasLanePerGroup"> {
  /** Whether some of its arrangements have places without a cell. */
  readonly isPadded?: boolean;
  readonly borrow?: Borrow;
}

/** A pass owns the memory until the next one starts. */
export function startPass(program: Program, block: Block, options: PassOptions = {}): Pass | undefined {
  if (!fitsLanes(program)) return undefined;
  const { hasLanePerGroup, isPadded = false, borrow = allocate } = options;
  const byLine = !hasLanePerGroup && goesByLine(program, block);
  const variant = {
    withNulls: attributesWithNulls(program, block),
    masked: isPadded || (block.kind === "dense" && block.present !== undefined),
    small: program.nodes.some((node) => node.kind === "call" && DIVISIONS.has(node.signature))
      ? smallSlots(program, block)
      : [],
    hasLanePerGroup,
    lineAxis: byLine ? rankOf(block) - 1 : undefined,
  };
  const kernel = kernels.get(program, variant, () => compileModule(program, variant));
  if (!kernel) return undefined;
  heap.integers.set(kernel.literals, LAYOUT.literals / 8);
  writeConstants(program, block);
  return new Pass(kernel, program, block, byLine ? shapeOf(block.box) : undefined, borrow);
}

/** Then coordinates are counted, and a call covers part of one line. */
function goesByLine(program: Program, block: Block): block is DenseBlock {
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

/** So many bricks of one shape, the first at a position, and each of the others `pitch` positions after the one before. */
export interface Shaft {
  readonly first: number;
  readonly bricks: number;
  readonly pitch: number;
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

  /** The same for a shaft, whose bricks all feed the states at the start of their windows. */
  runDown({ first, bricks, pitch }: Shaft, arrangement: Arrangement): boolean {
    const { cells, lanes, layers, sources } = arrangement;
    const most = Math.floor(WINDOW_ROOM / (lanes * layers));
    for (let done = 0; done < bricks; done += most) {
      const count = Math.min(most, bricks - done);
      for (const { at, width, unpack } of this.inputs) {
        for (let brick = 0; brick < count; brick++) {
          const start = first + (done + brick) * pitch;
          const target = at + brick * lanes * layers * width;
          unpack(start, start + cells, sources ? LAYOUT.unarranged : target);
          if (sources) arrange(arrangement, sources, width, target);
        }
      }
      if (this.kernel.run(0, lanes, count * layers, lanes, 0) !== 0) return false;
    }
    return true;
  }

  written(role: Window["role"], index: number): Values | undefined {
    return this.outputs.find((stream) => stream.role === role && stream.index === index)?.values;
  }

  private runWindow(from: number, to: number, lane: number): number {
    if (!this.lineShape) return this.kernel.run(0, to - from, 1, 0, lane);
    let doubts = 0;
    forEachLine(this.lineShape, from, to, (start, end, offsets) => {
      for (let axis = 0; axis < offsets.length; axis++) heap.words[LAYOUT.offsets / 4 + axis] = offsets[axis];
      doubts |= this.kernel.run(start - from, end - from, 1, 0, lane);
    });
    return doubts;
  }
}

function inputOf({ role, index }: Window, block: Block): Unpacker | undefined {
  if (role === "values") return unpackerOf(block.columns[index] as FixedColumn);
  if (role === "coordinates")
    return block.kind === "dense" ? counterOf(block.box, index) : copierOf(block.coordinates[index]);
  if (role === "present") return block.kind === "dense" && block.present ? copierOf(block.present) : allPresent;
  const missing = role === "missing" ? block.columns[index].missing : undefined;
  return missing && copierOf(missing);
}

const allPresent: Unpacker = (from, to, at) => void heap.bytes.fill(1, at, at + to - from);
