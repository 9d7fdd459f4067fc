import { useMemo, useRef, useState } from "preact/hooks";
import { type Axis, labelOfStep, titleOf, unitsOf } from "../data/axis.ts";
import { decimal, whole } from "../data/format.ts";
import { type Aggregate, type Grid, type Range, rangeOf, windowAt, windowOver } from "../data/grid.ts";
import type { Attribute } from "../data/source.ts";
import type { Size } from "../ui/use-size.ts";
import { type Colouring, colouringOf, type Palette, paletteFor } from "./palettes.tsx";
import type { Plane, Projection } from "./plane.ts";
import { PlaneFrame, usePlane } from "./plane-frame.tsx";
import { PlotFooter } from "./plot-footer.tsx";
import { Raster, valueOfBlock } from "./raster.tsx";
import type { Plotted } from "./slicing.tsx";
import { useGrids } from "./use-grids.ts";
import { type Point, ZoomButtons, ZoomSurface } from "./zoom.tsx";

/** Along each axis. It keeps a reply to about 2 MB, which a deployment sends without a detour through S3. */
const MOST_BLOCKS = 512;

interface Props extends Plotted {
  size: Size;
  plane: Plane;
  steps: readonly number[];
  attribute: Attribute;
  aggregate: Aggregate;
  palette?: Palette;
  isLocked: boolean;
}

export function HeatPlot({ source, axes, size, plane, steps, attribute, aggregate, palette, isLocked }: Props) {
  const view = usePlane(axes[plane[0]], axes[plane[1]], size);
  const { area, zoom, x, y } = view;
  const [point, setPoint] = useState<Point>();
  const windows = steps.map(windowAt).with(plane[0], windowFor(view.across, x)).with(plane[1], windowFor(view.down, y));
  const { task, grids, subject } = useGrids({ source, axes, attribute, aggregates: [aggregate], windows }, plane);
  const grid = grids.at(-1);

  const found = useMemo(() => grid && rangeOf(grid.values), [grid]);
  const colouring = useColouring(found, subject, palette, isLocked);
  const isCount = aggregate === "count";

  function describe(shown: Grid): string {
    const [across, down] = plane.map((axis) => shown.windows[axis]);
    const isExact = across.block === 1 && down.block === 1;
    const [column, row] = point ? [x.scale.invert(point.x), y.scale.invert(point.y)].map(Math.floor) : [-1, -1];
    if (column < across.start || column >= across.end || row < down.start || row >= down.end) {
      if (!found) return "No values here";

      return isExact
        ? "Every cell is shown"
        : `The ${aggregate} of each ${whole(across.block)} × ${whole(down.block)} cells`;
    }
    const blocks = [(column - across.start) / across.block, (row - down.start) / down.block].map(Math.floor);
    const value = valueOfBlock(shown, plane, blocks[0], blocks[1]);
    const text = Number.isNaN(value) ? "empty" : `${decimal(value)} ${isCount ? "" : unitsOf(attribute.properties)}`;
    const place = [
      `${view.across.name} ${labelOfStep(view.across, column)}`,
      `${view.down.name} ${labelOfStep(view.down, row)}`,
    ];
    const what = isExact && !isCount ? attribute.name : `${aggregate} of ${attribute.name}`;
    return [...place, `${what} ${text}`].join(" · ").trim();
  }

  return (
    <>
      <ZoomSurface zoom={zoom} area={area} label={`Heat map of ${attribute.name}`} onPoint={setPoint}>
        {colouring && <Raster grids={grids} plane={plane} colouring={colouring} x={x} y={y} area={area} />}
      </ZoomSurface>
      <PlaneFrame
        view={view}
        colouring={colouring}
        title={isCount ? `count of ${attribute.name}` : titleOf(attribute.name, attribute.properties)}
      />
      <PlotFooter task={task} readout={grid && describe(grid)}>
        <ZoomButtons zoom={zoom} />
      </PlotFooter>
    </>
  );
}

/** The range follows what is in sight, unless it is locked. The palette stays for as long as the subject does. */
function useColouring(
  found: Range | undefined,
  subject: unknown,
  chosen: Palette | undefined,
  isLocked: boolean,
): Colouring | undefined {
  const kept = useRef<{ subject: unknown; range: Range; palette: Palette } | undefined>(undefined);
  if (found && kept.current?.subject !== subject) kept.current = { subject, range: found, palette: paletteFor(found) };
  if (found && kept.current && !isLocked) kept.current.range = found;
  return kept.current && colouringOf(kept.current.range, chosen ?? kept.current.palette);
}

function windowFor(axis: Axis, { steps, pixels }: Projection) {
  return windowOver(axis, ...steps, Math.min(MOST_BLOCKS, Math.round(pixels[1] - pixels[0])));
}
