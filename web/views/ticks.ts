import { scaleLinear, scaleUtc } from "d3-scale";
import { type Axis, labelOfStep, numberOfStep } from "../data/axis.ts";
import { decimal, shortened, time } from "../data/format.ts";
import type { Range } from "../data/grid.ts";

export interface Tick {
  /** In the unit of whatever the ticks were asked for. */
  readonly at: number;
  readonly label: string;
}

const LONGEST_LABEL = 19;
const NEEDLESS_ENDINGS = ["-01-01 00:00:00", "-01 00:00:00", " 00:00:00", ":00"];

export function valueTicks(range: Range, count: number): Tick[] {
  const ticks = scaleLinear(range, [0, 1]).ticks(Math.max(2, count));
  const isLarge = ticks.some((at) => Math.abs(at) >= 1e7);
  return ticks.map((at) => ({
    at,
    label: isLarge && at !== 0 ? Number(at.toPrecision(12)).toExponential() : decimal(at, 12),
  }));
}

/** For the steps from `from` to `to`, where step `n` reaches from `n` to `n + 1`. */
export function axisTicks(axis: Axis, [from, to]: Range, count: number): Tick[] {
  const first = Math.max(0, Math.floor(from));
  const last = Math.min(axis.length, Math.ceil(to)) - 1;
  const round = last - first > count ? roundTicks(axis, first, last, count) : undefined;
  // Round values may be more than were asked for.
  const fewer = round && round.length > 1.3 * count ? roundTicks(axis, first, last, 0.6 * count) : round;
  return (fewer ?? stepTicks(axis, first, last, count)).filter(({ at }) => at >= from && at <= to);
}

/** At round values, if the values are about evenly spaced. */
function roundTicks(axis: Axis, first: number, last: number, count: number): Tick[] | undefined {
  const ends = [first, last].map((step) => numberOfStep(axis, step));
  const toStep = scaleLinear(ends, [first, last]);
  const probes = [0.25, 0.5, 0.75].map((share) => Math.round(first + share * (last - first)));
  const isEven = probes.every((step) => Math.abs(toStep(numberOfStep(axis, step)) - step) < 0.25);
  if (!isEven || ends.some((end) => Math.abs(end) > Number.MAX_SAFE_INTEGER)) return undefined;
  if (axis.coordinates?.type !== "datetime") {
    return toStep.ticks(count).map((value) => ({ at: toStep(value) + 0.5, label: decimal(value, 15) }));
  }
  const dates = scaleUtc(
    ends.map((seconds) => 1000 * seconds),
    [0, 1],
  ).ticks(count);
  const texts = dates.map((date) => time(Number(date)));
  const shared = NEEDLESS_ENDINGS.find((ending) => texts.every((text) => text.endsWith(ending))) ?? "";
  return dates.map((date, index) => ({
    at: toStep(Number(date) / 1000) + 0.5,
    label: texts[index].slice(0, texts[index].length - shared.length),
  }));
}

function stepTicks(axis: Axis, first: number, last: number, count: number): Tick[] {
  const stride = Math.max(1, Math.ceil((last - first + 1) / Math.max(1, count)));
  const start = Math.ceil(first / stride) * stride;
  return Array.from({ length: Math.max(0, Math.floor((last - start) / stride) + 1) }, (_, index) => {
    const step = start + index * stride;
    return { at: step + 0.5, label: shortened(labelOfStep(axis, step), LONGEST_LABEL) };
  });
}

const CHARACTER_PIXELS = 6.6;

/** The room that the labels of an axis take, judged by its ends. */
export function labelPixels(axis: Axis): number {
  const steps = [0, Math.floor(axis.length / 2), axis.length - 1];
  return (
    CHARACTER_PIXELS * Math.max(4, ...steps.map((step) => shortened(labelOfStep(axis, step), LONGEST_LABEL).length))
  );
}
