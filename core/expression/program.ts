// What both compilers take. Compiled code knows a node only by its place in `nodes`, and finds the node's constant
// or column in the slot of that number, so programs of one shape share their code and no user text becomes source.

import type { Rows } from "../model/block.ts";
import type { Column, Values } from "../model/column.ts";
import { LruCache } from "../model/lru-cache.ts";
import { isMissing, type Type } from "../model/types.ts";
import { type AttributeReference, type Expression, nodesOf } from "./expression.ts";
import type { Pipeline } from "./kernel.ts";
import { checkNodeCount } from "./size.ts";

/** New values for the states from `first` on, all computed from the old ones. They are never null. */
export interface Update {
  /** Where this is null, the states stay as they are. */
  readonly input?: Expression;
  readonly first: number;
  readonly next: readonly Expression[];
}

/** For each cell that passes the filters: write the outputs, and update the states of the cell's group. */
export interface Steps extends Pipeline {
  readonly states: readonly Type[];
  readonly updates: readonly Update[];
}

export interface Program extends Steps {
  readonly nodes: readonly Expression[];
  /** Everything about the steps but their constants and spans. */
  readonly shape: string;
}

/** Outputs at every position of a block, arbitrary where the cell is empty or was dropped. */
export interface Computed {
  /** 1 for the filled cells that passed. Absent if there are no filters. */
  readonly keep?: Uint8Array;
  readonly columns: readonly Column[];
}

/** One state of every group. */
export type StateValues = Values | string[];

export const RANDOM = "random()";

/** States are read like attributes, at negative indices. */
export function stateAt(type: Type, state: number): AttributeReference {
  return { kind: "attribute", type, nullable: false, index: -1 - state };
}

export function stateNumber({ index }: AttributeReference): number | undefined {
  return index < 0 ? -1 - index : undefined;
}

export function programOf({ filters = [], outputs = [], states = [], updates = [] }: Partial<Steps>): Program {
  const updated = updates.flatMap(({ input, next }) => (input ? [input, ...next] : next));
  const nodes = nodesOf([...filters, ...outputs, ...updated]);
  checkNodeCount(nodes);
  const slots = slotsOf(nodes);
  const list = (expressions: readonly Expression[]) => expressions.map((node) => slots.get(node)).join();
  const shape = [
    ...nodes.map((node) => `${node.type} ${labelOf(node)} ${"args" in node ? list(node.args) : ""}`),
    `filters ${list(filters)} outputs ${list(outputs)} states ${states}`,
    ...updates.map(({ input, first, next }) => `${first} ${input && slots.get(input)} ${list(next)}`),
  ].join(";");
  return { filters, outputs, states, updates, nodes, shape };
}

export function slotsOf(nodes: readonly Expression[]): Map<Expression, number> {
  return new Map(nodes.map((node, slot) => [node, slot]));
}

function labelOf(node: Expression): string {
  switch (node.kind) {
    case "constant":
      if (isMissing(node.value)) return `?${node.value.missing}`;
      return node.type === "bool" ? String(Boolean(node.value)) : "constant";
    case "attribute":
      return `@${node.index}`;
    case "dimension":
      return `#${node.axis}`;
    case "call":
      return node.signature;
    case "form":
      return node.form;
  }
}

/** The attributes that the program reads and that have nulls in `rows`; the others need no check. */
export function attributesWithNulls({ nodes }: Program, { columns }: Rows): number[] {
  return nodes.flatMap((node) => (node.kind === "attribute" && columns[node.index]?.missing ? [node.index] : []));
}

export function axesRead({ nodes }: Program, rank: number): number[] {
  if (nodes.some((node) => node.kind === "call" && node.signature === RANDOM)) return [...Array(rank).keys()];
  return [...new Set(nodes.flatMap((node) => (node.kind === "dimension" ? [node.axis] : [])))];
}

const CACHED_KERNELS = 256;

/** Compiled code by shape and variant. The least recently used goes first. */
export class KernelCache<Kernel> {
  private readonly kernels = new LruCache<{ kernel: Kernel }>(CACHED_KERNELS);

  get(program: Program, variant: object, compile: () => Kernel): Kernel {
    const key = program.shape + JSON.stringify(variant);
    const known = this.kernels.get(key);
    if (known) return known.kernel;
    const kernel = compile();
    this.kernels.set(key, { kernel }, 1);
    return kernel;
  }
}
