import { dimensionAt } from "../../expression/expression.ts";
import { DENSE_SHARE } from "../../model/block.ts";
import { MIN_COORDINATE, type Point, shapeOf, volume } from "../../model/box.ts";
import { gridBoxes, grownSteps } from "../../model/boxes/grid.ts";
import { int64Values } from "../../model/column.ts";
import { regionsOf } from "../../plan/analysis.ts";
import { boxAround, shareOf, workOf } from "../../plan/batches.ts";
import { partition, splitLarge } from "../../plan/partition.ts";
import type { Plan } from "../../plan/plan.ts";
import { clip } from "../../plan/primitives/clip.ts";
import type { Piece } from "../../plan/primitives/gather.ts";
import { nothing } from "../../plan/primitives/literal.ts";
import { map } from "../../plan/primitives/map.ts";
import { type KnownLines, PREFIX, type PrefixNode, type Stretch } from "../../plan/primitives/prefix.ts";
import { type Region, totalCells } from "../../plan/region.ts";
import { bandsOf, crossSection, squaredUp, standApart, stretchesOf, type Tower, towersOf } from "../../plan/towers.ts";
import type { Order } from "../dispatcher.ts";
import { cellsOf } from "../exchange/buckets.ts";
import { redistribute } from "../exchange/rearrange.ts";
import { sample } from "../exchange/sample.ts";
import { canAffordBox } from "../kernels/aggregation/groups.ts";
import type { Scheduler } from "../scheduler.ts";
import type { Stage } from "./stage.ts";

/** Tasks total each stretch. Whoever pulls a stretch starts from the totals of those before it. */
export const prefixStage: Stage<PrefixNode> = async (node, within, scheduler) => {
  const { axis } = node;
  const { plan, towers } = await inTowers(clip(node.inputs[0], PREFIX.needs(node, within)[0]), axis, scheduler);
  const steps = towers.flat();
  const limit = scheduler.blockCells(plan);
  const room = steps.map(({ box }) => volume(box));
  const isDense =
    room.every((positions) => DENSE_SHARE * positions <= limit) &&
    DENSE_SHARE * room.reduce((total, positions) => total + positions, 0) <= totalCells(steps);
  const cut = towers.flatMap((tower) => cutTower(plan, tower, axis, limit));
  const pyramids = await totalsOf(plan, cut, { ...node, isDense }, scheduler);
  const stretches = cut.flatMap((tower, index) =>
    tower.map((steps, place): Stretch => {
      return { box: boxAround(steps), cells: totalCells(steps), steps, carry: carryAt(pyramids[index], place) };
    }),
  );
  return { ...node, kind: "carried", inputs: [plan], stretches, isDense };
};

/** Totals would read most of the input twice, so bands may read this much more than their cells. */
const TOLERABLE_REREADING = 1.75;

/** Towers as their stretches. Where bands of lines are cheap to read, a task walks a whole band, and needs no totals. */
function cutTower(plan: Plan, tower: Tower, axis: number, limit: number): Tower[][] {
  const bands = bandsOf(tower, axis, limit);
  const isCheap = bands.length > 0 && workOf(plan, bands.flat()) <= TOLERABLE_REREADING * workOf(plan, tower);
  return isCheap ? bands.map((band) => [band]) : [stretchesOf(tower, axis)];
}

/** For more blocks, weighing each against the tiles that it crosses would take the planner too long. */
const MOST_PULLED = 4096;

/** The plan's regions as towers that stand apart, if need be after an exchange. */
async function inTowers(input: Plan, axis: number, scheduler: Scheduler): Promise<{ plan: Plan; towers: Tower[] }> {
  const limit = scheduler.blockCells(input);
  const regions = [...splitLarge(regionsOf(input), limit)];
  if (regions.length > 0 && totalCells(regions) <= limit) {
    return { plan: input, towers: [[{ box: boxAround(regions), cells: totalCells(regions) }]] };
  }
  const towers = towersOf(squaredUp(regions, axis), axis);
  const hasFewLines = (tower: Tower): boolean =>
    tower.length === 1 || canAffordBox(crossSection(tower[0].box, axis), totalCells(tower) / tower.length);
  if (towers.every(hasFewLines) && standApart(towers, axis)) return { plan: input, towers };
  const lines = denseLines(regions, axis, limit);
  if (lines && workOf(input, lines) <= TOLERABLE_REREADING * workOf(input, regions)) {
    return { plan: input, towers: lines.map((block) => [block]) };
  }
  const plan = await redistribute(input, await wholeLines(input, axis, scheduler), scheduler);
  return { plan, towers: towersOf(regionsOf(plan), axis) };
}

/** Blocks of whole lines, if the regions fill their box. */
function denseLines(regions: readonly Region[], axis: number, limit: number): Region[] | undefined {
  const box = boxAround(regions);
  const shape = shapeOf(box);
  if (2 * totalCells(regions) < volume(box) || shape[axis] > limit || volume(box) > MOST_PULLED * limit)
    return undefined;
  const sides = grownSteps(Array(shape.length).fill(1).with(axis, shape[axis]), shape, limit);
  return gridBoxes(box, box, sides).map((part) => ({ box: part, cells: volume(part) }));
}

/** Regions that fill all space. Each holds whole lines, or a part of one line that is too long. */
async function wholeLines(input: Plan, axis: number, scheduler: Scheduler): Promise<Region[]> {
  const axes = [...Array(input.rank).keys()];
  const limit = Math.ceil(0.75 * scheduler.blockCells(input));
  const batches = [...scheduler.batches(input)];
  const wanted = { indices: axes, bucketCells: limit };
  const { step, rows } = await sample(map(input, axes.map(dimensionAt)), batches, wanted, scheduler);
  const at = (point: Point, cells: number): Region => ({ box: { low: point, high: point }, cells });
  const points = rows.flatMap((some) =>
    Array.from({ length: some?.length ?? 0 }, (_, row) => some?.columns.map((own) => int64Values(own)[row]) ?? []),
  );
  // Empty neighbours make sure that a line is cut free of all others before it is cut in two.
  const neighbours = (point: Point): Region[] =>
    axes.flatMap((other) => (other === axis ? [] : [-1n, 1n].map((by) => at(point.with(other, point[other] + by), 0))));
  const regions = points.flatMap((point) => [at(point, step), ...neighbours(point)]);
  const grid = axes.map((other) => ({ origin: MIN_COORDINATE, length: other === axis ? 2n ** 63n : 1n }));
  return Array.from(partition(regions, { limit, repeats: true, grid }), ({ cover, cells }) => ({ box: cover, cells }));
}

/** Level 0 has the total of each stretch of a tower, and each further level that of `FAN_IN` entries below it. */
type Pyramid = (readonly Piece[])[][];

const FAN_IN = 16;

async function totalsOf(
  plan: Plan,
  towers: readonly (readonly Tower[])[],
  { axis, aggregates, isDense }: KnownLines,
  scheduler: Scheduler,
): Promise<Pyramid[]> {
  const orderFor = (tower: readonly Tower[], steps: Tower, carry: readonly Piece[]): Order<"total"> => {
    const share = steps.length > 0 ? shareOf(plan, steps) : { plan: nothing(plan), boxes: [] };
    const input = { ...share, axis, aggregates, isDense, carry, lines: tower[0][0].box };
    return { input, work: workOf(plan, steps) + cellsOf(carry) };
  };
  const pyramids = towers.map((): Pyramid => []);
  let orders = towers.map((tower) => tower.slice(0, -1).map((steps) => orderFor(tower, steps, [])));
  while (orders.some(({ length }) => length > 0)) {
    const replies = await scheduler.tasks.all("total", orders.flat());
    orders = towers.map((tower, index) => {
      const level = replies.splice(0, orders[index].length);
      pyramids[index].push(level);
      return Array.from({ length: Math.floor(level.length / FAN_IN) }, (_, group) =>
        orderFor(tower, [], level.slice(group * FAN_IN, (group + 1) * FAN_IN).flat()),
      );
    });
  }
  return pyramids;
}

/** The fewest totals that cover the first `count` stretches, in order. */
function carryAt(pyramid: Pyramid, count: number): Piece[] {
  const parts = pyramid.map((level, height) => {
    const end = Math.floor(count / FAN_IN ** height);
    return level.slice(end - (end % FAN_IN), end).flat();
  });
  return parts.reverse().flat();
}
