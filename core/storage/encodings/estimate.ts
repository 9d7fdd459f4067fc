// What each encoding would make of a sequence of integers, going by a sample.

import { STRETCH } from "./choice.ts";
import { numberDistinct } from "./distinct.ts";
import { bitsFor, frameShape } from "./frame.ts";

/** In bits for each value. */
export interface Estimate {
  readonly runs: number;
  readonly delta: number;
  readonly dictionary: number;
}

const RUN_LENGTH_BITS = 16;

export function estimate(sample: Int32Array, frameBits: number): Estimate {
  let leastStep = (sample[1] - sample[0]) | 0;
  let greatestStep = leastStep;
  let lastStep = leastStep;
  let changes = 0;
  let bends = 0;
  for (let i = 1, seam = STRETCH - 1; i < sample.length; i++) {
    if ((i & seam) === 0) continue;
    const step = (sample[i] - sample[i - 1]) | 0;
    if (step < leastStep) leastStep = step;
    if (step > greatestStep) greatestStep = step;
    changes += Number(step !== 0);
    bends += Number(step !== lastStep);
    lastStep = step;
  }
  const stepBits = bitsFor(greatestStep - leastStep);
  const inRuns = (count: number, bits: number): number => (count * (bits + RUN_LENGTH_BITS)) / sample.length;
  // In a sample that hardly repeats itself, the count says little about the whole.
  const distinct = numberDistinct(sample)?.distinct;
  return {
    runs: inRuns(changes, frameBits),
    delta: Math.min(stepBits, inRuns(bends, stepBits)),
    dictionary: distinct ? bitsFor(distinct.length - 1) : Infinity,
  };
}

/** In the lightest encoding. */
export function leastBits(sample: Int32Array): number {
  const { bits } = frameShape(sample);
  if (bits === 0) return 0;
  const { runs, delta, dictionary } = estimate(sample, bits);
  return Math.min(bits, runs, delta, dictionary);
}
