// Colour scales in which equal steps look equal, and the bar that explains one.

import { scaleLinear } from "d3-scale";
import { interpolateCividis, interpolateMagma, interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";
import { useId } from "preact/hooks";
import { type Range, widened } from "../data/grid.ts";
import type { Rectangle } from "./frame.tsx";
import { valueTicks } from "./ticks.ts";

export type Palette = (share: number) => string;

const diverging: Palette = (share) => interpolateRdBu(1 - share);

export const PALETTES: ReadonlyMap<string, Palette> = new Map([
  ["Viridis", interpolateViridis],
  ["Magma", interpolateMagma],
  ["Cividis", interpolateCividis],
  ["Blue to red", diverging],
]);

export interface Colouring {
  readonly palette: Palette;
  readonly range: Range;
}

/** Values that lie about equally on both sides of zero get the scale that diverges from it. */
export function paletteFor([low, high]: Range): Palette {
  return Math.min(-low, high) > Math.max(-low, high) / 2 ? diverging : interpolateViridis;
}

export function colouringOf([low, high]: Range, palette: Palette): Colouring {
  const reach = Math.max(-low, high);
  return { palette, range: widened(palette === diverging ? [-reach, reach] : [low, high]) };
}

const SHADES = 256;

/** The palette as the pixels of an image. A canvas reads the colours, in whatever way they are written. */
export function shadesOf(palette: Palette): Uint32Array {
  const context = new OffscreenCanvas(SHADES, 1).getContext("2d") as OffscreenCanvasRenderingContext2D;
  for (let shade = 0; shade < SHADES; shade++) {
    context.fillStyle = palette(shade / (SHADES - 1));
    context.fillRect(shade, 0, 1, 1);
  }
  return new Uint32Array(context.getImageData(0, 0, SHADES, 1).data.buffer);
}

export const BAR_ROOM = 108;
const STOPS = Array.from({ length: 33 }, (_, stop) => stop / 32);

export function ColourBar({ colouring, title, beside }: { colouring: Colouring; title: string; beside: Rectangle }) {
  const id = useId();
  const { height } = beside;
  const pixelOf = scaleLinear(colouring.range, [height, 0]);
  const ticks = valueTicks(colouring.range, Math.min(8, height / 44));
  const titleAt = Math.min(BAR_ROOM - 24, 34 + 7 * Math.max(...ticks.map(({ label }) => label.length)));
  return (
    <g class="frame colour-bar" transform={`translate(${beside.left + beside.width + 14} ${beside.top})`}>
      <linearGradient id={id} x1={0} y1={1} x2={0} y2={0}>
        {STOPS.map((share) => (
          <stop key={share} offset={share} stop-color={colouring.palette(share)} />
        ))}
      </linearGradient>
      <rect width={12} height={height} rx={2} style={{ fill: `url(#${id})` }} />
      {ticks.map(({ at, label }) => (
        <g key={at} transform={`translate(12 ${Math.round(pixelOf(at)) + 0.5})`}>
          <path d="M0 0h4" />
          <text x={7} y={4}>
            {label}
          </text>
        </g>
      ))}
      <text class="title" transform={`translate(${titleAt} ${height / 2}) rotate(-90)`}>
        {title}
      </text>
    </g>
  );
}
