// Writes a WebAssembly routine statement by statement. Its vectors are two 64-bit lanes, of doubles or of integers.

import { type Code, control, encodeModule, i32, local, v128 } from "../../expression/wasm/binary.ts";
import { bytesOf } from "../../model/column.ts";

/** The arguments of a routine, and then its other integers, which start as parameters that are left out. */
const INTEGERS = 20;

export interface Variable {
  readonly get: Code;
  readonly set: (value: Code) => void;
}

/** How a loop moves its vectors: both lanes, or the first alone. */
export interface Access {
  readonly load: (address: Code, offset: number) => Code;
  readonly store: (address: Code, value: Code) => void;
}

/** Writes the statements, given the integer arguments of the routine. It may give an integer to return. */
export type RoutineBody = (w: RoutineWriter, ...parameters: Code[]) => Code | undefined;

export const int = i32.const;
export const plus = (...terms: Code[]): Code => terms.reduce((sum, term) => i32.add(sum, term));

/** A number gives the bits of a double, and a bigint those of an integer. */
export function bitsOf(value: number | bigint): bigint {
  return typeof value === "bigint" ? value : new BigInt64Array(Float64Array.of(value).buffer)[0];
}

export function splat(value: number | bigint): Code {
  return v128.const(bytesOf(new BigInt64Array(2).fill(bitsOf(value))));
}

export class RoutineWriter {
  private integers = 0;
  private vectors = 0;
  private statements: Code[] = [];

  static compile(body: RoutineBody): WebAssembly.Module {
    const w = new RoutineWriter();
    w.integers = body.length - 1;
    const result = body(w, ...Array.from({ length: w.integers }, (_, index) => local.get(index)));
    if (w.integers > INTEGERS) throw new RangeError(`A routine needs ${w.integers} integers`);
    return new WebAssembly.Module(encodeModule(w.vectors, [w.statements, result ?? int(0)], INTEGERS));
  }

  write(statement: Code): void {
    this.statements.push(statement);
  }

  integer(initial: Code): Variable {
    return this.variable(this.integers++, initial);
  }

  vector(initial: Code): Variable {
    return this.variable(INTEGERS + this.vectors++, initial);
  }

  /** A vector that is computed once, here. */
  define(value: Code): Code {
    return this.vector(value).get;
  }

  when(condition: Code, body: () => void): void {
    this.write(control.when(condition, this.block(body)));
  }

  while(condition: Code, body: () => void): void {
    this.write(control.while(condition, this.block(body)));
  }

  /** Counts up from `from` until `to` is reached, and gives the counter's last value. */
  range(from: Code, to: Code, step: Code, body: (at: Code) => void): Code {
    const at = this.integer(from);
    this.while(i32.lt(at.get, to), () => {
      body(at.get);
      at.set(i32.add(at.get, step));
    });
    return at.get;
  }

  /** Goes through exactly so many bytes of lanes: in pairs, and then the odd one. */
  eachLane(bytes: Code, body: (at: Code, access: Access) => void): void {
    const accessBy = (load: typeof v128.load, store: typeof v128.store): Access => ({
      load: (address, offset) => this.define(load(offset, address)),
      store: (address, value) => this.write(store(0, address, value)),
    });
    const odd = this.range(int(0), i32.and(bytes, int(-16)), int(16), (at) =>
      body(at, accessBy(v128.load, v128.store)),
    );
    this.when(i32.lt(odd, bytes), () => body(odd, accessBy(v128.load64, v128.store64)));
  }

  private variable(index: number, initial: Code): Variable {
    const set = (value: Code) => this.write(local.set(index, value));
    set(initial);
    return { get: local.get(index), set };
  }

  private block(body: () => void): Code {
    const outer = this.statements;
    const inner: Code[] = [];
    this.statements = inner;
    body();
    this.statements = outer;
    return inner;
  }
}
