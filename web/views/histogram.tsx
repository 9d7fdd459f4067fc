import { scaleLinear } from "d3-scale";
import { useState } from "preact/hooks";
import { titleOf } from "../data/axis.ts";
import { compact, counted, shortened } from "../data/format.ts";
import { type Histogram as Counts, fetchHistogram } from "../data/histogram.ts";
import { isNumeric, type Source } from "../data/source.ts";
import { Choice } from "../ui/controls.tsx";
import { type Size, useSize } from "../ui/use-size.ts";
import { useTask } from "../ui/use-task.ts";
import { areaIn, Frame } from "./frame.tsx";
import { PlotFooter } from "./plot-footer.tsx";
import { valueTicks } from "./ticks.ts";

export function Histogram({ source }: { source: Source }) {
  const { attributes } = source;
  const [ref, size] = useSize();
  const [shown, setShown] = useState(Math.max(0, attributes.findIndex(isNumeric)));
  const [pointed, setPointed] = useState<number>();
  const attribute = attributes[shown];
  const task = useTask((watch) => fetchHistogram(source, attribute, watch), [source, attribute]);
  const counts = task.isBusy ? undefined : task.value;
  const bar = pointed === undefined ? undefined : counts?.bars[pointed];
  const summary = counts?.bars.length === 0 ? "No values" : counts?.summary;
  return (
    <div class="view">
      <div class="toolbar">
        <Choice label="Value" options={attributes.map(({ name }) => name)} chosen={shown} onChoose={setShown} />
      </div>
      <div ref={ref} class="plot">
        {size && counts && counts.bars.length > 0 && (
          <Bars
            counts={counts}
            size={size}
            title={titleOf(attribute.name, attribute.properties)}
            onPoint={setPointed}
          />
        )}
        <PlotFooter task={task} readout={bar ? `${bar.label} · ${counted(bar.count, "cell")}` : summary} />
      </div>
    </div>
  );
}

interface Props {
  counts: Counts;
  size: Size;
  title: string;
  onPoint(bar: number | undefined): void;
}

function Bars({ counts: { bars, range }, size, title, onPoint }: Props) {
  const area = areaIn(size, 76, 32);
  const x = scaleLinear(range ?? [0, bars.length], [area.left, area.left + area.width]);
  const y = scaleLinear([0, Math.max(...bars.map(({ count }) => count))], [area.top + area.height, area.top]).nice();
  const width = area.width / bars.length;
  const gap = range ? Math.min(1, width / 8) : width / 8;
  const labels = bars.map(({ label }, index) => ({
    at: index + 0.5,
    label: shortened(label, Math.max(2, Math.floor(width / 7))),
  }));
  const counts = y.ticks(area.height / 56).filter(Number.isInteger);
  return (
    <svg class="bars" role="img" aria-label={`Histogram of ${title}`} onPointerLeave={() => onPoint(undefined)}>
      <Frame
        area={area}
        margin={area.left}
        hasGrid
        x={{ title, ticks: range ? valueTicks(range, area.width / 90) : labels, pixelOf: x }}
        y={{ title: "cells", ticks: counts.map((at) => ({ at, label: compact(at) })), pixelOf: y }}
      />
      {bars.map(({ label, count }, index) => {
        // A single cell must show beside millions.
        const height = count === 0 ? 0 : Math.max(1, y(0) - y(count));
        const left = area.left + index * width;
        return (
          <g key={index} class="bar" onPointerEnter={() => onPoint(index)}>
            <title>{`${label}: ${counted(count, "cell")}`}</title>
            <rect class="reach" x={left} y={area.top} width={width} height={area.height} />
            <rect x={left + gap} y={y(0) - height} width={width - 2 * gap} height={height} />
          </g>
        );
      })}
    </svg>
  );
}
