// Choosing among encodings. Each page is judged by a sample, so that usually one encoder at most sees all of it.

import type { Values } from "../../model/column.ts";
import { type Pieces, sizeOf } from "../pieces.ts";
import { benchArrayLike, copyOnBench } from "./workbench.ts";

export interface Candidate {
  /** For each value, going by the sample. */
  readonly bits: number;
  /** Declines if the values do not suit it after all. */
  encode(): Pieces | undefined;
}

/** A sample is stretches of this many neighbours, a power of two. */
export const STRETCH = 128;
const STRETCH_PLACES = [0.1, 0.5, 0.9];
export const SAMPLE_LENGTH = STRETCH * STRETCH_PLACES.length;

/** An encoding costs time at every read, so it has to shrink the data to this share. */
export const PAYING_SHARE = 0.75;

/** Below this, headers and padding eat whatever an encoding could save. */
const LEAST_BYTES = 64;

/** The lightest encoding of `length` values that pays against `plainBits` for each, if any does. */
export function lightest(length: number, plainBits: number, candidates: () => Candidate[]): Pieces | undefined {
  const plainBytes = (length * plainBits) / 8;
  if (plainBytes < LEAST_BYTES) return undefined;
  const promising = candidates().filter(({ bits }) => bits <= plainBits * PAYING_SHARE);
  for (const candidate of promising.sort((a, b) => a.bits - b.bits)) {
    const encoded = candidate.encode();
    if (encoded && sizeOf(encoded) <= plainBytes * PAYING_SHARE) return encoded;
  }
  return undefined;
}

export function sampleOf<T extends Values>(values: T): T {
  if (values.length <= SAMPLE_LENGTH) return values;
  const sample = benchArrayLike(values, SAMPLE_LENGTH);
  for (let stretch = 0; stretch < STRETCH_PLACES.length; stretch++) {
    const start = Math.floor((values.length - STRETCH) * STRETCH_PLACES[stretch]);
    copyOnBench(values, start, sample, stretch * STRETCH, STRETCH);
  }
  return sample;
}
