// The routines that merge states along one axis. They see planes as slabs x steps x lanes, and count in bytes.
// None of them subtracts, so no error builds up, and a NaN or an infinity spoils only the windows that hold it.

import { type Code, i32 } from "../../expression/wasm/binary.ts";
import { inPlanes } from "./conversions.ts";
import type { Monoid, State } from "./monoids.ts";
import { type Access, int, plus, type RoutineBody, type RoutineWriter, splat } from "./routine.ts";

/** Moves whole states, whose planes are `pitch` bytes apart. */
function statesBy(access: Access, { identity }: Monoid, pitch: Code) {
  const planes = (address: Code) => inPlanes(address, pitch, identity.length);
  return {
    load: (address: Code, offset = 0): State => planes(address).map((at) => access.load(at, offset)),
    store(address: Code, state: State): void {
      for (const [plane, at] of planes(address).entries()) access.store(at, state[plane]);
    },
  };
}

/** A state in registers. */
function running(w: RoutineWriter, start: State) {
  const variables = start.map((lanes) => w.vector(lanes));
  return {
    get: variables.map(({ get }) => get),
    set(state: State): void {
      for (const [plane, variable] of variables.entries()) variable.set(state[plane]);
    },
  };
}

/** For a narrow window: in each slab, each of `run` bytes of results merges `width` states, a `stride` apart. */
export function merging(monoid: Monoid, width: number, isLastAxis: boolean): RoutineBody {
  return (w, source, sourceSlab, target, targetSlab, slabs, run, stride, pitch) => {
    w.range(int(0), slabs, int(1), (slab) => {
      const from = w.integer(plus(source, i32.mul(slab, sourceSlab))).get;
      const to = w.integer(plus(target, i32.mul(slab, targetSlab))).get;
      w.eachLane(run, (lane, access) => {
        const { load, store } = statesBy(access, monoid, pitch);
        const start = plus(from, lane);
        // A known offset takes no register.
        const stepAt = (step: number) =>
          isLastAxis ? load(start, 8 * step) : load(plus(start, i32.mul(stride, int(step))));
        let merged = stepAt(0);
        for (let step = 1; step < width; step++) merged = monoid.merge(w, merged, stepAt(step));
        store(plus(to, lane), merged);
      });
    });
  };
}

/**
 * For any window, in three merges a cell, after van Herk, Gil and Werman. Lines are cut into groups as long as the
 * window, the first of them at `start`, so each window is the end of one group and the beginning of the next.
 * The window of result `k` begins at step `first + k`. Steps outside the slab count as the identity.
 */
export function sweeping(monoid: Monoid): RoutineBody {
  return (w, source, sourceSlab, target, targetSlab, slabs, stride, first, width, start, pitch) => {
    const sweepGroup = (from: Code, to: Code, group: Code, access: Access) => {
      const { load, store } = statesBy(access, monoid, pitch);
      const withStep = (step: Code, use: (state: State) => void) =>
        w.when(i32.ltU(step, sourceSlab), () => use(load(plus(from, step))));
      const withResult = (k: Code, use: (address: Code) => void) =>
        w.when(i32.ltU(k, targetSlab), () => use(plus(to, k)));
      const [end, beginning] = [0, 1].map(() => running(w, monoid.identity.map(splat)));
      const k = w.integer(plus(group, width));
      w.while(i32.lt(group, k.get), () => {
        k.set(i32.sub(k.get, stride));
        withStep(plus(first, k.get), (state) => end.set(monoid.merge(w, state, end.get)));
        withResult(k.get, (address) => store(address, end.get));
      });
      const last = i32.sub(plus(first, width), stride);
      w.range(plus(group, stride), plus(group, width), stride, (k) => {
        withStep(plus(last, k), (state) => beginning.set(monoid.merge(w, beginning.get, state)));
        withResult(k, (address) => store(address, monoid.merge(w, load(address), beginning.get)));
      });
    };
    w.range(int(0), slabs, int(1), (slab) => {
      const [from, to] = [plus(source, i32.mul(slab, sourceSlab)), plus(target, i32.mul(slab, targetSlab))];
      w.range(start, targetSlab, width, (group) =>
        w.eachLane(stride, (lane, access) => sweepGroup(plus(from, lane), plus(to, lane), group, access)),
      );
    });
  };
}

/** Merges each state into the one of its line in `lines`, and writes each outcome to `target` too. */
export function scanning(monoid: Monoid): RoutineBody {
  return (w, source, target, slabSize, lines, slabs, stride, pitch) => {
    w.range(int(0), slabs, int(1), (slab) => {
      const from = w.integer(i32.mul(slab, slabSize)).get;
      const own = w.integer(plus(lines, i32.mul(slab, stride))).get;
      w.eachLane(stride, (lane, access) => {
        const { load, store } = statesBy(access, monoid, pitch);
        const line = running(w, load(plus(own, lane)));
        w.range(plus(from, lane), plus(from, slabSize), stride, (at) => {
          line.set(monoid.merge(w, line.get, load(plus(source, at))));
          store(plus(target, at), line.get);
        });
        store(plus(own, lane), line.get);
      });
    });
  };
}
