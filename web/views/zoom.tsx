// Zooming and panning a plot, by wheel, drag, touch, keys and buttons.

import { select } from "d3-selection";
import { type ZoomTransform, zoom, zoomIdentity } from "d3-zoom";
import type { ComponentChildren } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { IconButton } from "../ui/icon.tsx";
import type { Size } from "../ui/use-size.ts";
import { placed, type Rectangle } from "./frame.tsx";

/** Zooming stops when about this many cells are left across the plot. */
const FEWEST_CELLS = 4;
const PAN_PIXELS = 80;

export interface Point {
  readonly x: number;
  readonly y: number;
}

export type Zoom = ReturnType<typeof useZoom>;

/** `content` is the size of the whole plot before any zoom. Its middle stays in place when the sizes change. */
export function useZoom(area: Size, content: Size, cells: number) {
  const ref = useRef<HTMLDivElement>(null);
  const behaviour = useMemo(() => zoom<HTMLDivElement, unknown>(), []);
  const [focus, setFocus] = useState({ k: 1, x: 0.5, y: 0.5 });
  const transform = zoomIdentity
    .translate(area.width / 2, area.height / 2)
    .scale(focus.k)
    .translate(-focus.x * content.width, -focus.y * content.height);
  const surface = () => select(ref.current as HTMLDivElement);

  useLayoutEffect(() => {
    const cornersOf = ({ width, height }: Size): [[number, number], [number, number]] => [
      [0, 0],
      [width, height],
    ];
    behaviour
      .extent(cornersOf(area))
      .translateExtent(cornersOf(content))
      .scaleExtent([1, Math.max(1, cells / FEWEST_CELLS)])
      .on("zoom", ({ transform: now }: { transform: ZoomTransform }) => {
        const [x, y] = now.invert([area.width / 2, area.height / 2]);
        setFocus({ k: now.k, x: x / content.width, y: y / content.height });
      });
    surface().call(behaviour).call(behaviour.transform, transform).call(behaviour.translateBy, 0, 0);
  }, [area.width, area.height, content.width, content.height, cells]);

  return {
    ref,
    transform,
    scaleBy: (factor: number) => behaviour.scaleBy(surface(), factor),
    panBy: (x: number, y: number) => behaviour.translateBy(surface(), x / focus.k, y / focus.k),
  };
}

interface Props {
  zoom: Zoom;
  area: Rectangle;
  label: string;
  /** Told where in the area the pointer is. With the keyboard, that is the middle. */
  onPoint(point: Point | undefined): void;
  children?: ComponentChildren;
}

export function ZoomSurface({ zoom: { ref, scaleBy, panBy }, area, label, onPoint, children }: Props) {
  const keys: Record<string, () => void> = {
    "+": () => scaleBy(2),
    "=": () => scaleBy(2),
    "-": () => scaleBy(0.5),
    "0": () => scaleBy(0),
    ArrowLeft: () => panBy(PAN_PIXELS, 0),
    ArrowRight: () => panBy(-PAN_PIXELS, 0),
    ArrowUp: () => panBy(0, PAN_PIXELS),
    ArrowDown: () => panBy(0, -PAN_PIXELS),
  };

  function onKeyDown(event: KeyboardEvent): void {
    if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
    onPoint({ x: area.width / 2, y: area.height / 2 });
  }

  return (
    <div
      ref={ref}
      class="surface"
      role="application"
      aria-label={`${label}. Zoom with plus and minus, move with the arrows, and see all with zero`}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes keys
      tabIndex={0}
      style={placed(area)}
      onKeyDown={onKeyDown}
      onPointerMove={({ offsetX, offsetY }) => onPoint({ x: offsetX, y: offsetY })}
      onPointerLeave={() => onPoint(undefined)}
    >
      {children}
    </div>
  );
}

export function ZoomButtons({ zoom: { scaleBy } }: { zoom: Zoom }) {
  return (
    <span class="zoom-buttons">
      <IconButton icon="minus" label="Zoom out" onClick={() => scaleBy(0.5)} />
      <IconButton icon="plus" label="Zoom in" onClick={() => scaleBy(2)} />
      <IconButton icon="fit" label="Show all" onClick={() => scaleBy(0)} />
    </span>
  );
}
