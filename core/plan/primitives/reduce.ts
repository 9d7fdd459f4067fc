import { type AggregateCall, aggregateResult, operandsOf, type Reduction } from "../../aggregates/index.ts";
import type { Expression } from "../../expression/expression.ts";
import { type Box, boxBetween, enclose, everywhere, intersect, type Point } from "../../model/box.ts";
import { floorDivide } from "../../model/int64.ts";
import type { Chunking } from "../../model/schema.ts";
import type { Plan } from "../plan.ts";
import { type Node, type Primitive, pick } from "../primitive.ts";
import { overlapping, type Region, regionOf, totalCells } from "../region.ts";
import { pruneToRead } from "./map.ts";

/** An axis of the result: `step` neighbours on the input's axis `from` share a coordinate. `origin` stays in place. */
export interface GroupAxis {
  readonly from: number;
  readonly origin: bigint;
  readonly step: bigint;
}

/** Aggregates over groups of positions. With no axes, the result is one cell at 0, even for an empty input. */
export interface ReduceNode extends Node<"reduce">, Reduction {
  readonly axes: readonly GroupAxis[];
  /** The input's result order, for the aggregates that depend on it. */
  readonly order?: Chunking;
  /** Set if its consumer takes each region once, so that results need not be kept. */
  readonly isReadOnce?: boolean;
}

/** A reduce whose groups fall into regions that each need a part of the input of their own. It can be pulled. */
export interface ReducedNode extends Node<"reduced">, Reduction, Pick<ReduceNode, "axes"> {
  readonly regions: readonly Region[];
}

export function reduce(
  input: Plan,
  axes: readonly GroupAxis[],
  aggregates: readonly AggregateCall[],
  { filters = [], order }: Partial<Pick<ReduceNode, "filters" | "order">> = {},
): ReduceNode {
  const columns = aggregates.map(aggregateResult);
  return { kind: "reduce", rank: Math.max(1, axes.length), columns, inputs: [input], axes, aggregates, filters, order };
}

/** One group for each coordinate on the input's axis `from`. */
export function groupBy(from: number): GroupAxis {
  return { from, origin: 0n, step: 1n };
}

export const ONLY_GROUP: Box = { low: [0n], high: [0n] };

/** The groups that the cells of `box` fall in. */
export function groupsOf(axes: readonly GroupAxis[], box: Box): Box {
  const groupAt = (point: Point): Point =>
    axes.map(({ from, origin, step }) => origin + floorDivide(point[from] - origin, step));
  return axes.length === 0 ? ONLY_GROUP : { low: groupAt(box.low), high: groupAt(box.high) };
}

/** Whether cells that differ only on the first axis can share a group, and there are other groups too. */
export function foldsLayers(axes: readonly GroupAxis[]): boolean {
  return axes.length > 0 && !axes.some(({ from, step }) => from === 0 && step === 1n);
}

/** The regions with those that lie above each other together, so that a task can take them as one stack of layers. */
export function inStacks(axes: readonly GroupAxis[], regions: readonly Region[]): readonly Region[] {
  if (!foldsLayers(axes) || regions.some(({ follows }) => follows)) return regions;
  const stacks = new Map<string, Region[]>();
  for (const region of regions) {
    const corner = region.box.low.slice(1).join();
    const stack = stacks.get(corner) ?? [];
    stacks.set(corner, stack);
    stack.push(region);
  }
  return [...stacks.values()].flat();
}

export function argumentsOf(aggregates: readonly AggregateCall[]): Expression[] {
  return aggregates.flatMap(operandsOf);
}

export function rewriteArguments<Call extends AggregateCall>(
  aggregates: readonly Call[],
  rewrite: (expression: Expression) => Expression,
): Call[] {
  return aggregates.map((call) => {
    const [argument, ...others] = operandsOf(call).map((operand) => rewrite(operand));
    return { ...call, argument, ...(call.others && { others }) };
  });
}

function membersOf({ axes, inputs }: ReduceNode | ReducedNode, box: Box): (Box | undefined)[] {
  const all = everywhere(inputs[0].rank);
  const [low, high] = [[...all.low], [...all.high]];
  for (const [axis, { from, origin, step }] of axes.entries()) {
    low[from] = origin + (box.low[axis] - origin) * step;
    high[from] = origin + (box.high[axis] - origin + 1n) * step - 1n;
  }
  const members = boxBetween(low, high);
  return [members && intersect(members, all)];
}

export const REDUCED: Primitive<ReducedNode> = {
  needs: membersOf,
  regions: ({ regions }, within) => overlapping(regions, within),
  restrict: (node, box) => ({ ...node, regions: overlapping(node.regions, box) }),
};

export const REDUCE: Primitive<ReduceNode> = {
  needs: membersOf,
  regions({ axes }, _within, [input]) {
    if (axes.length === 0) return [{ box: ONLY_GROUP, cells: 1 }];
    return input.length === 0
      ? []
      : [regionOf(groupsOf(axes, enclose(input.map(({ box }) => box))), totalCells(input))];
  },
  prune(node, wanted, prune) {
    const aggregates = pick(node.aggregates, wanted);
    const { input, rewrite } = pruneToRead(node.inputs[0], [...node.filters, ...argumentsOf(aggregates)], prune);
    const filters = node.filters.map(rewrite);
    return reduce(input, node.axes, rewriteArguments(aggregates, rewrite), { filters, order: node.order });
  },
};
