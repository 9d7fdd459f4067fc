// Questions about a whole plan, answered by asking each of its primitives.

import { type Box, everywhere } from "../model/box.ts";
import { byteWidth, isText } from "../model/types.ts";
import { type Plan, primitiveOf } from "./plan.ts";
import { nothing } from "./primitives/literal.ts";
import { select } from "./primitives/map.ts";
import { clipRegions, type Region } from "./region.ts";
import { REGION_BYTES } from "./sizes.ts";

/** Disjoint boxes that hold all of the plan's cells inside `within`, cut the way its sources are. */
export function regionsOf(plan: Plan, within: Box = everywhere(plan.rank)): Region[] {
  const primitive = primitiveOf(plan);
  const inputs = primitive.needs(plan, within).map((box, index) => (box ? regionsOf(plan.inputs[index], box) : []));
  return clipRegions(primitive.regions(plan, within, inputs), within);
}

/** The most cells that any one source must decode or make for the plan to give `box`. */
export function costOf(plan: Plan, box: Box): number {
  const primitive = primitiveOf(plan);
  const inputs = primitive.needs(plan, box).map((needed, index) => (needed ? costOf(plan.inputs[index], needed) : 0));
  return Math.max(primitive.cost?.(plan, box) ?? 0, ...inputs);
}

/** The same plan inside `box`, without the tiles and pieces that only matter outside it. */
export function restrict(plan: Plan, box: Box): Plan {
  const primitive = primitiveOf(plan);
  const needs = primitive.needs(plan, box);
  const inputs = plan.inputs.map((input, index) => {
    const needed = needs[index];
    return needed ? restrict(input, needed) : nothing(input);
  });
  return { ...(primitive.restrict?.(plan, box) ?? plan), inputs };
}

/** A plan for just the columns at `wanted`, which are distinct and rising. It reads and computes no others. */
export function prune(plan: Plan, wanted: readonly number[]): Plan {
  const pruned = primitiveOf(plan).prune?.(plan, wanted, prune);
  if (pruned) return pruned;
  const whole = { ...plan, inputs: plan.inputs.map(pruneInside) };
  return wanted.length === plan.columns.length ? whole : select(whole, wanted);
}

/** All of the plan's columns, computed from no more than they need. */
export function pruneInside(plan: Plan): Plan {
  return prune(plan, [...plan.columns.keys()]);
}

const TYPICAL_TEXT_BYTES = 32;

/** A task asks at each read, and the answer takes a look at every tile. */
const knownCellBytes = new WeakMap<Plan, number>();

/** The size of a cell where the plan is widest. */
export function cellBytesOf(plan: Plan): number {
  const known = knownCellBytes.get(plan);
  if (known !== undefined) return known;
  const declared = plan.columns.reduce(
    (sum, { type }) => sum + (isText(type) ? TYPICAL_TEXT_BYTES : byteWidth(type)),
    0,
  );
  const bytes = Math.max(declared, primitiveOf(plan).cellBytes?.(plan) ?? 0, ...plan.inputs.map(cellBytesOf));
  knownCellBytes.set(plan, bytes);
  return bytes;
}

/** How many cells of the plan make a block of a comfortable size. */
export function blockCellsOf(plan: Plan, most: number): number {
  return Math.max(1, Math.min(most, Math.floor(REGION_BYTES / cellBytesOf(plan))));
}
