import { evaluate, evaluateInPlace } from "../expression/evaluate.ts";
import type { Constant } from "../expression/expression.ts";
import { isInLayers } from "../expression/grid-groups.ts";
import { foldInJs, foldRowsInJs } from "../expression/js/run.ts";
import type { Grouping, KernelContext } from "../expression/kernel.ts";
import { groupsOf } from "../expression/lines.ts";
import type { StateValues } from "../expression/program.ts";
import { fitsLanes } from "../expression/wasm/compile.ts";
import { foldStretches, type MergeLanes, stretchesOf } from "../expression/wasm/fold.ts";
import { foldBricks } from "../expression/wasm/fold-bricks.ts";
import { FEWEST_CELLS } from "../expression/wasm/pass.ts";
import type { Block, Rows } from "../model/block.ts";
import type { Column, TextColumn, Values } from "../model/column.ts";
import { allocate } from "../model/columns/borrowing.ts";
import { columnOf } from "../model/columns/builder.ts";
import { borrowValues, borrowZeros, copyOf } from "../model/columns/moves.ts";
import { type FixedType, isText, type Type } from "../model/types.ts";
import { type Collector, groupsOfValues } from "./definition.ts";
import type { Reduction } from "./index.ts";
import { type Part, programsOf, type ReductionPrograms, scanProgram } from "./programs.ts";

export type { Grouping };

/** The running states of some aggregates, for a fixed number of groups. */
export class Accumulator {
  /** Per group, 1 once a cell that passed the filters, or a merged state, has reached it. */
  readonly filled: Uint8Array;
  private readonly programs: ReductionPrograms;
  private readonly context: KernelContext;
  private readonly values: StateValues[];
  private readonly collectors = new Map<Part, Collector>();

  constructor(reduction: Reduction, groups: number, context: KernelContext) {
    this.programs = programsOf(reduction);
    this.context = context;
    this.values = this.programs.start.map((start) => startValues(start, groups, context.borrow));
    this.filled = this.values[0] as Uint8Array;
    for (const part of this.programs.parts) {
      if (part.aggregate.kind === "collection") this.collectors.set(part, part.aggregate.start(groups, context));
    }
  }

  add(block: Block, grouping: Grouping): void {
    if (this.addInLanes(block, grouping)) return;
    foldInJs(this.programs.add, block, grouping, this.values, this.context.seed);
    if (this.collectors.size > 0) this.collect(block, grouping);
  }

  /** Adds the cells in order, and gives at each the results of its group so far. All aggregates must be folds. */
  scan(block: Block, grouping: Grouping): Column[] {
    return foldInJs(scanProgram(this.programs), block, grouping, this.values, this.context.seed);
  }

  /** Folds row `sources[i]` (or else row `i`) into group `targets[i]`, in order. A negative target is skipped. */
  merge(states: Rows, targets: Int32Array, sources?: Int32Array): void {
    foldRowsInJs(this.programs.merge, states, targets, sources, this.values);
    for (const [{ column }, collector] of this.collectors) {
      collector.merge(states.columns[column] as TextColumn, targets, sources);
    }
  }

  /** A row per group, with the columns of `stateTypes`. Later cells do not change it. */
  states(): Rows {
    const folded = this.programs.start
      .slice(1)
      .map(({ type }, index) => copyOf(asColumn(type, this.values[index + 1]), this.context.borrow));
    const columns = this.programs.parts.flatMap((part) => {
      const width = part.aggregate.kind === "fold" ? part.aggregate.start.length : 0;
      return this.collectors.get(part)?.states() ?? folded.splice(0, width);
    });
    return { length: this.filled.length, columns };
  }

  /** A row per group, and a column per aggregate. */
  results(): Rows {
    const { start, finish, parts } = this.programs;
    const { length } = this.filled;
    const columns = start.map(({ type }, index) => asColumn(type, this.values[index]));
    const states: Block = { kind: "sparse", coordinates: [], length, columns };
    const finished = evaluate({ filters: [], outputs: finish }, states, this.context).columns.map(
      (column) => (columns.includes(column) ? copyOf(column, this.context.borrow) : column), // states go on changing
    );
    return { length, columns: parts.flatMap((part) => this.collectors.get(part)?.results() ?? finished.splice(0, 1)) };
  }

  /** Whether blocks can go through SIMD lanes, if they are grouped suitably. */
  get takesLanes(): boolean {
    const { add, parts } = this.programs;
    const anyOrder = parts.every(({ aggregate }) => aggregate.kind === "fold" && !aggregate.ordered);
    return anyOrder && this.context.compiler === "auto" && fitsLanes(add);
  }

  private addInLanes(block: Block, grouping: Grouping): boolean {
    if (!this.takesLanes || grouping.kind === "rows" || block.length < FEWEST_CELLS) return false;
    const { add, start, mergeLanes } = this.programs;
    const merge: MergeLanes = (lanes, groups) => foldInJs(mergeLanes(), lanes, groups, this.values, 0);
    if (grouping.kind === "single") return foldStretches(add, block, new Int32Array(1), start, merge);
    const stretches = stretchesOf(grouping);
    return stretches
      ? foldStretches(add, block, stretches, start, merge)
      : foldBricks(add, block, grouping, this.values as Values[]);
  }

  private collect(block: Block, grouping: Grouping): void {
    const outputs = [...this.collectors.keys()].flatMap(({ input, others }) => [input, ...others]);
    const { keep, columns } = evaluateInPlace({ filters: this.programs.add.filters, outputs }, block, this.context);
    const wanted = keep ?? (block.kind === "dense" ? block.present : undefined);
    const isLayered =
      grouping.kind === "grid" && this.context.compiler === "auto" && isInLayers(grouping, this.filled.length);
    let groups: Int32Array | undefined;
    const unread = [...columns];
    for (const [{ others }, collector] of this.collectors) {
      const [values, ...more] = unread.splice(0, 1 + others.length);
      if (isLayered && collector.addLayers?.(values, wanted)) continue;
      groups ??= groupsOf(grouping, block.length);
      collector.add(values, groupsOfValues(groups, wanted, values.missing), more);
    }
  }
}

function startValues({ type, value }: Constant, groups: number, borrow = allocate): StateValues {
  if (isText(type)) return Array(groups).fill(value);
  return value ? borrowValues(type, groups, borrow).fill(value as never) : borrowZeros(type, groups, borrow);
}

function asColumn(type: Type, values: StateValues): Column {
  return Array.isArray(values) ? columnOf(type, values) : { type: type as FixedType, values };
}
