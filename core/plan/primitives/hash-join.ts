import { type Box, enclose } from "../../model/box.ts";
import type { ColumnType } from "../../model/schema.ts";
import { isReplicated } from "../distribution.ts";
import type { Plan } from "../plan.ts";
import { type Node, needsEverything, type Primitive, type Prune, pick } from "../primitive.ts";
import { firstPositions, overlapping, type Region, totalCells } from "../region.ts";
import type { Piece } from "./gather.ts";

/** The columns that a join reads and gives of one input. */
export interface JoinSide {
  readonly keys: readonly number[];
  readonly outputs: readonly number[];
}

interface Join<Kind extends string> extends Node<Kind> {
  readonly sides: readonly JoinSide[];
}

/**
 * A row for each two cells with equal keys, at positions 0, 1, 2... in an order that follows from the tiling.
 * A null equals nothing; NaN equals NaN. It has the outputs of the left side, then those of the right.
 */
export interface HashJoinNode extends Join<"hash-join"> {
  /** For each side, whether its cells that have no partner give a row too, with nulls for the other side. */
  readonly keeps: readonly boolean[];
  /** For each side, whether it asks to be sent whole to every task. */
  readonly replicated: readonly boolean[];
}

/** A step of a join that fits in memory: the cells of one side's box `probe` meet those of some boxes of the other side. */
export interface Meeting {
  readonly side: number;
  readonly probe: Box;
  /** Just one, unless it only gives the lonely cells. */
  readonly against: readonly Box[];
  /** A probing cell is lonely if it has no partner there. */
  readonly gives: "pairs" | "lonely" | "both";
  /** The row of each side for each row that it gives, if counting them found those dear enough to keep. */
  readonly pairs?: Piece;
}

/** What a join becomes once its rows have been counted. They are never held: a task makes those that it is asked for. */
export interface JoinedNode extends Join<"joined"> {
  readonly meetings: readonly (Meeting & Region)[];
}

export interface JoinOptions {
  /** At least one pair of columns, both of one type. */
  readonly keys: readonly (readonly [left: number, right: number])[];
  readonly keepsLeft?: boolean;
  readonly keepsRight?: boolean;
}

/** Gives all columns of `left`, then all of `right`. */
export function hashJoin(left: Plan, right: Plan, options: JoinOptions): HashJoinNode {
  const [inputs, keeps] = [
    [left, right],
    [options.keepsLeft ?? false, options.keepsRight ?? false],
  ];
  const sides = inputs.map(({ columns }, side) => ({
    keys: options.keys.map((pair) => pair[side]),
    outputs: [...columns.keys()],
  }));
  const columns = inputs.flatMap((input, side) => paddedIf(keeps[1 - side], input.columns));
  return { kind: "hash-join", rank: 1, columns, inputs, sides, keeps, replicated: inputs.map(isReplicated) };
}

export function paddedIf(isPadded: boolean, columns: readonly ColumnType[]): ColumnType[] {
  return columns.map(({ type, nullable }) => ({ type, nullable: nullable || isPadded }));
}

export function pruneJoin<N extends Plan & Join<string>>(node: N, wanted: readonly number[], prune: Prune): N {
  const seam = node.sides[0].outputs.length;
  const pruned = node.sides.map(({ keys, outputs }, side) => {
    const given = wanted.flatMap((index) => outputs[index - side * seam] ?? []);
    const read = [...new Set([...keys, ...given])].sort((a, b) => a - b);
    const placeOf = (index: number): number => read.indexOf(index);
    return { input: prune(node.inputs[side], read), side: { keys: keys.map(placeOf), outputs: given.map(placeOf) } };
  });
  const [inputs, sides] = [pruned.map(({ input }) => input), pruned.map(({ side }) => side)];
  return { ...node, columns: pick(node.columns, wanted), inputs, sides };
}

export const HASH_JOIN: Primitive<HashJoinNode> = {
  needs: needsEverything,
  regions: (_node, _within, inputs) => firstPositions(Math.max(...inputs.map(totalCells))),
  prune: pruneJoin,
};

export const JOINED: Primitive<JoinedNode> = {
  needs({ meetings, inputs }, box) {
    const wanted = overlapping(meetings, box);
    return inputs.map((_, input) => {
      const boxes = wanted.flatMap(({ side, probe, against }) => (side === input ? [probe] : against));
      return boxes.length === 0 ? undefined : enclose(boxes);
    });
  },
  regions: ({ meetings }, within) => overlapping(meetings, within),
  restrict: (node, box) => ({ ...node, meetings: overlapping(node.meetings, box) }),
  prune: pruneJoin,
};
