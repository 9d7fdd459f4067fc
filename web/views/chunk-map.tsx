// Where the tiles of a version lie, and what each takes.

import { useState } from "preact/hooks";
import { lookUp } from "../api/queries.ts";
import { type Axis, labelAt } from "../data/axis.ts";
import type { StoredArray } from "../data/catalog.ts";
import { bytes, counted, whole } from "../data/format.ts";
import type { Source } from "../data/source.ts";
import { Choice } from "../ui/controls.tsx";
import { Awaited, Empty } from "../ui/feedback.tsx";
import { type Size, useSize } from "../ui/use-size.ts";
import { type Action, useTask } from "../ui/use-task.ts";
import { colouringFor } from "./palettes.tsx";
import { defaultPlane, type Projection } from "./plane.ts";
import { PlaneFrame, usePlane } from "./plane-frame.tsx";
import { PlotFooter } from "./plot-footer.tsx";
import { type Point, ZoomButtons, ZoomSurface } from "./zoom.tsx";

const MOST_TILES = 4000;
/** Stands in for the second axis of an array that has only one. */
const NO_AXIS: Axis = { name: "", low: 0n, first: 0n, length: 1, isLabelled: false };

type Tile = { cells: bigint; bytes: bigint; layout: string } & Record<`${string}_${"low" | "high"}`, bigint>;

export function ChunkMap({ array, source }: { array: StoredArray; source: Source }) {
  const task = useTask(
    ({ signal }) => lookUp<Tile>(`limit(tiles(${array.reference}), ${MOST_TILES})`, signal),
    [array],
  );
  const axes = array.dimensions.map(({ name, low, high }, index) => ({
    ...(source.dimensions.at(index) ?? { ...NO_AXIS, name }),
    first: low,
    length: Number(high - low) + 1,
  }));
  return (
    <Awaited task={task}>
      {(tiles) => (tiles.length > 0 ? <Choices tiles={tiles} axes={axes} task={task} /> : <Empty>No cells</Empty>)}
    </Awaited>
  );
}

interface Props {
  tiles: readonly Tile[];
  axes: readonly Axis[];
  task: Action<unknown>;
}

function Choices(props: Props) {
  const { axes, tiles } = props;
  const [ref, size] = useSize();
  const [[x, y], setPlane] = useState(axes.length > 1 ? mostDivided(axes, tiles) : [0, 1]);
  const names = axes.map(({ name }) => name);
  return (
    <div class="view">
      {axes.length > 1 && (
        <div class="toolbar">
          <Choice label="Across" options={names} chosen={x} onChoose={(to) => setPlane([to, to === y ? x : y])} />
          <Choice label="Up" options={names} chosen={y} onChoose={(to) => setPlane([to === x ? y : x, to])} />
        </div>
      )}
      <div ref={ref} class="plot">
        {size && <Tiles key={`${x} ${y}`} {...props} across={axes[x]} down={axes[y] ?? NO_AXIS} size={size} />}
      </div>
    </div>
  );
}

/** The two axes along which there are most tiles. Among equals, those of the heat map. */
function mostDivided(axes: readonly Axis[], tiles: readonly Tile[]): number[] {
  const usual = defaultPlane(axes);
  const places = axes.map(({ name }) => new Set(tiles.map((tile) => tile[`${name}_low`])).size);
  const ranked = [...new Set([...usual, ...axes.keys()])].sort((a, b) => places[b] - places[a]).slice(0, 2);
  return ranked.every((axis) => usual.includes(axis)) ? usual : ranked;
}

function Tiles({ tiles, axes, task, across, down, size }: Props & { across: Axis; down: Axis; size: Size }) {
  const view = usePlane(across, down, size);
  const [point, setPoint] = useState<Point>();
  const largest = Math.max(...tiles.map((tile) => Number(tile.bytes)));
  const colouring = colouringFor([0, largest / 1000]);
  const boxes = tiles.map((tile) => {
    const [[x, width], [y, height]] = [spanOf(tile, across, view.x), spanOf(tile, down, view.y)];
    return { tile, x, y, width, height };
  });
  const under = boxes.filter(({ x, y, width, height }) => {
    return point && point.x >= x && point.x < x + width && point.y >= y && point.y < y + height;
  });
  const pointed = under.at(-1);
  const behind = under.length > 1 ? ` · ${whole(under.length - 1)} more behind it` : "";
  const summary = `${tiles.length === MOST_TILES ? "The first " : ""}${counted(tiles.length, "tile")}: small chunks are stored together, and huge ones apart`;
  return (
    <>
      <ZoomSurface zoom={view.zoom} area={view.area} label="Map of the stored tiles" onPoint={setPoint}>
        <svg class="tiles" aria-hidden="true">
          {boxes.map(({ tile, ...box }, index) => (
            <rect
              key={index}
              {...box}
              class={tile === pointed?.tile ? "pointed" : undefined}
              fill={colouring.palette(Number(tile.bytes) / largest)}
            />
          ))}
        </svg>
      </ZoomSurface>
      <PlaneFrame view={view} colouring={colouring} title="stored size (kB)" />
      <PlotFooter task={task} readout={pointed ? describe(pointed.tile, axes) + behind : summary}>
        <ZoomButtons zoom={view.zoom} />
      </PlotFooter>
    </>
  );
}

function spanOf(tile: Tile, { name, first }: Axis, { scale }: Projection): [start: number, length: number] {
  const [low, high] = [tile[`${name}_low`] ?? 0n, tile[`${name}_high`] ?? 0n];
  const [a, b] = [scale(Number(low - first)), scale(Number(high - first) + 1)];
  return [Math.min(a, b), Math.max(2, Math.abs(b - a))];
}

function describe(tile: Tile, axes: readonly Axis[]): string {
  const bounds = axes.map(
    (axis) => `${axis.name} ${labelAt(axis, tile[`${axis.name}_low`])} to ${labelAt(axis, tile[`${axis.name}_high`])}`,
  );
  return [`${counted(tile.cells, "cell")}, ${tile.layout}`, bytes(tile.bytes), ...bounds].join(" · ");
}
