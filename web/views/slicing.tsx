// What the plots share: the axes of an array, a choice of those to draw, and a slider for each of the others.

import type { ComponentChildren } from "preact";
import { type Axis, axesOf, labelOfStep, unitsOf } from "../data/axis.ts";
import { type Source, withPositions } from "../data/source.ts";
import { Choice } from "../ui/controls.tsx";
import { Awaited, Empty } from "../ui/feedback.tsx";
import { useTask } from "../ui/use-task.ts";
import type { Plane } from "./plane.ts";

export interface Plotted {
  readonly source: Source;
  readonly axes: readonly Axis[];
}

/** How long the view must rest before the server is asked for it. */
export const SETTLE_MS = 120;

export function WithAxes({ source, children }: { source: Source; children(plotted: Plotted): ComponentChildren }) {
  const task = useTask(
    async (watch) => {
      const positioned = await withPositions(source, watch);
      return { source: positioned, axes: await axesOf(positioned, watch) };
    },
    [source],
  );
  return (
    <Awaited task={task}>{({ source, axes }) => (axes ? children({ source, axes }) : <Empty>No cells</Empty>)}</Awaited>
  );
}

/** Where the first cell is, so that a sparse array does not open on an empty slice. */
export function firstSteps({ source, axes }: Plotted): number[] {
  return axes.map(({ first }, axis) => Number((source.firstPage.table.getChildAt(axis).at(0) as bigint) - first));
}

export function PlaneChoice({
  axes,
  plane: [x, y],
  onChange,
}: {
  axes: readonly Axis[];
  plane: Plane;
  onChange(plane: Plane): void;
}) {
  const names = axes.map(({ name }) => name);
  return (
    <>
      <Choice label="Columns" options={names} chosen={x} onChoose={(to) => onChange([to, to === y ? x : y])} />
      <Choice label="Rows" options={names} chosen={y} onChoose={(to) => onChange([to === x ? y : x, to])} />
    </>
  );
}

interface Props {
  axes: readonly Axis[];
  drawn: readonly number[];
  steps: readonly number[];
  onChange(steps: number[]): void;
}

export function Sliders({ axes, drawn, steps, onChange }: Props) {
  if (axes.length === drawn.length) return null;
  return (
    <div class="sliders">
      {axes.map((axis, index) => {
        const text = `${labelOfStep(axis, steps[index])} ${unitsOf(axis.coordinates?.properties)}`.trim();
        return (
          !drawn.includes(index) && (
            <label key={axis.name} class="field">
              <span>{axis.name}</span>
              <input
                type="range"
                aria-label={axis.name}
                aria-valuetext={text}
                max={axis.length - 1}
                value={steps[index]}
                disabled={axis.length === 1}
                onInput={({ currentTarget }) => onChange(steps.with(index, currentTarget.valueAsNumber))}
              />
              <output>{text}</output>
            </label>
          )
        );
      })}
    </div>
  );
}
