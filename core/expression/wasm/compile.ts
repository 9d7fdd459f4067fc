// Turns a program into a SIMD loop over windows: stretches of columns, copied into the module's memory.

import { fail } from "../../model/errors.ts";
import { byteWidth, type FixedType, type IntegerType, isMissing, isNumeric, isText } from "../../model/types.ts";
import { type Expression, nodesOf } from "../expression.ts";
import { type Program, slotsOf, stateNumber, type Update } from "../program.ts";
import { type Code, control, f64x2, i32, i64, i64x2, v128 } from "./binary.ts";
import { anyNull, isTrue, LANE_FORMS, type Lanes } from "./forms.ts";
import { LaneWriter, ORIGIN } from "./lanes.ts";
import { advance, type Variable } from "./locals.ts";
import { kernelMemory, LAYOUT, MOST_WINDOWS, WINDOW_BYTES } from "./memory.ts";
import { DIVISIONS, OPERATIONS } from "./operations.ts";
import { divide, SMALL, smallWhole, type Whole, wholeOf } from "./wholes.ts";

const MOST_NODES = 512;
const VECTORS_ABREAST = 2;
/** How many copies there are of a carried state. */
export const RUN_LANES = 2 * VECTORS_ABREAST;
export const constantAddress = (slot: number): number => LAYOUT.constants + 16 * slot;

export interface Variant {
  readonly withNulls: readonly number[];
  readonly masked: boolean;
  /** See `smallSlots`. */
  readonly small: readonly number[];
  /** Set if each cell of a layer has states of its own. If not, all cells of a call share some that stay in locals. */
  readonly hasLanePerGroup?: boolean;
  /** Set if a call covers one line along this axis; coordinates are then counted, and need no windows. */
  readonly lineAxis?: number;
}

export interface Window {
  /** `index` is an attribute, an axis, a state or an output, as the role requires. */
  readonly role: "values" | "missing" | "coordinates" | "present" | "state" | "output" | "outputMissing" | "keep";
  readonly index: number;
  readonly at: number;
  /** Of an element, in bytes. */
  readonly width: number;
}

export interface CompiledModule {
  /** Computes these cells of the windows, and gives 1 if one of them needs JavaScript. See `LaneWriter` for the rest. */
  readonly run: (from: number, to: number, layers: number, pitch: number, lane: number) => number;
  readonly windows: readonly Window[];
  readonly literals: BigInt64Array;
  /** Whether some values would need JavaScript. */
  readonly mayDoubt: boolean;
}

const fitting = new WeakMap<Program, boolean>();

export function fitsLanes(program: Program): boolean {
  const fits = fitting.get(program) ?? (program.nodes.length <= MOST_NODES && program.nodes.every(hasLaneForm));
  fitting.set(program, fits);
  return fits;
}

function hasLaneForm(node: Expression): boolean {
  if (isText(node.type)) return false;
  if (node.kind === "form") return node.form in LANE_FORMS;
  if (node.kind !== "call") return true;
  if (!DIVISIONS.has(node.signature)) return OPERATIONS.has(node.signature);
  const [, divisor] = node.args;
  return divisor.kind === "constant" && !isMissing(divisor.value) && isSafeDivisor(BigInt(divisor.value));
}

const isSafeDivisor = (divisor: bigint): boolean => divisor >= 1n && divisor < SMALL;

/** For a program that `fitsLanes`. Gives nothing if it needs too many windows, or outputs with missing codes. */
export function compileModule(program: Program, variant: Variant): CompiledModule | undefined {
  return new ModuleWriter(program, variant).compile();
}

type States = readonly Variable[];
/** The lanes that count, of the vector that is so many cells into a turn. */
type Live = (ahead: number) => Code;

class ModuleWriter {
  private readonly program: Program;
  private readonly variant: Variant;
  private readonly slots: Map<Expression, number>;
  private readonly writer = new LaneWriter();
  private readonly windows: Window[] = [];
  /** The local of each dimension that is counted. */
  private readonly counted = new Map<Expression, Variable>();
  private readonly known = new Map<Expression, Lanes>();
  /** The vector being written: the locals of its states, and how far it is past the cell `place` of the windows. */
  private states: States = [];
  private place: Variable = this.writer.cell;
  private ahead = 0;
  private losesCodes = false;

  constructor(program: Program, variant: Variant) {
    this.program = program;
    this.variant = variant;
    this.slots = slotsOf(program.nodes);
  }

  compile(): CompiledModule | undefined {
    const { writer } = this;
    const body = [this.startCounting(), this.loops(), v128.anyTrue(writer.doubts)];
    if (this.losesCodes || this.windows.length > MOST_WINDOWS) return undefined;
    const literals = BigInt64Array.from(writer.literals);
    return {
      run: writer.locals.compile([writer.prelude, body], kernelMemory),
      windows: this.windows,
      literals,
      mayDoubt: writer.mayDoubt,
    };
  }

  /** A counted dimension's constant is the low corner of the box. */
  private startCounting(): Code {
    const { writer } = this;
    for (const node of this.program.nodes) {
      if (node.kind !== "dimension" || this.variant.lineAxis === undefined) continue;
      const offset = i64x2.splat(i64.load32(LAYOUT.offsets + 4 * node.axis, ORIGIN));
      const lanes = node.axis === this.variant.lineAxis ? i64x2.add(offset, writer.literal(0n, 1n)) : offset;
      const variable = writer.variable();
      writer.write(variable.set(i64x2.add(this.constant(node), lanes)));
      this.counted.set(node, variable);
    }
    return writer.take();
  }

  private loops(): Code {
    const { writer } = this;
    const { hasLanePerGroup } = this.variant;
    const copies = Array.from({ length: VECTORS_ABREAST }, () => this.program.states.map(() => writer.variable()));
    const remaining = i32.sub(writer.end, writer.cell);
    const whileLeft = (cells: number, turn: Code): Code => control.while(i32.lt(i32.const(cells - 1), remaining), turn);
    const isThere = (ahead: number): Code => {
      const cells = i64x2.add(i64x2.splat(i64.fromI32(writer.cell)), writer.literal(BigInt(ahead), BigInt(ahead + 1)));
      return i64x2.lt(cells, i64x2.splat(i64.fromI32(writer.end)));
    };
    const turn = (some: readonly States[], live?: Live): Code =>
      hasLanePerGroup
        ? this.turnThroughLayers(some, live)
        : [this.vectors(some, live), advance(writer.cell, 2 * some.length)];
    const loops = () => [whileLeft(RUN_LANES, turn(copies)), whileLeft(1, turn([copies[0]], isThere))];
    return hasLanePerGroup ? loops() : this.withStates(copies, loops);
  }

  /** The states stay in locals while the same cells of every layer go by. */
  private turnThroughLayers(copies: readonly States[], live?: Live): Code {
    const { cell, layers, pitch, lane, locals } = this.writer;
    const [place, left] = locals.ints();
    this.place = place;
    const layer = () => [this.vectors(copies, live), advance(place, pitch), advance(left, -1)];
    return [
      [place.set(cell), left.set(layers)],
      this.withStates(copies, () => control.repeat(layer(), left)),
      [advance(cell, 2 * copies.length), advance(lane, 2 * copies.length)],
    ];
  }

  /** Loads each copy of the states before `use`, and stores it after. */
  private withStates(copies: readonly States[], use: () => Code): Code {
    const { writer } = this;
    const eachState = (visit: (type: FixedType, at: number, variable: Variable) => void): Code => {
      for (const [copy, variables] of copies.entries()) {
        for (const [state, type] of (this.program.states as FixedType[]).entries()) {
          visit(type, this.window("state", state, type) + 2 * copy * byteWidth(type), variables[state]);
        }
      }
      return writer.take();
    };
    return [
      eachState((type, at, variable) => writer.write(variable.set(writer.load(type, at, writer.lane)))),
      use(),
      eachState((type, at, variable) => writer.store(type, at, writer.lane, variable)),
    ];
  }

  /** Neighbouring vectors, each with the states that it feeds. */
  private vectors(ofVectors: readonly States[], live?: Live): Code {
    for (const [vector, states] of ofVectors.entries()) {
      this.states = states;
      this.ahead = 2 * vector;
      this.writer.live = live && this.writer.define(live(this.ahead));
      this.known.clear();
      this.writeVector();
    }
    return this.writer.take();
  }

  private writeVector(): void {
    const { writer, program } = this;
    if (this.variant.masked) writer.narrow(this.load("bool", "present"));
    for (const filter of program.filters) writer.narrow(isTrue(this.compute(filter)));
    if (writer.live && program.filters.length > 0 && program.states.length === 0) {
      this.store("bool", "keep", 0, writer.live);
    }
    for (const update of program.updates) this.writeUpdate(update);
    for (const [index, output] of program.outputs.entries()) {
      const { value, nulls } = this.compute(output);
      this.store(output.type as FixedType, "output", index, value);
      if (nulls) this.store("bool", "outputMissing", index, writer.live ? v128.and(nulls, writer.live) : nulls);
      if (nulls && output.kind !== "call" && this.hasCodes(output)) this.losesCodes = true;
    }
    for (const [node, variable] of this.counted) {
      if (node.kind !== "dimension" || node.axis !== this.variant.lineAxis) continue;
      writer.write(variable.set(i64x2.add(variable, writer.literal(2n))));
    }
  }

  /** Whether a null in it may have another code than 0. */
  private hasCodes(output: Expression): boolean {
    return nodesOf([output]).some((node) =>
      node.kind === "attribute"
        ? this.variant.withNulls.includes(node.index)
        : node.kind === "constant" && isMissing(node.value) && node.value.missing !== 0,
    );
  }

  private writeUpdate({ input, first, next }: Update): void {
    const { writer } = this;
    const lanes = input && this.compute(input);
    const counted = writer.liveUnless(lanes?.nulls);
    const mask = counted && writer.define(counted);
    const values = next.map((node, index) => writer.define(this.updated(first + index, node, mask)));
    for (const [index, value] of values.entries()) writer.write(this.states[first + index].set(value));
  }

  private updated(state: number, next: Expression, mask: Code | undefined): Code {
    const old = this.states[state];
    if (!mask) return this.compute(next).value;
    if (next.kind === "constant" && next.type === "bool" && next.value) return v128.or(old, mask);
    const addend = addendTo(state, next);
    if (!addend) return v128.select(this.compute(next).value, old, mask);
    // Masking the addend keeps the mask out of the chain of additions, which sets the pace.
    return (next.type === "double" ? f64x2 : i64x2).add(old, v128.and(this.compute(addend).value, mask));
  }

  private compute(node: Expression): Lanes {
    const known = this.known.get(node);
    if (known) return known;
    const { value, nulls } = this.computeAnew(node);
    const lanes = { value: this.writer.define(value), nulls: nulls && this.writer.define(nulls) };
    this.known.set(node, lanes);
    return lanes;
  }

  private computeAnew(node: Expression): Lanes {
    const { writer } = this;
    if (node.kind === "constant") {
      return { value: this.constant(node), nulls: isMissing(node.value) ? writer.literal(-1n) : undefined };
    }
    if (node.kind === "dimension") {
      const variable = this.counted.get(node);
      return { value: variable ?? this.load("int64", "coordinates", node.axis) };
    }
    if (node.kind === "attribute") {
      const state = stateNumber(node);
      if (state !== undefined) return { value: this.states[state] };
      const nulls = this.variant.withNulls.includes(node.index) ? this.load("bool", "missing", node.index) : undefined;
      return { value: this.load(node.type as FixedType, "values", node.index), nulls };
    }
    const division = node.kind === "call" && DIVISIONS.get(node.signature);
    if (division) {
      const dividend = this.whole(node.args[0]);
      const value = divide(writer, division, node.type as IntegerType, dividend, this.compute(node.args[1]).value);
      return { value, nulls: dividend.nulls };
    }
    const args = node.args.map((arg) => this.compute(arg));
    if (node.kind === "form") return required(LANE_FORMS[node.form])(writer, args);
    const nulls = anyNull(args);
    const values = args.map(({ value }) => value);
    return { value: required(OPERATIONS.get(node.signature))(writer, values, nulls), nulls };
  }

  private whole(node: Expression): Whole {
    return this.variant.small.includes(required(this.slots.get(node)))
      ? smallWhole(this.writer, node, (part) => this.compute(part))
      : wholeOf(this.writer, node.type as IntegerType, this.compute(node));
  }

  private constant(node: Expression): Code {
    return this.writer.invariant(constantAddress(required(this.slots.get(node))));
  }

  private load(type: FixedType, role: Window["role"], index = 0): Code {
    return this.writer.load(type, this.addressIn(role, index, type), this.place);
  }

  private store(type: FixedType, role: Window["role"], index: number, lanes: Code): void {
    this.writer.store(type, this.addressIn(role, index, type), this.place, lanes);
  }

  private addressIn(role: Window["role"], index: number, type: FixedType): number {
    return this.window(role, index, type) + this.ahead * byteWidth(type);
  }

  /** The address of a window, which is set aside on first use. */
  private window(role: Window["role"], index: number, type: FixedType): number {
    let window = this.windows.find((each) => each.role === role && each.index === index);
    if (!window) {
      window = { role, index, at: LAYOUT.windows + this.windows.length * WINDOW_BYTES, width: byteWidth(type) };
      this.windows.push(window);
    }
    return window.at;
  }
}

/** `x`, if `next` is the state plus `x` in a type as wide as a lane. */
function addendTo(state: number, next: Expression): Expression | undefined {
  if (next.kind !== "call" || !next.signature.startsWith("+(") || !isNumeric(next.type)) return undefined;
  const [left, right] = next.args;
  return byteWidth(next.type) === 8 && left.kind === "attribute" && stateNumber(left) === state ? right : undefined;
}

function required<T>(found: T | undefined): T {
  return found ?? fail("internal", "A program that does not fit in lanes was compiled to WebAssembly");
}
