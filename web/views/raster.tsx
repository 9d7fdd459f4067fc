// Paints grids. While a finer one is on its way, those at hand are stretched to where they belong.

import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { blocksIn, type Grid } from "../data/grid.ts";
import type { Size } from "../ui/use-size.ts";
import { type Colouring, shadesOf } from "./palettes.tsx";
import type { Plane, Projection } from "./plane.ts";

interface Props {
  /** Later ones cover earlier ones. */
  grids: readonly Grid[];
  plane: Plane;
  colouring: Colouring;
  x: Projection;
  y: Projection;
  area: Size;
}

export function Raster({ grids, plane, colouring, x, y, area }: Props) {
  const ref = useRef<HTMLCanvasElement>(null);
  const images = useMemo(
    () => grids.map((grid) => imageOf(grid, plane, colouring)),
    [grids, colouring.palette, ...colouring.range],
  );

  useLayoutEffect(() => {
    const context = ref.current?.getContext("2d");
    if (!context) return;
    context.reset();
    context.imageSmoothingEnabled = false;
    context.scale(devicePixelRatio, devicePixelRatio);
    // The last block of an axis may reach past its end.
    context.rect(x.pixels[0], y.pixels[0], x.pixels[1] - x.pixels[0], y.pixels[1] - y.pixels[0]);
    context.clip();
    for (const [index, image] of images.entries()) {
      const [across, down] = plane.map((axis) => grids[index].windows[axis]);
      const left = x.scale(across.start);
      const top = y.scale(down.start);
      context.save();
      context.translate(left, top);
      context.scale(x.scale(across.start + across.block) - left, y.scale(down.start + down.block) - top);
      context.clearRect(0, 0, image.width, image.height);
      context.drawImage(image, 0, 0);
      context.restore();
    }
  });

  return (
    <canvas
      ref={ref}
      width={Math.round(area.width * devicePixelRatio)}
      height={Math.round(area.height * devicePixelRatio)}
    />
  );
}

export function valueOfBlock({ windows, values }: Grid, [x, y]: Plane, column: number, row: number): number {
  return values[x > y ? row * blocksIn(windows[x]) + column : column * blocksIn(windows[y]) + row];
}

function imageOf(grid: Grid, plane: Plane, { palette, range: [low, high] }: Colouring): OffscreenCanvas {
  const [width, height] = plane.map((axis) => blocksIn(grid.windows[axis]));
  const shades = shadesOf(palette);
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const share = Math.max(0, Math.min(1, (valueOfBlock(grid, plane, column, row) - low) / (high - low)));
      if (!Number.isNaN(share)) pixels[row * width + column] = shades[Math.round(share * (shades.length - 1))];
    }
  }
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}
