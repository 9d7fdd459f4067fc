// Writes a WebAssembly routine statement by statement. Its vectors are two 64-bit lanes, of doubles or of integers.

import { bitsOf, type Code, control, i32, v128 } from "../../expression/wasm/binary.ts";
import { Locals, type Variable } from "../../expression/wasm/locals.ts";
import { bytesOf } from "../../model/column.ts";

/** A variable whose `set` writes the statement too. */
interface Register {
  readonly get: Code;
  readonly set: (value: Code) => void;
}

/** How a loop moves its vectors: both lanes, or the first alone. */
export interface Access {
  readonly load: (address: Code) => Code;
  readonly store: (address: Code, value: Code) => void;
}

/** Writes the statements, given the integer arguments of the routine. It may give an integer to return. */
export type RoutineBody = (w: RoutineWriter, ...parameters: Code[]) => Code | undefined;

export const int = i32.const;
export const plus = (...terms: Code[]): Code => terms.reduce((sum, term) => i32.add(sum, term));

export function splat(value: number | bigint): Code {
  return v128.const(bytesOf(new BigInt64Array(2).fill(bitsOf(value))));
}

export class RoutineWriter {
  private readonly locals: Locals;
  private statements: Code[] = [];

  private constructor(parameters: number) {
    this.locals = new Locals(parameters);
  }

  /** The routine has a parameter for each one that `body` declares after the writer. */
  static compile(body: RoutineBody): WebAssembly.Module {
    const w = new RoutineWriter(body.length - 1);
    const result = body(w, ...w.locals.parameters);
    return w.locals.toModule([w.statements, result ?? int(0)]);
  }

  write(statement: Code): void {
    this.statements.push(statement);
  }

  integer(initial: Code): Register {
    const [variable] = this.locals.ints();
    return this.register(variable, initial);
  }

  vector(initial: Code): Register {
    return this.register(this.locals.vector(), initial);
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

  /** Goes through exactly so many bytes of lanes: some vectors abreast, then one at a time, and then the odd lane. */
  eachLane(bytes: Code, abreast: number, body: (at: Code, accesses: readonly Access[]) => void): void {
    const accessBy = (load: typeof v128.load, store: typeof v128.store, ahead = 0): Access => ({
      load: (address) => this.define(load(ahead, address)),
      store: (address, value) => this.write(store(ahead, address, value)),
    });
    let done = int(0);
    for (const count of new Set([abreast, 1])) {
      const accesses = Array.from({ length: count }, (_, vector) => accessBy(v128.load, v128.store, 16 * vector));
      done = this.range(done, plus(bytes, int(1 - 16 * count)), int(16 * count), (at) => body(at, accesses));
    }
    this.when(i32.lt(done, bytes), () => body(done, [accessBy(v128.load64, v128.store64)]));
  }

  private register(variable: Variable, initial: Code): Register {
    const set = (value: Code) => this.write(variable.set(value));
    set(initial);
    return { get: variable, set };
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
