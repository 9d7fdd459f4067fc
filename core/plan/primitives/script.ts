import type { ScriptCall } from "../../sandbox/sandbox.ts";
import type { Plan } from "../plan.ts";
import { type Node, needsEverything, type Primitive } from "../primitive.ts";
import { firstPositions, totalCells } from "../region.ts";

/** The rows that a user's script yields for the input's cells, however many, at positions 0, 1, 2... */
export interface ScriptNode extends Node<"script"> {
  readonly call: ScriptCall;
}

export function throughScript(input: Plan, call: ScriptCall): ScriptNode {
  const columns = call.outputs.map(({ type }) => ({ type, nullable: true }));
  return { kind: "script", rank: 1, columns, inputs: [input], call };
}

export const SCRIPT: Primitive<ScriptNode> = {
  needs: needsEverything,
  regions: (_node, _within, [input]) => firstPositions(totalCells(input)),
};
