// Most int64 values are small. Where a block is known to have no others, its kernel needs no checks for them.

import type { Block } from "../../model/block.ts";
import { isMissing } from "../../model/types.ts";
import type { Expression } from "../expression.ts";
import type { Program } from "../program.ts";
import { magnitudeOf } from "./packed.ts";
import { ARITHMETIC, SMALL } from "./wholes.ts";

/** The slots of the int64 nodes that stay below `SMALL` in every cell, as do their parts. */
export function smallSlots({ nodes }: Program, block: Block): number[] {
  const known = new Map<Expression, number>();
  const boundOf = (node: Expression): number => {
    const bound = known.get(node) ?? (node.type === "int64" ? boundFromParts(node, block, boundOf) : Infinity);
    known.set(node, bound);
    return bound;
  };
  return [...nodes.keys()].filter((slot) => boundOf(nodes[slot]) < SMALL);
}

/** At least 1, so that no product is smaller than a factor. */
function boundFromParts(node: Expression, block: Block, boundOf: (part: Expression) => number): number {
  const largest = (...values: unknown[]): number => Math.max(1, ...values.map((value) => Math.abs(Number(value))));
  if (node.kind === "constant") return isMissing(node.value) ? Infinity : largest(node.value);
  if (node.kind === "attribute") return node.index < 0 ? Infinity : magnitudeOf(block.columns[node.index]);
  if (node.kind === "dimension") {
    return block.kind === "dense" ? largest(block.box.low[node.axis], block.box.high[node.axis]) : Infinity;
  }
  const instruction = node.kind === "call" ? ARITHMETIC.get(node.signature) : undefined;
  if (!instruction) return Infinity;
  const [a, b] = node.args.map(boundOf);
  return instruction === "mul" ? a * b : a + b;
}
