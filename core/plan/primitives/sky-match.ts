import type { ColumnType } from "../../model/schema.ts";
import { RADIANS } from "../../model/sky/angles.ts";
import type { Wish } from "../../model/sky/neighbours.ts";
import type { Plan } from "../plan.ts";
import { type Node, needsEverything, type Primitive } from "../primitive.ts";
import { firstPositions, totalCells } from "../region.ts";
import { type JoinSide, paddedIf, pruneJoin } from "./hash-join.ts";

const MEASURES = { distance: "double", rank: "int64" } as const;
export type Measure = keyof typeof MEASURES;

export interface Matching extends Wish {
  /** The keys are the two doubles of a position. */
  readonly sides: readonly JoinSide[];
  /** Whether a left row without a partner gives a row too, with nulls for the rest. */
  readonly keepsLeft: boolean;
  readonly measures: readonly Measure[];
}

/**
 * For two inputs with the coordinates of a sky catalog, a row for each left row and each of its nearest right rows, at
 * positions 0, 1, 2... They follow the left rows, then the distance, then the right rows. They have the outputs of
 * both sides, then the measures.
 */
export interface SkyMatchNode extends Node<"sky-match">, Matching {}

export function skyMatch(inputs: readonly Plan[], given: Omit<Matching, "measures">): SkyMatchNode {
  const [left, right] = inputs.map(({ columns }, side) => given.sides[side].outputs.map((index) => columns[index]));
  const measured = Object.values(MEASURES).map((type): ColumnType => ({ type, nullable: false }));
  const columns = [...left, ...paddedIf(given.keepsLeft, [...right, ...measured])];
  return { ...given, kind: "sky-match", rank: 1, columns, inputs, measures: ["distance", "rank"] };
}

/** How many rows a left row gives, if `rightRows` are spread over the whole sky; at least one. */
export function rowsPerLeftRow({ radius, nearest }: Wish, rightRows: number): number {
  return Math.max(1, Math.min(nearest, rightRows * Math.sin((radius * RADIANS) / 2) ** 2));
}

export const SKY_MATCH: Primitive<SkyMatchNode> = {
  needs: needsEverything,
  regions: (node, _within, [left, right]) => firstPositions(totalCells(left) * rowsPerLeftRow(node, totalCells(right))),
  prune(node, wanted, prune) {
    const first = node.columns.length - node.measures.length;
    const measures = node.measures.filter((_, index) => wanted.includes(first + index));
    return { ...pruneJoin(node, wanted, prune), measures };
  },
};
