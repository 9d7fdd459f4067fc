// Writes the JavaScript statements that compute expressions for one cell.

import { isMissing, isText, isWide, type Type } from "../../model/types.ts";
import type { Call, Expression, Form } from "../expression.ts";
import { definitionOf } from "../functions/index.ts";
import { RANDOM, slotsOf } from "../program.ts";
import { FORMS } from "./forms.ts";
import { WIDE_CASTS } from "./wide-casts.ts";

/** Source that is cheap to repeat. `missing` is 0 or the missing code plus one; it is absent if always 0. */
export interface Operand {
  readonly value: string;
  readonly missing?: string;
}

/** How the loop around the cell supplies what is not computed. */
export type LeafReader = (node: Expression, slot: number) => Operand;

/** A node that this many branches have each computed moves to a function, lest the source grow exponentially. */
const MOST_COPIES = 4;

const zeroSource = (type: Type): string => (isText(type) ? '""' : isWide(type) ? "0n" : "0");

export class CellWriter {
  /** How many cells of the scratch arrays `signed` and `unsigned` the statements use. */
  scratch = 0;
  private readonly slots: Map<Expression, number>;
  private readonly readLeaf: LeafReader;
  private readonly copies = new Map<Expression, number>();
  private readonly outlined = new Map<Expression, Operand>();
  private readonly functions: string[] = [];
  private statements: string[] = [];
  private known = new Map<Expression, Operand>();
  private names = 0;

  constructor(nodes: readonly Expression[], readLeaf: LeafReader) {
    this.slots = slotsOf(nodes);
    this.readLeaf = readLeaf;
  }

  source(): string {
    return [...this.functions, ...this.statements].join("\n");
  }

  write(statement: string): void {
    this.statements.push(statement);
  }

  /** Writes a statement that may fail, with `node` to blame. */
  attempt(node: Expression, statement: string): void {
    this.write(`blamed = ${this.slots.get(node)}; ${statement}`);
  }

  define(source: string): string {
    const name = `v${this.names++}`;
    this.write(`const ${name} = ${source};`);
    return name;
  }

  /** Something to assign to. V8 boxes a bigint where branches meet, so those live in a typed array. */
  variable(type: Type): string {
    if (isWide(type)) return `${type === "uint64" ? "unsigned" : "signed"}[${this.scratch++}]`;
    const name = `v${this.names++}`;
    this.write(`let ${name} = ${zeroSource(type)};`);
    return name;
  }

  /** Writes `head { body }`. What the body computes is forgotten after it, since it may not have run. */
  block(head: string, body: () => void): void {
    const outer = this.known;
    this.known = new Map(outer);
    this.write(`${head} {`);
    body();
    this.write("}");
    this.known = outer;
  }

  /** Writes a body that runs only where `node` has a value. */
  unlessNull(node: Expression, body: () => void): void {
    const { value, missing } = this.compute(node);
    this.block(missing ? `if (${missing} === 0)` : "", () => {
      this.known.set(node, { value });
      body();
    });
  }

  compute(node: Expression): Operand {
    const operand = this.known.get(node) ?? this.computeAnew(node);
    this.known.set(node, operand);
    return operand;
  }

  /** Applies a function to values, unless `missing` says that one of them is null. */
  apply(node: Call, args: readonly Operand[], missing: string | undefined): Operand {
    const source = this.callSource(node, ...args.map(({ value }) => value));
    const value = missing ? this.variable(node.type) : `v${this.names++}`;
    this.attempt(node, `${missing ? `if (${missing} === 0)` : "const"} ${value} = ${source};`);
    return { value, missing };
  }

  private callSource(node: Call, ...values: string[]): string {
    const wideCast = WIDE_CASTS.get(node.signature);
    if (wideCast) return wideCast(values[0], this.scratch++);
    const definition = definitionOf(node.signature);
    return "inline" in definition ? definition.inline(...values) : `run${this.slots.get(node)}(${values})`;
  }

  private computeAnew(node: Expression): Operand {
    if (node.kind === "constant" && isMissing(node.value)) {
      return { value: this.define(zeroSource(node.type)), missing: String(node.value.missing + 1) };
    }
    if (!("args" in node) || (node.kind === "call" && node.signature === RANDOM)) {
      const { value, missing } = this.readLeaf(node, this.slots.get(node) ?? -1);
      return { value: this.define(value), missing: missing && this.define(missing) };
    }
    const copies = this.copies.get(node) ?? 0;
    this.copies.set(node, copies + 1);
    if (copies < MOST_COPIES) return this.expand(node);
    const { value, missing } = this.outlined.get(node) ?? this.outline(node);
    return { value: this.define(value), missing: missing && this.define(missing) };
  }

  private expand(node: Call | Form): Operand {
    if (node.kind === "form") return FORMS[node.form](this, node);
    const args = node.args.map((arg) => this.compute(arg));
    const marks = args.flatMap(({ missing }) => missing ?? []);
    return this.apply(node, args, marks.length > 0 ? this.define(`(${marks.join(" | ")}) === 0 ? 0 : 1`) : undefined);
  }

  /** Moves a node to a function that remembers its result for the cell. */
  private outline(node: Call | Form): Operand {
    const { statements, known } = this;
    this.statements = [];
    this.known = new Map();
    const { value, missing } = this.expand(node);
    const name = `shared${this.slots.get(node)}`;
    this.functions.push(
      `let ${name}; const ${name}Anew = () => {`,
      ...this.statements,
      `return [${value}, ${missing}]; };`,
    );
    this.statements = statements;
    this.known = known;
    const operand = { value: `(${name} ??= ${name}Anew())[0]`, missing: missing && `${name}[1]` };
    this.outlined.set(node, operand);
    return operand;
  }
}
