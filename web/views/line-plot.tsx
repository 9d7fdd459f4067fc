// An attribute along one axis. Where a pixel has many cells, the line is their mean, in a band from least to greatest.

import { scaleLinear } from "d3-scale";
import { useState } from "preact/hooks";
import { isTime, labelOfStep, titleOf } from "../data/axis.ts";
import { decimal, whole } from "../data/format.ts";
import { blocksIn, type Grid, rangeOf, widened, windowAt, windowOver } from "../data/grid.ts";
import { type Attribute, isNumeric } from "../data/source.ts";
import { Choice } from "../ui/controls.tsx";
import { type Size, useSize } from "../ui/use-size.ts";
import { areaIn, Frame, rulerOf } from "./frame.tsx";
import { projectX } from "./plane.ts";
import { PlotFooter } from "./plot-footer.tsx";
import { firstSteps, type Plotted, Sliders } from "./slicing.tsx";
import { labelPixels, valueTicks } from "./ticks.ts";
import { useGrids } from "./use-grids.ts";
import { type Point, useZoom, ZoomButtons, ZoomSurface } from "./zoom.tsx";

/** With no more points than this, each gets a dot. */
const MOST_DOTS = 80;

export function LinePlot(plotted: Plotted) {
  const { source, axes } = plotted;
  const attributes = source.attributes.filter(isNumeric);
  const [ref, size] = useSize();
  const [along, setAlong] = useState(axes.some(isTime) ? axes.findIndex(isTime) : axes.length - 1);
  const [steps, setSteps] = useState(firstSteps(plotted));
  const [shown, setShown] = useState(0);
  return (
    <div class="view">
      <div class="toolbar">
        <Choice label="Value" options={attributes.map(({ name }) => name)} chosen={shown} onChoose={setShown} />
        <Choice label="Along" options={axes.map(({ name }) => name)} chosen={along} onChoose={setAlong} />
      </div>
      <Sliders axes={axes} drawn={[along]} steps={steps} onChange={setSteps} />
      <div ref={ref} class="plot">
        {size && (
          <Line key={along} {...plotted} size={size} along={along} steps={steps} attribute={attributes[shown]} />
        )}
      </div>
    </div>
  );
}

interface Props extends Plotted {
  size: Size;
  along: number;
  steps: readonly number[];
  attribute: Attribute;
}

function Line({ source, axes, size, along, steps, attribute }: Props) {
  const axis = axes[along];
  const area = areaIn(size, 88, 32);
  const zoom = useZoom(area, area, axis.length);
  const x = projectX(axis, zoom.transform, area, area);
  const [pointer, setPointer] = useState<Point>();
  const windows = steps.map(windowAt).with(along, windowOver(axis, ...x.steps, area.width));
  const { task, grids } = useGrids({ source, axes, attribute, aggregates: ["avg", "min", "max"], windows }, [along]);
  const grid = grids.at(-1);

  const y = scaleLinear(widened((grid && rangeOf(grid.values)) ?? [0, 1]), [area.height - 4, 4]).nice();
  const points = (grid ? pointsOf(grid, along) : []).map((point) => ({ ...point, x: x.scale(point.middle) }));
  const path = (some: typeof points, key: "avg" | "min" | "max") =>
    some.map((own) => `${own.x},${y(own[key])}`).join(" ");
  const distance = (own: { x: number }) => Math.abs(own.x - (pointer?.x ?? 0));
  const near = pointer && points.toSorted((a, b) => distance(a) - distance(b)).at(0);
  const block = grid?.windows[along].block ?? 1;
  const summary = block > 1 ? `The mean and range of each ${whole(block)} cells` : "Every cell is shown";
  const [low, high] = y.domain();

  return (
    <>
      <svg role="img" aria-label="Axes">
        <Frame
          area={area}
          margin={area.left}
          hasGrid
          x={rulerOf(axis, x, area.left, labelPixels(axis) + 40)}
          y={{
            title: titleOf(attribute.name, attribute.properties),
            ticks: grid ? valueTicks([low, high], area.height / 56) : [],
            pixelOf: (at) => area.top + y(at),
          }}
        />
      </svg>
      <ZoomSurface zoom={zoom} area={area} label={`Line plot of ${attribute.name}`} onPoint={setPointer}>
        <svg class="line" aria-hidden="true">
          <polygon points={`${path(points, "max")} ${path(points.toReversed(), "min")}`} />
          <polyline points={path(points, "avg")} />
          {points.length <= MOST_DOTS &&
            points.map((own) => <circle key={own.step} cx={own.x} cy={y(own.avg)} r={2.5} />)}
          {near && <circle class="near" cx={near.x} cy={y(near.avg)} r={4.5} />}
        </svg>
      </ZoomSurface>
      <PlotFooter
        task={task}
        readout={
          near
            ? `${axis.name} ${labelOfStep(axis, near.step)} · ${block > 1 ? "avg of " : ""}${attribute.name} ${decimal(near.avg)}`
            : grid && (points.length > 0 ? summary : "No values here")
        }
      >
        <ZoomButtons zoom={zoom} />
      </PlotFooter>
    </>
  );
}

/** One for each block that has a value. */
function pointsOf({ windows, values }: Grid, along: number) {
  const { start, end, block } = windows[along];
  return Array.from({ length: blocksIn(windows[along]) }, (_, index) => {
    const [avg, min, max] = values.subarray(3 * index, 3 * index + 3);
    const step = start + index * block;
    return { step, middle: (step + Math.min(end, step + block)) / 2, avg, min, max };
  }).filter(({ avg }) => Number.isFinite(avg));
}
