import { useMemo, useRef } from "preact/hooks";
import { fetchGrid, type Grid, type GridRequest, gridQuery } from "../data/grid.ts";
import { type Action, useTask } from "../ui/use-task.ts";
import { SETTLE_MS } from "./slicing.tsx";

const KEPT = 12;

interface Grids {
  readonly task: Action<unknown>;
  readonly grids: readonly Grid[];
  /** Changes when they come to show another attribute or aggregate. */
  readonly subject?: string;
}

/**
 * The grid that `request` asks for, last in the list. Until it has come, the one before stands in. Ahead of it is the
 * whole of the same slice, if that has been seen, to fill whatever comes into sight.
 */
export function useGrids(request: GridRequest, drawn: readonly number[]): Grids {
  const { axes, attribute, aggregates, windows } = request;
  const query = gridQuery(request);
  const subject = `${aggregates} ${attribute.name}`;
  const slice = JSON.stringify([subject, windows.filter((_, axis) => !drawn.includes(axis))]);
  const recent = useRef(new Map<string, Grid>()).current;
  const whole = useRef<{ slice: string; grid: Grid } | undefined>(undefined);

  const task = useTask(
    async (watch) => {
      const grid = recent.get(query) ?? (await fetchGrid(request, watch));
      recent.delete(query);
      recent.set(query, grid);
      const oldest = [...recent].find(([, kept]) => kept !== whole.current?.grid);
      if (oldest && recent.size > KEPT) recent.delete(oldest[0]);
      const isWhole = drawn.every((axis) => windows[axis].end - windows[axis].start === axes[axis].length);
      if (isWhole) whole.current = { slice, grid };
      return { subject, slice, grid };
    },
    [query],
    recent.size === 0 || recent.has(query) ? 0 : SETTLE_MS,
  );

  const grids = useMemo(() => {
    if (!task.value) return [];
    const behind = whole.current?.slice === task.value.slice ? [whole.current.grid] : [];
    return [...new Set([...behind, task.value.grid])];
  }, [task.value]);
  return { task, grids, subject: task.value?.subject };
}
