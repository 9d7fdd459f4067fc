import { type Code, encodeModule, I32, I64, local } from "./binary.ts";

/** As code, it gives its value. */
export type Variable = Code & { set(value: Code): Code };

const variableAt = (index: number): Variable =>
  Object.assign(local.get(index), { set: (value: Code) => local.set(index, value) });

/** The variables of a function that is written out by hand. Its parts declare their own, as they need them. */
export class Locals {
  readonly parameters: readonly Variable[];
  readonly vectors: readonly Variable[];
  private readonly scalars: number[] = [];

  constructor(parameters: number, vectors = 0) {
    this.parameters = Array.from({ length: parameters }, (_, index) => variableAt(index));
    this.vectors = Array.from({ length: vectors }, (_, index) => variableAt(parameters + index));
  }

  /** As many new variables of type i32 as are taken. */
  ints(): Generator<Variable, never> {
    return this.declare(I32);
  }

  longs(): Generator<Variable, never> {
    return this.declare(I64);
  }

  compile(body: Code, memory: WebAssembly.Memory): (...parameters: number[]) => number {
    const module = new WebAssembly.Module(
      encodeModule(this.vectors.length, body, this.parameters.length, this.scalars),
    );
    return new WebAssembly.Instance(module, { host: { memory } }).exports.run as () => number;
  }

  private *declare(type: number): Generator<Variable, never> {
    for (;;) yield variableAt(this.parameters.length + this.vectors.length + this.scalars.push(type) - 1);
  }
}
