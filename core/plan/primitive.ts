import { type Box, everywhere } from "../model/box.ts";
import type { ColumnType } from "../model/schema.ts";
import type { Plan } from "./plan.ts";
import type { Region } from "./region.ts";

/** What every node of a plan has. Nodes are plain data, and know nothing of names or chunk lengths. */
export interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly rank: number;
  readonly columns: readonly ColumnType[];
  readonly inputs: readonly Plan[];
}

/** A plan that gives just the columns at `wanted`, which are distinct and rising. */
export type Prune = (plan: Plan, wanted: readonly number[]) => Plan;

/** What the planner knows about one kind of node. Its kernel or stage, in `execute/`, does the work. */
export interface Primitive<N> {
  /** The part of each input that the cells in `box` depend on, or nothing for an input that has no say. */
  needs(node: N, box: Box): readonly (Box | undefined)[];
  /**
   * Disjoint boxes that hold all cells inside `within`, given the same for what `needs` asks of each input.
   * The caller cuts them to `within`. A barrier can only guess, and its guess serves only to size the query.
   */
  regions(node: N, within: Box, inputs: readonly (readonly Region[])[]): readonly Region[];
  /** How many cells the node itself must decode or make to give `box`. Pages of a tile count whole. */
  cost?(node: N, box: Box): number;
  /** Measured bytes per cell, where the types alone would mislead. */
  cellBytes?(node: N): number;
  /** Drops what `box` does not need, to keep a task small. */
  restrict?(node: N, box: Box): N;
  /** Left out, the node computes all of its columns from all of its inputs' columns. */
  prune?(node: N, wanted: readonly number[], prune: Prune): Plan;
}

export const INT64: ColumnType = { type: "int64", nullable: false };

export const needsSameBox = (node: Node<string>, box: Box): Box[] => node.inputs.map(() => box);
export const needsEverything = (node: Node<string>): Box[] => node.inputs.map(({ rank }) => everywhere(rank));

export function pick<T>(items: readonly T[], wanted: readonly number[]): T[] {
  return wanted.map((index) => items[index]);
}

/** For nodes that move cells and leave their columns alone. */
export function pruneThrough<N extends Plan>(node: N, wanted: readonly number[], prune: Prune): N {
  return { ...node, columns: pick(node.columns, wanted), inputs: node.inputs.map((input) => prune(input, wanted)) };
}

/** For nodes whose columns are those of the first input, then those of the second. */
export function pruneSideBySide<N extends Plan>(node: N, wanted: readonly number[], prune: Prune): N {
  const [left, right] = node.inputs;
  const seam = left.columns.length;
  const ofLeft = wanted.filter((index) => index < seam);
  const ofRight = wanted.slice(ofLeft.length).map((index) => index - seam);
  return { ...node, columns: pick(node.columns, wanted), inputs: [prune(left, ofLeft), prune(right, ofRight)] };
}
