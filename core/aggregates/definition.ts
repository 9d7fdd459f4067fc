import type { Constant, Expression } from "../expression/expression.ts";
import type { KernelContext } from "../expression/kernel.ts";
import type { Column, TextColumn } from "../model/column.ts";
import type { Type } from "../model/types.ts";

type State = readonly Expression[];

/** An aggregate whose state is a few values, none of them null. Being expressions, its steps are compiled. */
export interface Fold {
  readonly kind: "fold";
  /** The type that the argument is cast to. Absent if any type will do as it is. */
  readonly input?: Type;
  readonly result: Type;
  /** The state of no cells. */
  readonly start: readonly Constant[];
  /** Whether `add` is given the nulls too. */
  readonly seesNulls?: boolean;
  /** Whether the order of the cells matters, beyond rounding. */
  readonly ordered?: boolean;
  add(state: State, value: Expression): State;
  merge(earlier: State, later: State): State;
  finish(state: State): Expression;
}

/** An aggregate whose state grows with its input, and travels as one binary value. */
export interface Collection {
  readonly kind: "collection";
  readonly input?: Type;
  readonly result: Type;
  /** Whether the order of the cells matters. */
  readonly ordered?: boolean;
  start(groups: number, context: KernelContext): Collector;
}

/** The states of a `Collection` for all groups. A negative group is skipped. */
export interface Collector {
  /** Only values that are not null have a group. A user's aggregate may have `others` beside them. */
  add(values: Column, groups: Int32Array, others: readonly Column[]): void;
  /** The same for whole layers, each with a cell for every group in order. If it gives false, it has not taken them. */
  addLayers?(values: Column, wanted?: Uint8Array): boolean;
  merge(states: TextColumn, groups: Int32Array, sources?: Int32Array): void;
  states(): Column;
  results(): Column;
}

export type Aggregate = Fold | Collection;

/** The aggregate for arguments of one type, if it takes that type. */
export type AggregateDefinition = (type: Type) => Aggregate | undefined;

/** `groups`, with -1 for the cells that are not wanted or are null. */
export function groupsOfValues(groups: Int32Array, wanted?: Uint8Array, missing?: Uint8Array): Int32Array {
  if (!wanted && !missing) return groups;
  const result = groups.slice();
  if (wanted) for (let i = 0; i < wanted.length; i++) result[i] |= wanted[i] - 1;
  if (missing) for (let i = 0; i < missing.length; i++) if (missing[i] !== 0) result[i] = -1;
  return result;
}
