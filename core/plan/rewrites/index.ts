import { pruneInside } from "../analysis.ts";
import type { Plan } from "../plan.ts";
import { computeBuiltSideOfZip, mergeClips, pushClipBelowMap, turnFiltersIntoBoxes } from "./boxes.ts";
import { settleCoordinateFilters } from "./coordinates.ts";
import { dropIdleMap, fuseMapIntoReduce, fuseMaps } from "./fuse.ts";
import { dropNeedlessNumbering } from "./numbering.ts";
import type { Rule } from "./rule.ts";
import { searchOnlyTouchedCells } from "./sky.ts";

const RULES: readonly Rule[] = [
  fuseMaps,
  turnFiltersIntoBoxes,
  settleCoordinateFilters,
  searchOnlyTouchedCells,
  pushClipBelowMap,
  mergeClips,
  computeBuiltSideOfZip,
  fuseMapIntoReduce,
  dropIdleMap,
  dropNeedlessNumbering,
];

/** Pruning leaves maps that only pick columns, so the rules run again after it. */
export function optimise(plan: Plan): Plan {
  return applyRules(pruneInside(applyRules(plan)));
}

/** From the leaves up, until no rule applies anywhere. */
function applyRules(root: Plan): Plan {
  const settled = new Map<Plan, Plan>();
  const settle = (plan: Plan): Plan => {
    const known = settled.get(plan);
    if (known) return known;
    const node = { ...plan, inputs: plan.inputs.map(settle) };
    const rewritten = RULES.reduce<Plan | undefined>((found, rule) => found ?? rule(node), undefined);
    const result = rewritten ? settle(rewritten) : node;
    settled.set(plan, result).set(result, result);
    return result;
  };
  return settle(root);
}
