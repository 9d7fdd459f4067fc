// Users' aggregates in JavaScript. A state is a pile: of the group's own rows, or of the records of partial states.

import { type Rows, rowsSet, takeRows } from "../model/block.ts";
import type { Column, FixedColumn, TextColumn } from "../model/column.ts";
import { columnOf } from "../model/columns/builder.ts";
import { concatColumns, take } from "../model/columns/moves.ts";
import { placed, type Span } from "../model/errors.ts";
import { groupByBucket } from "../model/sorting/ordering.ts";
import { NULL, type Type } from "../model/types.ts";
import { failTooMuchInput, inCalls, type Sandbox, type Script, type Step, sandboxIn } from "../sandbox/sandbox.ts";
import type { Collection, Collector } from "./definition.ts";
import { packRows, unpackRows } from "./packed-rows.ts";
import { Piles } from "./piles.ts";

export interface ScriptAggregate {
  readonly form: "script";
  readonly script: Script;
  readonly parameters: readonly Type[];
  readonly result: Type;
  readonly takesAll: boolean;
  readonly ordered: boolean;
}

export function scriptCollection(aggregate: ScriptAggregate, span?: Span): Collection {
  const { script, result, takesAll, ordered } = aggregate;
  const Kind = takesAll ? AllValues : PartialStates;
  return {
    kind: "collection",
    result,
    ordered,
    start: (groups, context) => new Kind(aggregate, groups, sandboxIn(context, script), span),
  };
}

abstract class ScriptCollector implements Collector {
  protected readonly aggregate: ScriptAggregate;
  protected readonly groups: number;
  protected readonly sandbox: Sandbox;
  protected piles: Piles;
  private readonly span?: Span;

  constructor(aggregate: ScriptAggregate, groups: number, sandbox: Sandbox, span?: Span) {
    this.aggregate = aggregate;
    this.groups = groups;
    this.sandbox = sandbox;
    this.piles = new Piles(groups);
    this.span = span;
  }

  abstract add(values: Column, groups: Int32Array, others: readonly Column[]): void;
  abstract merge(states: TextColumn, groups: Int32Array, sources?: Int32Array): void;
  abstract states(): Column;
  protected abstract finish(states: TextColumn, count: number): Column;

  /** A group without values gives null, and the script never hears of it. */
  results(): Column {
    const { filled, batches } = this.filledPiles();
    const results = Array.from(batches, ({ length, columns }) => this.finish(columns[0] as TextColumn, length));
    const places = new Int32Array(this.groups);
    for (let i = 0; i < filled.length; i++) places[filled[i]] = i + 1;
    return take(concatColumns([columnOf(this.aggregate.result, [NULL]), ...results]), places);
  }

  /** The groups whose piles are not empty, and those piles. */
  protected filledPiles(): { filled: Int32Array; batches: Iterable<Rows> } {
    const { offsets, bytes } = this.piles.gather();
    const isFilled = new Uint8Array(this.groups);
    for (let group = 0; group < this.groups; group++) isFilled[group] = Number(offsets[group] < offsets[group + 1]);
    const filled = rowsSet(isFilled);
    const ends = new Uint32Array(filled.length + 1);
    for (let i = 0; i < filled.length; i++) ends[i + 1] = offsets[filled[i] + 1];
    return { filled, batches: inCalls({ length: filled.length, columns: [{ type: "string", offsets: ends, bytes }] }) };
  }

  protected run(step: Step, rows: Rows, expected: number): Column {
    const { script, result } = this.aggregate;
    const type = step === "add" || step === "merge" ? "string" : result;
    try {
      return this.sandbox.run({ script, step, outputs: [{ name: "the result", type }] }, rows, expected).columns[0];
    } catch (error) {
      throw this.span ? placed(error, this.span) : error;
    }
  }
}

class AllValues extends ScriptCollector {
  add(values: Column, groups: Int32Array, others: readonly Column[]): void {
    const { rows } = groupByBucket(groups, this.groups);
    const wanted = takeRows({ length: groups.length, columns: [values, ...others] }, rows);
    this.merge(
      packRows(wanted),
      rows.map((row) => groups[row]),
    );
  }

  merge(states: TextColumn, groups: Int32Array, sources?: Int32Array): void {
    this.piles.add(states, groups, sources);
    if (this.piles.largest > this.sandbox.inputBytes) failTooMuchInput(this.aggregate.script, this.sandbox);
  }

  states(): Column {
    return this.piles.gather();
  }

  protected finish(states: TextColumn, count: number): Column {
    return this.run("all", unpackRows(states, this.aggregate.parameters), count);
  }
}

/** States are merged once this much of them has piled up, and again whenever that has doubled. */
const FEWEST_BYTES_TO_MERGE = 2 ** 22;

class PartialStates extends ScriptCollector {
  private mergeAt = FEWEST_BYTES_TO_MERGE;
  private isMerged = true;

  add(values: Column, groups: Int32Array, others: readonly Column[]): void {
    const { rows } = groupByBucket(groups, this.groups);
    const columns = [{ type: "int32", values: groups } as const, values, ...others];
    for (const { length, columns: some } of inCalls(takeRows({ length: groups.length, columns }, rows))) {
      const { owners, numbers } = runsOf((some[0] as FixedColumn).values as Int32Array);
      const numbered = { length, columns: some.with(0, { type: "int32", values: numbers }) };
      this.merge(this.run("add", numbered, owners.length) as TextColumn, owners);
    }
  }

  merge(states: TextColumn, groups: Int32Array, sources?: Int32Array): void {
    const { piles } = this;
    const wasEmpty = piles.bytes === 0;
    piles.add(states, groups, sources);
    this.isMerged = wasEmpty && groups.every((group, i) => i === 0 || group > groups[i - 1]);
    if (piles.bytes > this.mergeAt) this.mergePiles();
  }

  states(): Column {
    this.mergePiles();
    return this.piles.gather();
  }

  protected finish(states: TextColumn, length: number): Column {
    return this.run("finish", { length, columns: [states] }, length);
  }

  /** Leaves one record on each pile. */
  private mergePiles(): void {
    if (this.isMerged) return;
    const { filled, batches } = this.filledPiles();
    this.piles = new Piles(this.groups);
    let done = 0;
    for (const batch of batches) {
      this.piles.add(this.run("merge", batch, batch.length) as TextColumn, filled.subarray(done, done + batch.length));
      done += batch.length;
    }
    this.isMerged = true;
    this.mergeAt = Math.max(FEWEST_BYTES_TO_MERGE, 2 * this.piles.bytes);
  }
}

/** The group of each run of equal ones, and the number of each row's run. */
function runsOf(groups: Int32Array): { owners: Int32Array; numbers: Int32Array } {
  const [owners, numbers] = [new Int32Array(groups.length), new Int32Array(groups.length)];
  let count = 0;
  for (let i = 0; i < groups.length; i++) {
    if (i === 0 || groups[i] !== groups[i - 1]) owners[count++] = groups[i];
    numbers[i] = count - 1;
  }
  return { owners: owners.subarray(0, count), numbers };
}
