// Two cells at a time. Whatever its type, a value takes a 64-bit lane: a float as a double, an integer extended to
// 64 bits, and a bool as a mask of all ones or all zeros.

import { byteWidth, type FixedType, isSigned } from "../../model/types.ts";
import { bitsOf, type Code, f64x2, i32, i64, i64x2, v128, widen } from "./binary.ts";
import { Locals, type Variable } from "./locals.ts";
import { LAYOUT } from "./memory.ts";

export const ORIGIN = i32.const(0);

/** Two neighbouring numbers, from `offset + address` on, each widened to a lane. */
export function loadPair(type: FixedType, offset: number, address: Code): Code {
  const width = byteWidth(type);
  if (width === 8) return v128.load(offset, address);
  if (type === "float") return f64x2.promote(v128.load64(offset, address));
  const steps = (isSigned(type) ? widen.signed : widen.unsigned).slice(Math.log2(width));
  return steps.reduce((lanes, step) => step(lanes), v128.load64(offset, address));
}

/** Collects the statements of a kernel. */
export class LaneWriter {
  readonly locals = new Locals(5);
  /** The parameters: a call covers the cells of its windows from `cell` up to `end`. */
  readonly cell = this.locals.parameters[0];
  readonly end = this.locals.parameters[1];
  /** Where cells have states of their own: a call covers so many layers, which lie `pitch` cells apart. */
  readonly layers = this.locals.parameters[2];
  readonly pitch = this.locals.parameters[3];
  /** The place of the first cell's states in their windows. */
  readonly lane = this.locals.parameters[4];
  /** The lanes of the literals, in pairs. They are loaded, since V8 would rebuild a `v128.const` at every use. */
  readonly literals: bigint[] = [];
  /** The lanes whose cells count; absent if both do. */
  live: Code | undefined;
  /** A local with a bit set once some cell needed more than the lanes can do. JavaScript then redoes the block. */
  readonly doubts = this.variable();
  mayDoubt = false;
  /** Runs before the loop. V8 itself moves no load out of one. */
  readonly prelude: Code[] = [];
  private readonly literalAt = new Map<string, number>();
  private readonly loadedOnce = new Map<number, Code>();
  private statements: Code[] = [];

  variable(): Variable {
    return this.locals.vector();
  }

  write(statement: Code): void {
    this.statements.push(statement);
  }

  /** The statements written since the last call. */
  take(): Code {
    return this.statements.splice(0);
  }

  define(value: Code): Code {
    const variable = this.variable();
    this.write(variable.set(value));
    return variable;
  }

  /** A number gives lanes of doubles, and a bigint lanes of integers. */
  literal(first: number | bigint, second = first): Code {
    const lanes = [bitsOf(first), bitsOf(second)];
    const at = this.literalAt.get(lanes.join()) ?? 8 * (this.literals.push(...lanes) - lanes.length);
    this.literalAt.set(lanes.join(), at);
    return this.invariant(LAYOUT.literals + at);
  }

  /** The vector at an address that no turn of the loop writes. */
  invariant(at: number): Code {
    const known = this.loadedOnce.get(at);
    if (known) return known;
    const variable = this.variable();
    this.prelude.push(variable.set(v128.load(at, ORIGIN)));
    this.loadedOnce.set(at, variable);
    return variable;
  }

  /** The live lanes that are not null. */
  liveUnless(nulls: Code | undefined): Code | undefined {
    if (!nulls) return this.live;
    return this.live ? v128.andNot(this.live, nulls) : v128.not(nulls);
  }

  narrow(mask: Code): void {
    this.live = this.define(this.live ? v128.and(this.live, mask) : mask);
  }

  doubt(mask: Code, nulls?: Code): void {
    this.mayDoubt = true;
    const counted = this.liveUnless(nulls);
    this.write(this.doubts.set(v128.or(this.doubts, counted ? v128.and(mask, counted) : mask)));
  }

  /** Cells `cell` and `cell + 1` of the column at `at`. As a bool, any byte but 0 is true. */
  load(type: FixedType, at: number, cell: Code): Code {
    const address = i32.mul(cell, i32.const(byteWidth(type)));
    if (type !== "bool") return loadPair(type, at, address);
    return i64x2.gt(v128.and(v128.load32Splat(at, address), this.literal(0xffn, 0xff00n)), this.literal(0n));
  }

  store(type: FixedType, at: number, cell: Code, lanes: Code): void {
    const width = byteWidth(type);
    const address = i32.mul(cell, i32.const(width));
    if (width === 8) this.write(v128.store(at, address, lanes));
    else if (type === "float") this.write(v128.store64(at, address, f64x2.demote(lanes)));
    else if (type === "bool") {
      // The product moves the second bit to the second byte.
      this.write(i32.store16(at, address, i32.and(i32.mul(i64x2.bitmask(lanes), i32.const(0x81)), i32.const(0x101))));
    } else {
      const store = [i64.store8, i64.store16, i64.store32][Math.log2(width)];
      this.write([0, 1].map((lane) => store(at + lane * width, address, i64x2.extract(lane)(lanes))));
    }
  }
}
