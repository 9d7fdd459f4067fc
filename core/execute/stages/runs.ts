import { concatRows } from "../../model/block.ts";
import { runStarts } from "../../model/sorting/ordering.ts";
import { prune } from "../../plan/analysis.ts";
import type { Ends, RunsNode } from "../../plan/primitives/runs.ts";
import type { RunEdges } from "../jobs/run-edges.ts";
import type { Stage } from "./stage.ts";

/** Tasks report the runs at the edges of each region, and the planner joins those that meet. */
export const runsStage: Stage<RunsNode> = async (node, _within, scheduler) => {
  const { widths } = node;
  const [input] = node.inputs;
  const batches = [...scheduler.batches(input)];
  const keys = prune(input, [...Array(Math.max(...widths)).keys()]);
  const orders = scheduler.orders(keys, batches, () => ({ widths }));
  const replies = (await scheduler.tasks.all("edges", orders)).flat();
  const filled = batches.flat().flatMap(({ box }, index) => (replies[index] ? [{ box, ...replies[index] }] : []));
  filled.sort((a, b) => Number(a.box.low[0] - b.box.low[0]));
  const beyond = widths.map((width, index) => (filled.length === 0 ? [] : stitch(filled, width, index)));
  const segments = filled.map(({ box, cells }, place) => ({ box, cells, beyond: beyond.map((own) => own[place]) }));
  return { ...node, kind: "stitched", segments };
};

/** For each region, how many cells its first and last runs have outside it. */
function stitch(regions: readonly RunEdges[], width: number, index: number): Ends[] {
  const edges = concatRows(regions.map(({ rows }) => rows));
  const starts = new Set(runStarts(edges.columns.slice(0, width), edges.length));
  const goesOnInto = (place: number): boolean => !starts.has(2 * place);
  const beyond = regions.map(() => ({ first: 0, last: 0 }));
  /** The cells of the run at one end of a region, in it and on the far side of it. */
  const reach = (place: number, near: keyof Ends, far: keyof Ends): number => {
    const { cells, lengths } = regions[place];
    return lengths[index][near] + (lengths[index][near] === cells ? beyond[place][far] : 0);
  };
  for (let place = 1; place < regions.length; place++) {
    if (goesOnInto(place)) beyond[place].first = reach(place - 1, "last", "first");
  }
  for (let place = regions.length - 1; place > 0; place--) {
    if (goesOnInto(place)) beyond[place - 1].last = reach(place, "first", "last");
  }
  return beyond;
}
