import { Buffer } from "node:buffer";
import { evaluateInPlace } from "../../expression/evaluate.ts";
import type { KernelContext } from "../../expression/kernel.ts";
import type { DenseBlock } from "../../model/block.ts";
import { bytesOf, type FixedColumn, isTextColumn, unlessClear, viewValues } from "../../model/column.ts";
import { byteWidth, type FixedType } from "../../model/types.ts";
import { finishing, lifting } from "./conversions.ts";
import { identityOf, type Measure, type Monoid } from "./monoids.ts";
import { type RoutineBody, RoutineWriter } from "./routine.ts";

type Routine = (...integers: number[]) => number;

const PAGE_BYTES = 1 << 16;
/** Only the pages that have been used take up room. */
const SHARED_BYTES = 32 * 2 ** 20;
export const MOST_DESK_BYTES = 2 ** 30;

const modules = new Map<string, WebAssembly.Module>();

/** A memory, and the routines that have been linked to it. */
class Machine {
  readonly memory: WebAssembly.Memory;
  private readonly routines = new Map<string, Routine>();

  constructor(bytes: number) {
    this.memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
  }

  routine(name: string, body: () => RoutineBody): Routine {
    const known = this.routines.get(name);
    if (known) return known;
    const module = modules.get(name) ?? RoutineWriter.compile(body());
    const routine = new WebAssembly.Instance(module, { host: { memory: this.memory } }).exports.run as Routine;
    modules.set(name, module);
    this.routines.set(name, routine);
    return routine;
  }
}

/** Work at a desk runs to its end without yielding, so all but the largest share one machine. */
let shared: Machine | undefined;

/** The cells of one attribute, as bytes. */
export interface Cells {
  readonly values?: Uint8Array;
  readonly present?: Uint8Array;
  readonly missing?: Uint8Array;
}

export function argumentIn(block: DenseBlock, { argument, parts }: Measure, context: KernelContext): Cells {
  const column = argument && evaluateInPlace({ filters: [], outputs: [argument] }, block, context).columns[0];
  const isRead = column && !isTextColumn(column) && parts.some(({ takes }) => takes);
  return { values: isRead ? bytesOf(column.values) : undefined, present: block.present, missing: column?.missing };
}

/** A little more than whole pages, so that a cell's planes share no cache set, and a routine may overshoot. */
const pitchFor = (cells: number): number => 4096 * Math.ceil(cells / 512) + 576;

export function deskBytes(measure: Measure, cells: number): number {
  return (2 + 2 * identityOf(measure).length) * pitchFor(cells);
}

/**
 * Where one measure is computed for a few cells at a time. They are put down as values and masks, lifted into planes
 * of states, merged, finished, and taken away into the column of results.
 */
export class Desk {
  /** The bytes from one plane to the next. */
  readonly pitch: number;
  /** The addresses of two sets of planes. */
  readonly states: number;
  readonly spare: number;
  readonly heap: Uint8Array;
  /** Each with the offset of its planes in a set. */
  readonly parts: readonly { readonly monoid: Monoid; readonly offset: number }[];
  private readonly measure: Measure;
  private readonly machine: Machine;
  private readonly type: FixedType;
  /** The addresses of the masks. The values are at 0. */
  private readonly present: number;
  private readonly missing: number;
  private isMasked = false;

  constructor(measure: Measure, cells: number) {
    const bytes = deskBytes(measure, cells);
    shared ??= new Machine(SHARED_BYTES);
    this.machine = bytes <= SHARED_BYTES ? shared : new Machine(bytes);
    this.heap = new Uint8Array(this.machine.memory.buffer);
    this.measure = measure;
    this.type = (measure.argument?.type ?? "bool") as FixedType;
    this.pitch = pitchFor(cells);
    [this.present, this.missing, this.states] = [this.pitch, 1.5 * this.pitch, 2 * this.pitch];
    this.spare = this.states + identityOf(measure).length * this.pitch;
    let planes = 0;
    this.parts = measure.parts.map((monoid) => {
      const offset = planes * this.pitch;
      planes += monoid.identity.length;
      return { monoid, offset };
    });
  }

  routine(name: string, body: () => RoutineBody): Routine {
    return this.machine.routine(name, body);
  }

  /** Makes way for so many cells. Unless `isMasked`, all will be put down, and none of them is empty or null. */
  clear(cells: number, isMasked: boolean): void {
    this.isMasked = isMasked;
    if (isMasked) for (const mask of [this.present, this.missing]) this.heap.fill(0, mask, mask + cells);
  }

  put({ values, present, missing }: Cells, from: number, to: number, count: number): void {
    const { heap } = this;
    if (values) {
      const width = byteWidth(this.type);
      heap.set(values.subarray(width * from, width * (from + count)), width * to);
    }
    if (missing) heap.set(missing.subarray(from, from + count), this.missing + to);
    if (present) heap.set(present.subarray(from, from + count), this.present + to);
    else if (this.isMasked) heap.fill(1, this.present + to, this.present + to + count);
  }

  lift(monoid: Monoid, states: number, cells: number): void {
    const { type, isMasked } = this;
    const lift = this.routine(`lift ${monoid.name} ${type} ${isMasked}`, () => lifting(monoid, type, isMasked));
    lift(0, this.present, this.missing, states, this.pitch, cells);
  }

  /** Finishes the first states, and gives a function that moves a run of the results into `results`. */
  finish(cells: number, results: Results): (from: number, to: number, count: number) => void {
    const { measure, heap, missing } = this;
    const finish = this.routine(`finish ${measure.name}`, () => finishing(measure));
    const mayHaveNulls = finish(this.states, this.pitch, 0, missing, cells) !== 0;
    const width = byteWidth(measure.result);
    const codes = mayHaveNulls ? results.codes() : undefined;
    return (from, to, count) => {
      results.bytes.set(heap.subarray(width * from, width * (from + count)), width * to);
      codes?.set(heap.subarray(missing + from, missing + from + count), to);
    };
  }
}

/** A column in the making. Every one of its values must be written, as they are not cleared first. */
export class Results {
  readonly bytes: Uint8Array;
  private readonly type: FixedType;
  private missing?: Uint8Array;

  constructor(type: FixedType, length: number) {
    this.type = type;
    this.bytes = bytesOf(Buffer.allocUnsafeSlow(length * byteWidth(type)));
  }

  codes(): Uint8Array {
    this.missing ??= new Uint8Array(this.bytes.length / byteWidth(this.type));
    return this.missing;
  }

  column(): FixedColumn {
    return { type: this.type, values: viewValues(this.type, this.bytes), missing: unlessClear(this.missing) };
  }
}
