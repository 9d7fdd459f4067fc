// The routines that merge states along one axis. They see planes as slabs x steps x lanes, and count in bytes.
// None of them subtracts, so no error builds up, and a NaN or an infinity spoils only the windows that hold it.

import { type Code, f64x2, i32, v128 } from "../../expression/wasm/binary.ts";
import { inPlanes } from "./conversions.ts";
import type { Measure, Monoid, State } from "./monoids.ts";
import { type Access, int, plus, type RoutineBody, type RoutineWriter, splat } from "./routine.ts";

/** So many vectors go side by side through a loop, so that its tests and jumps cost little for each. */
const VECTORS_ABREAST = 4;

const abreastFor = ({ identity }: Monoid): number => Math.ceil(VECTORS_ABREAST / identity.length);

/** The states of some neighbouring lanes. */
type Row = readonly State[];

/** Works on rows of states, whose planes are `pitch` bytes apart. */
function rowsBy(w: RoutineWriter, accesses: readonly Access[], monoid: Monoid, pitch: Code) {
  const planes = (address: Code) => inPlanes(address, pitch, monoid.identity.length);
  return {
    identity: accesses.map((): State => monoid.identity.map(splat)),
    merge: (earlier: Row, later: Row): Row => earlier.map((state, at) => monoid.merge(w, state, later[at])),
    load: (address: Code): Row => accesses.map((access) => planes(address).map((at) => access.load(at))),
    store(address: Code, row: Row): void {
      for (const [at, state] of row.entries()) {
        for (const [plane, lanes] of state.entries()) accesses[at].store(planes(address)[plane], lanes);
      }
    },
  };
}

/** States in registers. */
function running(w: RoutineWriter, start: Row) {
  const variables = start.map((state) => state.map((lanes) => w.vector(lanes)));
  return {
    get: variables.map((state) => state.map(({ get }) => get)),
    set(row: Row): void {
      for (const [at, state] of row.entries())
        for (const [plane, lanes] of state.entries()) variables[at][plane].set(lanes);
    },
  };
}

/** Two by two, and then from left to right. A window is merged so wherever it lies, so no cut changes the rounding. */
function mergeAll<T>(steps: readonly T[], merge: (earlier: T, later: T) => T): T {
  const pairs = steps.flatMap((step, at) =>
    at % 2 === 1 ? [] : [at + 1 < steps.length ? merge(step, steps[at + 1]) : step],
  );
  return pairs.reduce((earlier, later) => merge(earlier, later));
}

/**
 * For a narrow window: in each slab, each of `run` bytes of results merges `width` states, a `stride` apart.
 * With a `measure` it writes that one's results. `sizes` then has, for each slab, the positions in each step of a window.
 */
export function merging(monoid: Monoid, width: number, isLastAxis: boolean, measure?: Measure): RoutineBody {
  return (w, source, sourceSlab, target, targetSlab, slabs, run, stride, pitch, sizes) => {
    w.range(int(0), slabs, int(1), (slab) => {
      const from = w.integer(plus(source, i32.mul(slab, sourceSlab))).get;
      const to = w.integer(plus(target, i32.mul(slab, targetSlab))).get;
      const count =
        measure && w.define(f64x2.mul(v128.load64Splat(0, plus(sizes, i32.mul(slab, int(8)))), splat(width)));
      const outcome = (state: State): State => (measure && count ? [measure.finish([...state, count]).value] : state);
      if (isLastAxis) return slideAlongLanes(w, monoid, { from, to, run, pitch, width }, outcome);
      w.eachLane(run, abreastFor(monoid), (lane, accesses) => {
        const { load, store, merge } = rowsBy(w, accesses, monoid, pitch);
        const steps = Array.from({ length: width }, (_, step) => load(plus(from, lane, i32.mul(stride, int(step)))));
        store(plus(to, lane), mergeAll(steps, merge).map(outcome));
      });
    });
  };
}

interface Line extends Record<"from" | "to" | "run" | "pitch", Code> {
  readonly width: number;
}

/** The next vector's window starts two steps on, so all of its pairs of steps but the last are in registers already. */
function slideAlongLanes(w: RoutineWriter, monoid: Monoid, line: Line, outcome: (state: State) => State): void {
  const { from, to, run, pitch, width } = line;
  const merge = (earlier: State, later: State): State => monoid.merge(w, earlier, later);
  const stepAt = (address: Code, step: number): State =>
    inPlanes(address, pitch, monoid.identity.length).map((at) => w.define(v128.load(8 * step, at)));
  const pairAt = (address: Code, pair: number): State =>
    merge(stepAt(address, 2 * pair), stepAt(address, 2 * pair + 1));
  const pairs = width >> 1;
  const known = running(
    w,
    Array.from({ length: Math.max(0, pairs - 1) }, (_, pair) => pairAt(from, pair)),
  );
  w.eachLane(run, 1, (lane, accesses) => {
    const address = w.integer(plus(from, lane)).get;
    const all = pairs > 0 ? [...known.get, pairAt(address, pairs - 1)] : [];
    const merged = [...all, ...(width % 2 === 1 ? [stepAt(address, width - 1)] : [])].reduce(merge);
    rowsBy(w, accesses, monoid, pitch).store(plus(to, lane), [outcome(merged)]);
    known.set(all.slice(1));
  });
}

/**
 * For any window, in three merges a cell, after van Herk, Gil and Werman. Lines are cut into groups as long as the
 * window, the first of them at `start`, so each window is the end of one group and the beginning of the next.
 * The window of result `k` begins at step `first + k`. Steps outside the slab count as the identity.
 */
export function sweeping(monoid: Monoid): RoutineBody {
  return (w, source, sourceSlab, target, targetSlab, slabs, stride, first, width, start, pitch) => {
    const sweepGroup = (from: Code, to: Code, group: Code, accesses: readonly Access[]) => {
      const { load, store, merge, identity } = rowsBy(w, accesses, monoid, pitch);
      const withStep = (step: Code, use: (row: Row) => void) =>
        w.when(i32.ltU(step, sourceSlab), () => use(load(plus(from, step))));
      const withResult = (k: Code, use: (address: Code) => void) =>
        w.when(i32.ltU(k, targetSlab), () => use(plus(to, k)));
      const end = running(w, identity);
      const k = w.integer(plus(group, width));
      w.while(i32.lt(group, k.get), () => {
        k.set(i32.sub(k.get, stride));
        withStep(plus(first, k.get), (row) => end.set(merge(row, end.get)));
        withResult(k.get, (address) => store(address, end.get));
      });
      const beginning = running(w, identity);
      const last = i32.sub(plus(first, width), stride);
      w.range(plus(group, stride), plus(group, width), stride, (k) => {
        withStep(plus(last, k), (row) => beginning.set(merge(beginning.get, row)));
        withResult(k, (address) => store(address, merge(load(address), beginning.get)));
      });
    };
    w.range(int(0), slabs, int(1), (slab) => {
      const [from, to] = [plus(source, i32.mul(slab, sourceSlab)), plus(target, i32.mul(slab, targetSlab))];
      w.range(start, targetSlab, width, (group) =>
        w.eachLane(stride, abreastFor(monoid), (lane, accesses) =>
          sweepGroup(w.integer(plus(from, lane)).get, w.integer(plus(to, lane)).get, group, accesses),
        ),
      );
    });
  };
}

/** Merges each state into the one of its line in `lines`. It writes each outcome to `target`, or else the result of `measure`. */
export function scanning(monoid: Monoid, measure?: Measure): RoutineBody {
  const outcome = (state: State): State => (measure ? [measure.finish(state).value] : state);
  return (w, source, target, slabSize, lines, slabs, stride, pitch) => {
    w.range(int(0), slabs, int(1), (slab) => {
      const from = w.integer(i32.mul(slab, slabSize)).get;
      const own = w.integer(plus(lines, i32.mul(slab, stride))).get;
      w.eachLane(stride, abreastFor(monoid), (lane, accesses) => {
        const { load, store, merge } = rowsBy(w, accesses, monoid, pitch);
        const line = running(w, load(plus(own, lane)));
        w.range(plus(from, lane), plus(from, slabSize), stride, (at) => {
          line.set(merge(line.get, load(plus(source, at))));
          store(plus(target, at), line.get.map(outcome));
        });
        store(plus(own, lane), line.get);
      });
    });
  };
}
