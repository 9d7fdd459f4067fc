// The axes around a plot.

import { type Axis, titleOf } from "../data/axis.ts";
import type { Size } from "../ui/use-size.ts";
import type { Projection } from "./plane.ts";
import { axisTicks, type Tick } from "./ticks.ts";

export interface Rectangle {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export interface Ruler {
  readonly title: string;
  readonly ticks: readonly Tick[];
  pixelOf(at: number): number;
}

interface Props {
  area: Rectangle;
  x: Ruler;
  y: Ruler;
  /** The room to the left of the area. */
  margin: number;
  hasGrid?: boolean;
}

export function Frame({ area: { left, top, width, height }, x, y, margin, hasGrid }: Props) {
  const bottom = top + height;
  return (
    <g class="frame">
      {hasGrid ? (
        <path d={`M${left} ${bottom + 0.5}h${width}`} />
      ) : (
        <rect x={left - 0.5} y={top - 0.5} width={width + 1} height={height + 1} />
      )}
      {x.ticks.map(({ at, label }) => (
        <g key={at} class="x-tick" transform={`translate(${Math.round(x.pixelOf(at)) + 0.5} ${bottom})`}>
          <path d="M0 0v5" />
          <text y={18}>{label}</text>
        </g>
      ))}
      {y.ticks.map(({ at, label }) => (
        <g key={at} class="y-tick" transform={`translate(${left} ${Math.round(y.pixelOf(at)) + 0.5})`}>
          <path class={hasGrid ? "grid" : undefined} d={hasGrid ? `M0 0h${width}` : "M0 0h-5"} />
          <text x={-9} y={4}>
            {label}
          </text>
        </g>
      ))}
      <text class="title" x={left + width / 2} y={bottom + 37}>
        {x.title}
      </text>
      <text class="title" transform={`translate(${left - margin + 22} ${top + height / 2}) rotate(-90)`}>
        {y.title}
      </text>
    </g>
  );
}

const MARGINS = { top: 16, bottom: 48, footer: 32 };
const SMALLEST_PIXELS = 40;

export function areaIn({ width, height }: Size, left: number, right: number): Rectangle {
  return {
    left,
    top: MARGINS.top,
    width: Math.max(SMALLEST_PIXELS, width - left - right),
    height: Math.max(SMALLEST_PIXELS, height - MARGINS.top - MARGINS.bottom - MARGINS.footer),
  };
}

/** `origin` is the pixel at which the area starts, and `gap` the least distance between two labels. */
export function rulerOf(axis: Axis, { scale, steps, pixels }: Projection, origin: number, gap: number): Ruler {
  return {
    title: titleOf(axis.name, axis.coordinates?.properties),
    ticks: axisTicks(axis, steps, Math.round((pixels[1] - pixels[0]) / gap)),
    pixelOf: (at) => origin + scale(at),
  };
}

export const placed = ({ left, top, width, height }: Rectangle) => ({
  left: `${left}px`,
  top: `${top}px`,
  width: `${width}px`,
  height: `${height}px`,
});
