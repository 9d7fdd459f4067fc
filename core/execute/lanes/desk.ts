// A desk is scratch space in WebAssembly memory, small enough for the processor's cache. A window or running aggregate
// (a measure) is computed on it one small box of cells (a brick) at a time. Each field of its states is an array: a plane.

import { LAYOUT, OVERSHOOT_BYTES } from "../../expression/wasm/memory.ts";
import type { Routine } from "../../expression/wasm/module.ts";
import { PackedColumn } from "../../expression/wasm/packed.ts";
import { product } from "../../model/box.ts";
import { bytesOf, type FixedColumn } from "../../model/column.ts";
import { byteWidth, type FixedType } from "../../model/types.ts";
import { type Brick, forEachRun, meet, overlapOf } from "./bricks.ts";
import { finishing, lifting } from "./conversions.ts";
import { type Machine, machineFor, sharedMachine } from "./machine.ts";
import { identityOf, type Measure, type Monoid } from "./monoids.ts";
import type { Patch } from "./patches.ts";
import type { Results } from "./results.ts";
import type { RoutineBody } from "./routine.ts";

export const MOST_DESK_BYTES = 2 ** 30;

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
  /** The addresses of the values that are put down, and of two sets of planes. */
  readonly values: number;
  readonly states: number;
  readonly spare: number;
  readonly heap: Uint8Array;
  readonly measure: Measure;
  /** Each with the offset of its planes in a set. */
  readonly parts: readonly { readonly monoid: Monoid; readonly offset: number }[];
  /** Called before another desk takes this one's room. */
  onLeaving?: () => void;
  private readonly machine: Machine;
  private readonly type: FixedType;
  /** The addresses of the masks. Together they are as large as a plane. */
  readonly present: number;
  private readonly missing: number;
  /** The key of what the last brick has left on the desk: see `unlessLeft`. */
  private left?: string;
  private leftResults?: Results;
  private cells = 0;
  private isMasked = false;

  constructor(measure: Measure, cells: number) {
    this.machine = machineFor(deskBytes(measure, cells));
    this.heap = this.machine.heap;
    this.measure = measure;
    this.type = measure.takes ?? "bool";
    this.pitch = pitchFor(cells);
    this.values = this.machine.origin;
    this.present = this.values + this.pitch;
    this.missing = this.values + 1.5 * this.pitch;
    this.states = this.values + 2 * this.pitch;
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
    this.machine.occupy(this);
  }

  leave(): void {
    this.left = undefined;
    this.leftResults?.collect();
    this.onLeaving?.();
  }

  /** Puts down the cells of a brick, and gives whether each of its positions has a value. */
  putDown(patches: readonly Patch[], brick: Brick): boolean {
    const { heap } = this;
    const parts: { patch: Patch; part: Brick }[] = [];
    let values = 0;
    for (const patch of patches) {
      if (!meet(patch.place, brick)) continue;
      const part = overlapOf(patch.place, brick);
      parts.push({ patch, part });
      if (!patch.present && !patch.missing) values += product(part.shape);
    }
    this.cells = product(brick.shape);
    this.isMasked = values < this.cells;
    this.occupy();
    if (this.isMasked) this.left = undefined;
    if (this.isMasked) for (const mask of [this.present, this.missing]) heap.fill(0, mask, mask + this.cells);
    for (const { patch, part } of parts) {
      const { place, column, present, missing } = patch;
      const copyValues = column && this.copierOf(column, parts.length > 1);
      forEachRun(part, place, brick, (from, to, count) => {
        copyValues?.(from, to, count);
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
    if (!isMasked && monoid.takes === lanes && monoid.identity.length === 1) return this.values;
    const lift = this.routine(`lift ${monoid.name} ${type} ${isMasked}`, () => lifting(monoid, type, isMasked));
    lift(this.values, this.present, this.missing, states, this.pitch, this.cells);
    return states;
  }

  /** Skips `write` if this desk's last brick had the same `key`, and what it wrote is still there. */
  unlessLeft(key: string, write: () => void): void {
    if (key !== this.left) write();
    this.left = key;
  }

  /** Turns so many states into results. */
  finish(cells: number): Finished {
    const { measure, values } = this;
    const finish = this.routine(`finish ${measure.name}`, () => finishing(measure));
    return {
      desk: this,
      address: values,
      hasNulls: finish(this.states, this.pitch, values, this.missing, cells) !== 0,
    };
  }

  /** Moves the results of a brick to their places among those of `whole`. */
  takeAway({ address, hasNulls }: Finished, brick: Brick, whole: Brick, results: Results, withNulls: boolean): void {
    const { heap, missing } = this;
    const codes = hasNulls && withNulls ? results.codes() : undefined;
    const width = byteWidth(this.measure.result);
    forEachRun(brick, brick, whole, (from, to, count) => {
      const values = heap.subarray(address + width * from, address + width * (from + count));
      results.bytes.set(values, width * (to - results.start));
      codes?.set(heap.subarray(missing + from, missing + from + count), to);
    });
  }

  /** For a brick that is a whole strip: its results are moved only if another desk comes before they have been used. */
  leaveFor(results: Results, { address }: Finished, cells: number): void {
    results.left = this.heap.subarray(address, address + cells * byteWidth(this.measure.result));
    this.leftResults = results;
  }

  /** The copier takes a position in the column, one among the desk's values, and a count. */
  private copierOf(column: FixedColumn, hasNeighbours: boolean): (from: number, to: number, count: number) => void {
    const { heap, values } = this;
    const width = byteWidth(column.type);
    if (this.machine !== sharedMachine || !(column instanceof PackedColumn)) {
      const bytes = bytesOf(column.values);
      return (from, to, count) => heap.set(bytes.subarray(from * width, (from + count) * width), values + to * width);
    }
    const { unpack } = column;
    return (from, to, count) => {
      // An unpacker may overshoot into another patch's values.
      const end = values + (to + count) * width;
      if (hasNeighbours) heap.copyWithin(LAYOUT.saved, end, end + OVERSHOOT_BYTES);
      unpack(from, from + count, values + to * width);
      if (hasNeighbours) heap.copyWithin(end, LAYOUT.saved, LAYOUT.saved + OVERSHOOT_BYTES);
    };
  }
}

/** The results of a brick, on a desk. */
export interface Finished {
  readonly desk: Desk;
  readonly address: number;
  readonly hasNulls?: boolean;
}
