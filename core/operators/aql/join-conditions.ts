// Sorting the conditions of a join by the side that they read. The left side's columns are those before the `seam`.

import { type Expression, nodesOf, substitution } from "../../expression/expression.ts";

export interface Conditions {
  /** Over the left side's columns. */
  readonly left: readonly Expression[];
  /** Over the right side's columns, counted from 0. */
  readonly right: readonly Expression[];
  /** Values of one type that must be equal, each over its own side's columns. */
  readonly keys: readonly (readonly [left: Expression, right: Expression])[];
  /** Over the columns of both. */
  readonly rest: readonly Expression[];
}

export function sidesOfEquality(condition: Expression): readonly Expression[] | undefined {
  const isEquality = condition.kind === "call" && condition.signature.startsWith("=(");
  return isEquality && condition.args[0].type === condition.args[1].type ? condition.args : undefined;
}

export function sideOf(expression: Expression, seam: number): "left" | "right" | "both" | "neither" {
  const indices = nodesOf([expression]).flatMap((node) => (node.kind === "attribute" ? [node.index] : []));
  if (indices.length === 0) return "neither";
  return indices.every((index) => index < seam) ? "left" : indices.every((index) => index >= seam) ? "right" : "both";
}

export function splitConditions(conditions: readonly Expression[], seam: number): Conditions {
  const ofRight = substitution((read) => (read.kind === "attribute" ? { ...read, index: read.index - seam } : read));
  const left: Expression[] = [];
  const right: Expression[] = [];
  const rest: Expression[] = [];
  const keys: [Expression, Expression][] = [];
  for (const condition of conditions) {
    const side = sideOf(condition, seam);
    const [leftKey, rightKey] = ["left", "right"].map((wanted) =>
      sidesOfEquality(condition)?.find((value) => sideOf(value, seam) === wanted),
    );
    if (side === "right") right.push(ofRight(condition));
    else if (side !== "both") left.push(condition);
    else if (leftKey && rightKey) keys.push([leftKey, ofRight(rightKey)]);
    else rest.push(condition);
  }
  return { left, right, keys, rest };
}
