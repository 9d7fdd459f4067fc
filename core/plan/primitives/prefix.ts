import { type AggregateCall, aggregateResult } from "../../aggregates/index.ts";
import { type Box, enclose, intersect, MIN_COORDINATE, withRange } from "../../model/box.ts";
import type { Plan } from "../plan.ts";
import { type Node, type Primitive, pick } from "../primitive.ts";
import { overlapping, type Region } from "../region.ts";
import type { Piece } from "./gather.ts";
import { pruneToRead } from "./map.ts";
import { argumentsOf, type GroupAxis, groupBy, rewriteArguments } from "./reduce.ts";

/** A line is the cells that differ only on `axis`. The aggregates are folds. */
export interface AlongLines {
  readonly axis: number;
  readonly aggregates: readonly AggregateCall[];
}

export interface KnownLines extends AlongLines {
  /** Whether each step is small and full enough to be handled as a dense block. */
  readonly isDense: boolean;
}

/** At each filled cell, aggregates over its line, from the start up to that cell. */
export interface PrefixNode extends Node<"prefix">, AlongLines {}

/** A part of some lines that a task walks through, step by step. */
export interface Stretch extends Region {
  /** In order along the axis. Each spans all of the lines. */
  readonly steps: readonly Region[];
  /** States that, merged in order, stand for all that the lines hold before the stretch. */
  readonly carry: readonly Piece[];
}

/** What a `prefix` becomes once the states that enter each stretch are known. */
export interface CarriedNode extends Node<"carried">, KnownLines {
  readonly stretches: readonly Stretch[];
}

export function prefix(input: Plan, axis: number, aggregates: readonly AggregateCall[]): PrefixNode {
  const columns = aggregates.map(aggregateResult);
  return { kind: "prefix", rank: input.rank, columns, inputs: [input], axis, aggregates };
}

/** One group for each line. */
export function lineAxes(rank: number, axis: number): GroupAxis[] {
  return [...Array(rank).keys()].filter((other) => other !== axis).map(groupBy);
}

/** `box`, reaching back to `start` on `axis`. */
export function backTo(box: Box, axis: number, start: bigint): Box {
  return withRange(box, axis, start, box.high[axis]);
}

export const PREFIX: Primitive<PrefixNode> = {
  needs: ({ axis }, box) => [backTo(box, axis, MIN_COORDINATE)],
  regions: (_node, _within, [input]) => input,
  prune(node, wanted, prune) {
    const aggregates = pick(node.aggregates, wanted);
    const { input, rewrite } = pruneToRead(node.inputs[0], argumentsOf(aggregates), prune);
    return aggregates.length === 0 ? input : prefix(input, node.axis, rewriteArguments(aggregates, rewrite));
  },
};

export const CARRIED: Primitive<CarriedNode> = {
  needs({ axis, stretches }, box) {
    const parts = overlapping(stretches, box).map((stretch) =>
      backTo(intersect(stretch.box, box) ?? box, axis, stretch.box.low[axis]),
    );
    return [parts.length === 0 ? undefined : enclose(parts)];
  },
  regions: ({ stretches }, within) =>
    overlapping(stretches, within).flatMap(({ steps }) =>
      overlapping(steps, within).map((step, index) => ({ ...step, follows: index > 0 })),
    ),
  restrict: (node, box) => ({ ...node, stretches: overlapping(node.stretches, box) }),
};
