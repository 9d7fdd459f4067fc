import { type Code, I32, I64, i32, local, V128 } from "./binary.ts";
import { encodeModule, instantiate, type Routine } from "./module.ts";

/** As code, it gives its value. */
export type Variable = Code & { set(value: Code): Code };

const variableAt = (index: number): Variable =>
  Object.assign(local.get(index), { set: (value: Code) => local.set(index, value) });

/** Adds to an i32. */
export function advance(variable: Variable, step: Code | number = 1): Code {
  return variable.set(i32.add(variable, typeof step === "number" ? i32.const(step) : step));
}

/** The variables of a routine. Its parts declare their own, as they need them, and each starts as zero. */
export class Locals {
  readonly parameters: readonly Variable[];
  private readonly types: number[] = [];

  constructor(parameters: number) {
    this.parameters = Array.from({ length: parameters }, (_, index) => variableAt(index));
  }

  /** As many new variables of type i32 as are taken: `const [row, column] = locals.ints()`. */
  ints(): Generator<Variable, never> {
    return this.declare(I32);
  }

  longs(): Generator<Variable, never> {
    return this.declare(I64);
  }

  vectors(): Generator<Variable, never> {
    return this.declare(V128);
  }

  vector(): Variable {
    return this.vectors().next().value;
  }

  /** `body` must end with the integer to return. */
  toModule(body: Code): WebAssembly.Module {
    return new WebAssembly.Module(encodeModule(this.parameters.length, this.types, body));
  }

  compile(body: Code, memory: WebAssembly.Memory): Routine {
    return instantiate(this.toModule(body), memory);
  }

  private *declare(type: number): Generator<Variable, never> {
    for (;;) {
      this.types.push(type);
      yield variableAt(this.parameters.length + this.types.length - 1);
    }
  }
}
