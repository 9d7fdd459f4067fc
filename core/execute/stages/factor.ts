import { enclose, MAX_COORDINATE } from "../../model/box.ts";
import { partition } from "../../plan/partition.ts";
import { clip } from "../../plan/primitives/clip.ts";
import type { FactorNode } from "../../plan/primitives/factor.ts";
import { nothing } from "../../plan/primitives/literal.ts";
import { overlapping } from "../../plan/region.ts";
import { arrange, redistribute } from "../exchange/rearrange.ts";
import type { Stage } from "./stage.ts";

/** A panel may be larger than a block and is dear to compute, so each is one task, and its result is kept. */
export const factorStage: Stage<FactorNode> = async (node, within, scheduler) => {
  const panels = overlapping(node.panels, within);
  if (panels.length === 0) return nothing(node);
  const [matrix, ...others] = node.inputs;
  const input = clip(matrix, enclose(panels.map(({ sources }) => sources[0])));
  const byRows = [1n, MAX_COORDINATE].map((length) => ({ origin: 0n, length }));
  const { plan } = panels.length === 1 ? { plan: input } : await arrange(input, { grid: byRows }, scheduler);
  const targets = [...partition(panels, { limit: scheduler.blockCells(node) })];
  const batches = panels.map((panel) => [panel]);
  return redistribute({ ...node, inputs: [plan, ...others] }, targets, scheduler, batches);
};
