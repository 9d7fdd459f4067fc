import type { Axis } from "../data/axis.ts";
import type { Size } from "../ui/use-size.ts";
import { areaIn, Frame, rulerOf } from "./frame.tsx";
import { BAR_ROOM, ColourBar, type Colouring } from "./palettes.tsx";
import { fitted, projectX, projectY } from "./plane.ts";
import { labelPixels } from "./ticks.ts";
import { useZoom } from "./zoom.tsx";

/** Two axes in a plot of the given size, as far as they are zoomed. */
export function usePlane(across: Axis, down: Axis, size: Size) {
  const area = areaIn(size, Math.round(42 + labelPixels(down)), BAR_ROOM);
  const content = fitted(across, down, area);
  const zoom = useZoom(area, content, Math.max(across.length, down.length));
  const x = projectX(across, zoom.transform, content, area);
  const y = projectY(down, zoom.transform, content, area);
  return { across, down, area, zoom, x, y };
}

interface Props {
  view: ReturnType<typeof usePlane>;
  colouring?: Colouring;
  title?: string;
}

/** The axes and the colour bar, around the part of the area that has cells. */
export function PlaneFrame({ view: { across, down, area, x, y }, colouring, title = "" }: Props) {
  const [left, right, top, bottom] = [...x.pixels, ...y.pixels].map(Math.round);
  const covered = { left: area.left + left, top: area.top + top, width: right - left, height: bottom - top };
  return (
    <svg role="img" aria-label="Axes">
      <Frame
        area={covered}
        margin={area.left}
        x={rulerOf(across, x, area.left, labelPixels(across) + 40)}
        y={rulerOf(down, y, area.top, 44)}
      />
      {colouring && <ColourBar colouring={colouring} title={title} beside={covered} />}
    </svg>
  );
}
