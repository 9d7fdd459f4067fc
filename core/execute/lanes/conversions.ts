// The routines between columns and planes of states. They may run one cell past the end, for which planes have room.

import { type Code, f64, f64x2, i8x16, i32, i64x2, shuffle, v128 } from "../../expression/wasm/binary.ts";
import { loadPair } from "../../expression/wasm/lanes.ts";
import { byteWidth, type FixedType, isFloat } from "../../model/types.ts";
import { identityOf, type Measure, type Monoid } from "./monoids.ts";
import { int, plus, type RoutineBody, type RoutineWriter, splat } from "./routine.ts";

/** The address of a cell's element, of `width` bytes. */
const elementAt = (start: Code, cell: Code, width: number): Code => plus(start, i32.mul(cell, int(width)));

/** The address in each of `count` planes that are `pitch` bytes apart. */
export function inPlanes(address: Code, pitch: Code, count: number): Code[] {
  return Array.from({ length: count }, (_, plane) => (plane === 0 ? address : elementAt(address, pitch, plane)));
}

const shuffled = (vector: Code, placeOf: (byte: number) => number): Code =>
  shuffle(Array.from({ length: 16 }, (_, byte) => placeOf(byte)))(vector, vector);

/** The low `width` bytes of both lanes, side by side at the start. */
const narrowed = (lanes: Code, width: number): Code =>
  shuffled(lanes, (byte) => (byte % width) + 8 * (Math.floor(byte / width) % 2));

function loadLanes(w: RoutineWriter, address: Code, type: FixedType, as: Monoid["takes"]): Code {
  const lanes = w.define(loadPair(type, 0, address));
  if (isFloat(type) || as === "integer") return lanes;
  const [low, high] = [0, 1].map((lane) => (type === "uint64" ? f64.fromU : f64.fromS)(i64x2.extract(lane)(lanes)));
  return w.define(f64x2.replace(1)(f64x2.splat(low), high));
}

/** Gives each cell its state. If `isMasked`, that is the identity unless the cell is present and not missing. */
export function lifting(monoid: Monoid, type: FixedType, isMasked: boolean): RoutineBody {
  return (w, values, present, missing, states, pitch, cells) => {
    w.range(int(0), cells, int(2), (cell) => {
      const value = monoid.takes ? loadLanes(w, elementAt(values, cell, byteWidth(type)), type, monoid.takes) : [];
      let state = monoid.lift(w, value);
      if (isMasked) {
        const bytes = w.define(i8x16.ltU(...[missing, present].map((mask) => v128.load64(0, plus(mask, cell)))));
        const counts = w.define(shuffled(bytes, (byte) => byte >> 3));
        state = monoid.identity.map((none, plane) =>
          none ? v128.select(state[plane], splat(none), counts) : v128.and(state[plane], counts),
        );
      }
      const addresses = inPlanes(elementAt(states, cell, 8), pitch, state.length);
      for (const [plane, lanes] of state.entries()) w.write(v128.store(0, addresses[plane], lanes));
    });
  };
}

/** Turns states into results, and gives 0 if none is null. */
export function finishing(measure: Measure): RoutineBody {
  const width = byteWidth(measure.result);
  return (w, states, pitch, values, missing, cells) => {
    const nulls = w.vector(splat(0));
    w.range(int(0), cells, int(2), (cell) => {
      const addresses = inPlanes(elementAt(states, cell, 8), pitch, identityOf(measure).length);
      const { value, isNull } = measure.finish(addresses.map((address) => w.define(v128.load(0, address))));
      const lanes = w.define(value);
      const packed = measure.result === "float" ? f64x2.demote(lanes) : width < 8 ? narrowed(lanes, width) : lanes;
      w.write((width === 8 ? v128.store : v128.store64)(0, elementAt(values, cell, width), packed));
      if (!isNull) return;
      const codes = w.define(i64x2.shrU(isNull, int(63)));
      nulls.set(v128.or(nulls.get, codes));
      w.write(v128.store64(0, plus(missing, cell), narrowed(codes, 1)));
    });
    return v128.anyTrue(nulls.get);
  };
}
