// A desk is scratch space in WebAssembly memory, small enough for the processor's cache. A window or running aggregate
// (a measure) is computed on it one small box of cells (a brick) at a time. Each field of its states is an array: a plane.

import { allocateMemory, instantiate, type Routine } from "../../expression/wasm/module.ts";
import { product } from "../../model/box.ts";
import { byteWidth, type FixedType } from "../../model/types.ts";
import { type Brick, forEachRun, meet, overlapOf } from "./bricks.ts";
import { finishing, lifting } from "./conversions.ts";
import { identityOf, type Measure, type Monoid } from "./monoids.ts";
import type { Patch } from "./patches.ts";
import type { Results } from "./results.ts";
import { type RoutineBody, RoutineWriter } from "./routine.ts";

/** Only the pages that have been used take up room. */
const SHARED_BYTES = 32 * 2 ** 20;
export const MOST_DESK_BYTES = 2 ** 30;

const modules = new Map<string, WebAssembly.Module>();

/** A memory, and the routines that have been linked to it. */
class Machine {
  readonly memory: WebAssembly.Memory;
  /** The desk that last wrote to the memory. */
  user?: symbol;
  private readonly routines = new Map<string, Routine>();

  constructor(bytes: number) {
    this.memory = allocateMemory(bytes);
  }

  routine(name: string, body: () => RoutineBody): Routine {
    const known = this.routines.get(name);
    if (known) return known;
    const module = modules.get(name) ?? RoutineWriter.compile(body());
    const routine = instantiate(module, this.memory);
    modules.set(name, module);
    this.routines.set(name, routine);
    return routine;
  }
}

/** A brick is done without yielding, so all but the largest share one machine. */
let shared: Machine | undefined;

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
  private readonly id = Symbol();
  private readonly measure: Measure;
  private readonly machine: Machine;
  private readonly type: FixedType;
  /** The addresses of the masks. The values are at 0. */
  private readonly present: number;
  private readonly missing: number;
  /** The key of what the last brick has left on the desk: see `unlessLeft`. */
  private left?: string;
  private cells = 0;
  private isMasked = false;

  constructor(measure: Measure, cells: number) {
    const bytes = deskBytes(measure, cells);
    shared ??= new Machine(SHARED_BYTES);
    this.machine = bytes <= SHARED_BYTES ? shared : new Machine(bytes);
    this.heap = new Uint8Array(this.machine.memory.buffer);
    this.measure = measure;
    this.type = measure.takes ?? "bool";
    this.pitch = pitchFor(cells);
    this.present = this.pitch;
    this.missing = 1.5 * this.pitch;
    this.states = 2 * this.pitch;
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

  /** Comes before anything is written to the heap. */
  occupy(): void {
    if (this.machine.user !== this.id) this.left = undefined;
    this.machine.user = this.id;
  }

  /** Puts down the cells of a brick, and gives whether each of its positions has a value. */
  putDown(patches: readonly Patch[], brick: Brick): boolean {
    const { heap } = this;
    const parts = patches
      .filter(({ place }) => meet(place, brick))
      .map((patch) => ({ patch, part: overlapOf(patch.place, brick) }));
    let values = 0;
    for (const { patch, part } of parts) if (!patch.present && !patch.missing) values += product(part.shape);
    this.cells = product(brick.shape);
    this.isMasked = values < this.cells;
    this.occupy();
    if (this.isMasked) this.left = undefined;
    if (this.isMasked) for (const mask of [this.present, this.missing]) heap.fill(0, mask, mask + this.cells);
    for (const { patch, part } of parts) {
      const { place, copyValues, present, missing } = patch;
      forEachRun(part, place, brick, (from, to, count) => {
        copyValues?.(from, heap, to, count);
        if (missing) heap.set(missing.subarray(from, from + count), this.missing + to);
        if (present) heap.set(present.subarray(from, from + count), this.present + to);
        else if (this.isMasked) heap.fill(1, this.present + to, this.present + to + count);
      });
    }
    return !this.isMasked;
  }

  /** Gives the address of a state for each cell that was put down: `states`, unless the values will do as they are. */
  lift(monoid: Monoid, states: number): number {
    const { type, isMasked } = this;
    const lanes = type === "double" ? type : byteWidth(type) === 8 && "integer";
    if (!isMasked && monoid.takes === lanes && monoid.identity.length === 1) return 0;
    const lift = this.routine(`lift ${monoid.name} ${type} ${isMasked}`, () => lifting(monoid, type, isMasked));
    lift(0, this.present, this.missing, states, this.pitch, this.cells);
    return states;
  }

  /** Skips `write` if the last brick on the machine was a full one of this desk, which left what `key` stands for. */
  unlessLeft(key: string, write: () => void): void {
    if (key !== this.left) write();
    this.left = key;
  }

  /** Finishes the states of a brick, and moves them to their places among the results of `whole`. */
  takeAway(brick: Brick, whole: Brick, results: Results, withNulls: boolean): void {
    const { measure, heap, missing } = this;
    const finish = this.routine(`finish ${measure.name}`, () => finishing(measure));
    const hasNulls = finish(this.states, this.pitch, 0, missing, product(brick.shape)) !== 0;
    const codes = hasNulls && withNulls ? results.codes() : undefined;
    const width = byteWidth(measure.result);
    forEachRun(brick, brick, whole, (from, to, count) => {
      results.bytes.set(heap.subarray(width * from, width * (from + count)), width * (to - results.start));
      codes?.set(heap.subarray(missing + from, missing + from + count), to);
    });
  }
}
