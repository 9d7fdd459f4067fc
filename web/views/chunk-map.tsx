// Where the tiles of a version lie, and what each takes.

import { useState } from "preact/hooks";
import { lookUp } from "../api/queries.ts";
import { type Axis, labelAt } from "../data/axis.ts";
import type { StoredArray } from "../data/catalog.ts";
import { bytes, counted, whole } from "../data/format.ts";
import type { Source } from "../data/source.ts";

import { Awaited, Empty } from "../ui/feedback.tsx";
import { type Size, useSize } from "../ui/use-size.ts";
import { type Action, useTask } from "../ui/use-task.ts";
import { defaultPlane, type Plane, type Projection } from "./plane.ts";
import { PlaneFrame, usePlane } from "./plane-frame.tsx";
import { PlotFooter } from "./plot-footer.tsx";
import { PlaneChoice } from "./slicing.tsx";
import { type Point, ZoomButtons, ZoomSurface } from "./zoom.tsx";

const MOST_TILES = 4000;
/** Stands in for the second axis of an array that has only one. */
const NO_AXIS: ChunkedAxis = { name: "", low: 0n, first: 0n, length: 1, chunk: 1n, isLabelled: false };
/** Chunks that would be narrower are not drawn, and smaller tiles get no label. */
const LEAST_PIXELS = { chunk: 8, label: 64 };

interface ChunkedAxis extends Axis {
  readonly chunk: bigint;
}

type Tile = { cells: bigint; bytes: bigint; layout: string } & Record<`${string}_${"low" | "high"}`, bigint>;

export function ChunkMap({ array, source }: { array: StoredArray; source: Source }) {
  const task = useTask(
    ({ signal }) => lookUp<Tile>(`limit(tiles(${array.reference}), ${MOST_TILES})`, signal),
    [array],
  );
  const axes = array.dimensions.map(({ name, low, high, chunk_interval }, index) => ({
    ...(source.dimensions.at(index) ?? { ...NO_AXIS, name }),
    chunk: chunk_interval,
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
  axes: readonly ChunkedAxis[];
  task: Action<unknown>;
}

function Choices(props: Props) {
  const { axes, tiles } = props;
  const [ref, size] = useSize();
  const [[x, y], setPlane] = useState<Plane>(axes.length > 1 ? mostDivided(axes, tiles) : [0, 1]);

  return (
    <div class="view">
      {axes.length > 1 && (
        <div class="toolbar">
          <PlaneChoice axes={axes} plane={[x, y]} onChange={setPlane} />
        </div>
      )}
      <div ref={ref} class="plot">
        {size && <Tiles key={`${x} ${y}`} {...props} across={axes[x]} down={axes[y] ?? NO_AXIS} size={size} />}
      </div>
    </div>
  );
}

/** The two axes along which there are most tiles. Among equals, those of the heat map. */
function mostDivided(axes: readonly Axis[], tiles: readonly Tile[]): Plane {
  const usual = defaultPlane(axes);
  const places = axes.map(({ name }) => new Set(tiles.map((tile) => tile[`${name}_low`])).size);
  const [x, y] = [...new Set([...usual, ...axes.keys()])].sort((a, b) => places[b] - places[a]);
  return usual.includes(x) && usual.includes(y) ? usual : [x, y];
}

function Tiles({
  tiles,
  axes,
  task,
  across,
  down,
  size,
}: Props & { across: ChunkedAxis; down: ChunkedAxis; size: Size }) {
  const view = usePlane(across, down, size);
  const [point, setPoint] = useState<Point>();
  const largest = Math.max(...tiles.map((tile) => Number(tile.bytes)));

  const boxes = tiles.map((tile) => {
    const [x, width] = spanOf(tile, across, view.x);
    const [y, height] = spanOf(tile, down, view.y);
    return { tile, x, y, width, height };
  });
  const under = boxes.filter(({ x, y, width, height }) => {
    return point && point.x >= x && point.x < x + width && point.y >= y && point.y < y + height;
  });
  const pointed = under.at(-1);
  const behind = under.length > 1 ? ` · ${whole(under.length - 1)} more behind it` : "";
  const count = `${tiles.length === MOST_TILES ? "The first " : ""}${counted(tiles.length, "tile")}`;
  const summary = `${count}, shaded by stored size. Dashed lines part the chunks of the schema`;
  const borders = [
    ...bordersOf(across, view.x).map((x) => `M${x} ${view.y.pixels[0]}V${view.y.pixels[1]}`),
    ...bordersOf(down, view.y).map((y) => `M${view.x.pixels[0]} ${y}H${view.x.pixels[1]}`),
  ];
  return (
    <>
      <ZoomSurface zoom={view.zoom} area={view.area} label="Map of the stored tiles" onPoint={setPoint}>
        <svg class="tiles" aria-hidden="true">
          {boxes.map(({ tile, ...box }, index) => (
            <g key={index} class={tile === pointed?.tile ? "pointed" : undefined}>
              <rect {...box} />
              <rect {...box} class="shade" fill-opacity={0.08 + (0.32 * Number(tile.bytes)) / largest} />
              {box.width > LEAST_PIXELS.label && box.height > LEAST_PIXELS.label / 2 && (
                <text x={box.x + 8} y={box.y + 18}>
                  {bytes(tile.bytes)}
                </text>
              )}
            </g>
          ))}
          <path d={borders.join("")} />
        </svg>
      </ZoomSurface>
      <PlaneFrame view={view} />
      <PlotFooter task={task} readout={pointed ? describe(pointed.tile, axes) + behind : summary}>
        <ZoomButtons zoom={view.zoom} />
      </PlotFooter>
    </>
  );
}

/** The pixels in sight at which a chunk starts. */
function bordersOf({ low, first, chunk }: ChunkedAxis, { scale, steps: [from, to] }: Projection): number[] {
  const length = Number(chunk);
  if (length < 1 || Math.abs(scale(length) - scale(0)) < LEAST_PIXELS.chunk) return [];
  const offset = Number((first - low) % chunk);
  const borders = [];
  for (let step = (Math.floor((from + offset) / length) + 1) * length - offset; step < to; step += length) {
    borders.push(Math.round(scale(step)) + 0.5);
  }
  return borders;
}

function spanOf(tile: Tile, { name, first }: Axis, { scale }: Projection): [start: number, length: number] {
  const low = tile[`${name}_low`] ?? 0n;
  const high = tile[`${name}_high`] ?? 0n;
  const a = scale(Number(low - first));
  const b = scale(Number(high - first) + 1);
  return [Math.min(a, b), Math.max(2, Math.abs(b - a))];
}

function describe(tile: Tile, axes: readonly Axis[]): string {
  const bounds = axes.map(
    (axis) => `${axis.name} ${labelAt(axis, tile[`${axis.name}_low`])} to ${labelAt(axis, tile[`${axis.name}_high`])}`,
  );
  return [`${counted(tile.cells, "cell")}, ${tile.layout}`, bytes(tile.bytes), ...bounds].join(" · ");
}
