import { MAX_COORDINATE, MIN_COORDINATE, withRange } from "../../model/box.ts";
import { maxOf, minOf } from "../../model/int64.ts";
import { prune, regionsOf, restrict } from "../../plan/analysis.ts";
import { workOf } from "../../plan/batches.ts";
import type { Plan } from "../../plan/plan.ts";
import { clip } from "../../plan/primitives/clip.ts";
import { DENSE_PRODUCT, type DenseProductNode } from "../../plan/primitives/dense-product.ts";
import { combineLayers, onlyLayer } from "../../plan/primitives/layers.ts";
import {
  factorsOf,
  SPARSE_PRODUCT,
  type SparseProductNode,
  type Strip,
  type StripsNode,
} from "../../plan/primitives/sparse-product.ts";
import { overlapping, type Region, totalCells } from "../../plan/region.ts";
import { arrange } from "../exchange/rearrange.ts";
import type { Pairing } from "../jobs/count-terms.ts";
import type { Scheduler } from "../scheduler.ts";
import { reduceStage } from "./aggregation/reduce.ts";
import type { Stage } from "./stage.ts";

/** Each factor is read many times over, so it must be cheap to pull in panels. */
export const denseProductStage: Stage<DenseProductNode> = async (node, within, scheduler) => {
  const needs = DENSE_PRODUCT.needs(node, within);
  const [rows, columns] = node.sides;
  const inner = BigInt(Math.ceil(scheduler.blockCells(node) / Number(maxOf(rows, columns))));
  const inputs: Plan[] = [];
  for (const [index, sides] of [[rows, inner], [inner, columns], node.sides].entries()) {
    const grid = sides.map((length) => ({ origin: 0n, length }));
    inputs.push((await arrange(clip(node.inputs[index], needs[index]), { grid }, scheduler)).plan);
  }
  return { ...node, inputs };
};

/**
 * Cuts the factors into blocks that each meet few of the other's, and counts the terms of each pair. Metadata could
 * not size the result: a full column times a full row fills it.
 */
export const sparseProductStage: Stage<SparseProductNode> = async (node, within, scheduler) => {
  const { semiring, columns } = node;
  const limit = scheduler.blockCells(node);
  const whole = SPARSE_PRODUCT.needs(node, within).map((box, side) => clip(node.inputs[side], box));
  const hasSmall = whole.some((factor) => totalCells(regionsOf(factor)) <= limit);
  const [left, right] = [
    await cutFactor(whole[0], hasSmall ? undefined : 1, scheduler),
    await cutFactor(whole[1], hasSmall ? undefined : 0, scheduler),
  ];
  const inputs = [left.plan, right.plan];
  const positions = inputs.map((factor) => prune(factor, []));
  const orders = pairUp(left.blocks, right.blocks).map((pairing) => {
    const boxes = factorsOf(pairing.box, pairing.inner);
    const factors = positions.map((factor, side) => restrict(factor, boxes[side]));
    const work = Math.max(...factors.map((factor, side) => workOf(factor, [{ box: boxes[side], cells: 1 }])));
    return { input: { ...pairing, factors, limit }, work };
  });
  const layers = await scheduler.tasks.all("terms", orders);
  const all = layers.flat();
  const isFlat = all.every(({ box }) => overlapping(all, box).length === 1);
  const strips = layers.flatMap((layer, index) => layer.map((strip) => inLayer(strip, BigInt(isFlat ? 0 : index))));
  const product: StripsNode = { kind: "strips", rank: 3, columns, inputs, semiring, strips };
  return isFlat ? onlyLayer(product) : reduceStage(combineLayers(product, semiring), within, scheduler);
};

/** Blocks that are slices across the `inner` axis. Without one, the other factor is a single block, and any will do. */
async function cutFactor(
  factor: Plan,
  inner: number | undefined,
  scheduler: Scheduler,
): Promise<{ plan: Plan; blocks: Region[] }> {
  const lengthOn = (axis: number): bigint => (axis === inner ? 1n : MAX_COORDINATE - MIN_COORDINATE + 1n);
  const grid = [0, 1].map((axis) => ({ origin: MIN_COORDINATE, length: lengthOn(axis) }));
  const { plan, batches } = await arrange(factor, inner === undefined ? {} : { grid }, scheduler);
  return { plan, blocks: [...batches].flat() };
}

function pairUp(lefts: readonly Region[], rights: readonly Region[]): Pairing[] {
  return lefts.flatMap(({ box: left }) => {
    const band = { low: [left.low[1], MIN_COORDINATE], high: [left.high[1], MAX_COORDINATE] };
    return overlapping(rights, band).map(({ box: right }) => ({
      box: withRange(left, 1, right.low[1], right.high[1]),
      inner: [maxOf(left.low[1], right.low[0]), minOf(left.high[1], right.high[0])] as const,
    }));
  });
}

function inLayer(strip: Strip, layer: bigint): Strip {
  return { ...strip, box: { low: [layer, ...strip.box.low], high: [layer, ...strip.box.high] } };
}
