// A picture has a byte for each pixel: 0 where there is no value, and else its level on the colour scale.

import { interpolateViridis } from "d3-scale-chromatic";

export const LEVELS = 255;

export type Colour = readonly [red: number, green: number, blue: number];

export interface Scale {
  /** The values of the first level and the last. Those beyond get the same colours. */
  readonly min: number;
  readonly max: number;
  readonly isLog: boolean;
}

/** Viridis, whose lightness rises evenly, also for the colour-blind and in grey. */
export function colourOf(level: number): Colour {
  const hex = Number.parseInt(interpolateViridis((level - 1) / (LEVELS - 1)).slice(1), 16);
  return [hex >> 16, (hex >> 8) & 0xff, hex & 0xff];
}

export function levelsOf(values: Float64Array, { min, max, isLog }: Scale): Uint8Array {
  // Halves, since the difference of two doubles may be too large for one.
  const [low, high] = isLog ? [Math.log(min), Math.log(max)] : [min / 2, max / 2];
  const levels = new Uint8Array(values.length);
  for (let i = 0; i < levels.length; i++) {
    const share = ((isLog ? Math.log(values[i]) : values[i] / 2) - low) / (high - low);
    levels[i] = 1 + Math.round((LEVELS - 1) * (Number.isNaN(share) ? 0.5 : Math.max(0, Math.min(1, share))));
  }
  return levels;
}

/** The value at a share of the way along the scale. */
export function valueAt(share: number, { min, max, isLog }: Scale): number {
  return isLog ? min ** (1 - share) * max ** share : min * (1 - share) + max * share;
}
