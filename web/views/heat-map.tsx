// The choices around a heat map.

import { useState } from "preact/hooks";
import type { Aggregate } from "../data/grid.ts";
import { isNumeric } from "../data/source.ts";
import { Check, Choice } from "../ui/controls.tsx";
import { useSize } from "../ui/use-size.ts";
import { HeatPlot } from "./heat-plot.tsx";
import { PALETTES } from "./palettes.tsx";
import { defaultPlane } from "./plane.ts";
import { firstSteps, PlaneChoice, type Plotted, Sliders } from "./slicing.tsx";

const AGGREGATES: readonly Aggregate[] = ["avg", "min", "max", "sum", "count"];

export function HeatMap(plotted: Plotted) {
  const { source, axes } = plotted;
  const [ref, size] = useSize();
  const [[x, y], setPlane] = useState(defaultPlane(axes));
  const [steps, setSteps] = useState(firstSteps(plotted));
  const [shown, setShown] = useState(Math.max(0, source.attributes.findIndex(isNumeric)));
  const [aggregate, setAggregate] = useState(0);
  const [palette, setPalette] = useState(0);
  const [isLocked, setLocked] = useState(false);
  const attribute = source.attributes[shown];

  return (
    <div class="view">
      <div class="toolbar">
        <Choice label="Value" options={source.attributes.map(({ name }) => name)} chosen={shown} onChoose={setShown} />
        <PlaneChoice axes={axes} plane={[x, y]} onChange={setPlane} />
        {isNumeric(attribute) && (
          <Choice label="Blocks" options={AGGREGATES} chosen={aggregate} onChoose={setAggregate} />
        )}
        <Choice label="Colours" options={["Automatic", ...PALETTES.keys()]} chosen={palette} onChoose={setPalette} />
        <Check label="Lock scale" isOn={isLocked} onChange={setLocked} />
      </div>
      <Sliders axes={axes} drawn={[x, y]} steps={steps} onChange={setSteps} />
      <div ref={ref} class="plot">
        {size && (
          <HeatPlot
            key={`${x} ${y}`}
            {...plotted}
            size={size}
            plane={[x, y]}
            steps={steps}
            attribute={attribute}
            aggregate={isNumeric(attribute) ? AGGREGATES[aggregate] : "count"}
            palette={[undefined, ...PALETTES.values()][palette]}
            isLocked={isLocked}
          />
        )}
      </div>
    </div>
  );
}
