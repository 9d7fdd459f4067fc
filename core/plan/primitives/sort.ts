import type { Chunking } from "../../model/schema.ts";
import type { Plan } from "../plan.ts";
import { type Node, needsEverything, type Primitive } from "../primitive.ts";
import { firstPositions, totalCells } from "../region.ts";
import { select } from "./map.ts";

export interface ColumnOrder {
  readonly index: number;
  readonly descending: boolean;
}

/** The input's cells by `keys`, at positions 0, 1, 2... Ties stay in the input's result order, if that is given. */
export interface SortNode extends Node<"sort"> {
  readonly keys: readonly ColumnOrder[];
  readonly order?: Chunking;
  /** Set if of rows that are equal, only the first is needed. */
  readonly mayDropRepeats?: boolean;
}

export function sort(input: Plan, keys: readonly ColumnOrder[], order?: Chunking): SortNode {
  return { kind: "sort", rank: 1, columns: input.columns, inputs: [input], keys, order };
}

export const SORT: Primitive<SortNode> = {
  needs: needsEverything,
  regions: (_node, _within, [input]) => firstPositions(totalCells(input)),
  prune(node, wanted, prune) {
    const kept = [...new Set([...wanted, ...node.keys.map(({ index }) => index)])].sort((a, b) => a - b);
    const keys = node.keys.map((key) => ({ ...key, index: kept.indexOf(key.index) }));
    return select(
      { ...sort(prune(node.inputs[0], kept), keys, node.order), mayDropRepeats: node.mayDropRepeats },
      wanted.map((index) => kept.indexOf(index)),
    );
  },
};
