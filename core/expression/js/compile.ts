// Wraps the statements for one cell in a loop, and makes a function of the text.

import type { Values } from "../../model/column.ts";
import type { TextBuilder } from "../../model/columns/builder.ts";
import { isText, isWide } from "../../model/types.ts";
import type { Expression } from "../expression.ts";
import { definitionOf } from "../functions/index.ts";
import { type Program, RANDOM, type StateValues, stateNumber } from "../program.ts";
import { CellWriter, type Operand } from "./cell.ts";
import { holds } from "./forms.ts";
import * as runtime from "./runtime.ts";
import * as support from "./support.ts";

/** What a loop is specialised for, besides its program. Each loop so sees one kind of array in each place. */
export interface Variant {
  readonly withNulls: readonly number[];
  readonly masked: boolean;
  /** Whether step `i` reads row `sources[i]`. */
  readonly indirect: boolean;
  readonly rank: number;
  /** Whether a call covers one line, with `coordinates` and `groups` running along the axes of the box. */
  readonly byLine: boolean;
  /** How long the group stays the same: for the whole call, up to `runEnds`, or for one cell. */
  readonly groupSpan: "call" | "run" | "cell";
}

/** The data of a loop. */
export interface Frame {
  readonly nodes: readonly Expression[];
  /** By node: a constant, an attribute's values or reader, or the seed of a `random()`. */
  readonly slots: readonly unknown[];
  /** By attribute. */
  readonly missing: readonly (Uint8Array | undefined)[];
  readonly coordinates: readonly (BigInt64Array | undefined)[];
  /** The halves of `coordinates`. */
  readonly words: readonly (Int32Array | undefined)[];
  readonly present?: Uint8Array;
  readonly sources?: Int32Array;
  readonly groups?: Int32Array;
  readonly runEnds?: Int32Array;
  readonly states?: readonly StateValues[];
  readonly keep?: Uint8Array;
  readonly outputs?: readonly { readonly values: Values | TextBuilder; readonly missing?: Uint8Array }[];
}

export interface Loop {
  /** Which outputs need room for missing codes. */
  readonly nullable: readonly boolean[];
  /** `base` is added to every group; `offsets` locates `from` in the box, if the loop goes by line. */
  run(frame: Frame, from: number, to: number, base: number, offsets?: Int32Array): void;
}

export function compileLoop(program: Program, variant: Variant): Loop {
  return new LoopWriter(program, variant).compile();
}

class LoopWriter {
  private readonly program: Program;
  private readonly variant: Variant;
  private readonly cell: CellWriter;
  private readonly prologue = new Map<string, string>();

  constructor(program: Program, variant: Variant) {
    this.program = program;
    this.variant = variant;
    this.cell = new CellWriter(program.nodes, (node, slot) => this.readLeaf(node, slot));
  }

  compile(): Loop {
    const nullable = this.writeCell();
    const loop = this.loopAround(this.cell.source());
    const called = this.program.nodes.map(calledFunction);
    const source = `"use strict";
      ${called.map((run, slot) => (run ? `const run${slot} = called[${slot}];` : "")).join("")}
      const signed = new BigInt64Array(${this.cell.scratch});
      const unsigned = new BigUint64Array(signed.buffer), halves = new Int32Array(signed.buffer);
      return function loop(frame, from, to, base, offsets) {
        const shift = ${this.variant.byLine ? `offsets[${this.variant.rank - 1}] - from` : 0};
        ${[...this.prologue].map(([name, value]) => `const ${name} = ${value};`).join("\n")}
        let blamed = -1;
        try { ${loop} } catch (error) { throw support.blame(error, frame.nodes[blamed]); }
      };`;
    return { nullable, run: new Function("rt", "support", "called", source)(runtime, support, called) };
  }

  /** Names a value that is fetched once, before the loop. */
  private hoist(name: string, source = `frame.${name}`): string {
    this.prologue.set(name, source);
    return name;
  }

  private writeCell(): boolean[] {
    const { cell, program, variant } = this;
    if (variant.masked) cell.write(`if (${this.hoist("present")}[i] === 0) continue;`);
    if (variant.groupSpan === "cell") {
      cell.write(`const group = base + ${this.hoist("groups")}[i + shift]; if (group < 0) continue;`);
    }
    for (const filter of program.filters) cell.write(`if (!(${holds(cell.compute(filter))})) continue;`);
    if (program.filters.length > 0 && program.states.length === 0) cell.write(`${this.hoist("keep")}[i] = 1;`);
    for (const { input, first, next } of program.updates) {
      const assign = () => {
        const values = next.map((node) => cell.compute(node).value);
        for (const [index, value] of values.entries()) cell.write(`${this.state(first + index)} = ${value};`);
      };
      if (input) cell.unlessNull(input, assign);
      else assign();
    }
    return program.outputs.map((output, index) => this.writeOutput(output, index));
  }

  private writeOutput(output: Expression, index: number): boolean {
    const { value, missing } = this.cell.compute(output);
    const values = this.hoist(`output${index}`, `frame.outputs[${index}].values`);
    const store = isText(output.type) ? `${values}.set(i, ${value});` : `${values}[i] = ${value};`;
    const marks = missing && this.hoist(`outputMissing${index}`, `frame.outputs[${index}].missing`);
    this.cell.write(marks ? `if (${missing} !== 0) ${marks}[i] = ${missing}; else ${store}` : store);
    return missing !== undefined;
  }

  private loopAround(body: string): string {
    const { groupSpan, indirect } = this.variant;
    const cell = `const row = ${indirect ? `${this.hoist("sources")}[i]` : "i"};\n${body}`;
    if (groupSpan === "cell") return `for (let i = from; i < to; i++) { ${cell} }`;
    const carried = [...this.program.states.keys()].filter((state) => this.isCarried(state));
    const run =
      groupSpan === "run"
        ? `group = base + ${this.hoist("groups")}[i + shift], end = ${this.hoist("runEnds")}[i + shift] - shift`
        : "group = base, end = to";
    return `for (let i = from; i < to; ) {
      const ${run};
      ${carried.map((state) => `let carried${state} = ${this.stored(state)};`).join("\n")}
      for (; i < end; i++) { ${cell} }
      ${carried.map((state) => `${this.stored(state)} = carried${state};`).join("\n")}
    }`;
  }

  /** A state stays in a variable while the group lasts, unless it is a bigint, which V8 would box there. */
  private isCarried(state: number): boolean {
    return this.variant.groupSpan !== "cell" && !isWide(this.program.states[state]);
  }

  private state(state: number): string {
    return this.isCarried(state) ? `carried${state}` : this.stored(state);
  }

  private stored(state: number): string {
    return `${this.hoist(`state${state}`, `frame.states[${state}]`)}[group]`;
  }

  private readLeaf(node: Expression, slot: number): Operand {
    const held = () => this.hoist(`slot${slot}`, `frame.slots[${slot}]`);
    if (node.kind === "dimension") return { value: `${this.axis(node.axis)}[${this.indexOn(node.axis)}]` };
    if (node.kind === "call") return { value: this.random(held()) };
    if (node.kind !== "attribute") {
      if (isText(node.type)) return { value: held() };
      // The plus lets V8 unbox a number once, and not at every cell.
      return { value: isWide(node.type) ? `${held()}[0]` : this.hoist(`number${slot}`, `+${held()}`) };
    }
    const state = stateNumber(node);
    if (state !== undefined) return { value: this.state(state) };
    const value = isText(node.type) ? `${held()}(row)` : `${held()}[row]`;
    if (!this.variant.withNulls.includes(node.index)) return { value };
    return { value, missing: `${this.hoist(`missing${slot}`, `frame.missing[${node.index}]`)}[row]` };
  }

  private axis(axis: number): string {
    return this.hoist(`axis${axis}`, `frame.coordinates[${axis}]`);
  }

  private indexOn(axis: number): string {
    const { byLine, rank } = this.variant;
    return byLine && axis < rank - 1 ? this.hoist(`offset${axis}`, `offsets[${axis}]`) : "(i + shift)";
  }

  private random(seed: string): string {
    let hash = seed;
    for (let axis = 0; axis < this.variant.rank; axis++) {
      const words = this.hoist(`words${axis}`, `frame.words[${axis}]`);
      const low = `2 * ${this.indexOn(axis)}`;
      hash = `support.mix(support.mix(${hash}, ${words}[${low}]), ${words}[${low} + 1])`;
      if (this.variant.byLine && axis < this.variant.rank - 1) hash = this.hoist(`${seed}Hash${axis}`, hash);
    }
    return `${hash} >>> 1`;
  }
}

function calledFunction(node: Expression): unknown {
  if (node.kind !== "call" || node.signature === RANDOM) return undefined;
  const definition = definitionOf(node.signature);
  return "run" in definition ? definition.run : undefined;
}
