// The values along an axis. Most axes are evenly spaced, and then take the same room however long they are.

/** Null where a position has no value. Numbers are finite. */
export type Tick = number | string | null;

/** `count` numbers, of which the one at `k` is exactly `first + k * step`. */
type Run = readonly [first: number, step: number, count: number];

export type Ticks = readonly (Tick | Run)[];

const SHORTEST_RUN = 4;

const isRun = (entry: Tick | Run): entry is Run => Array.isArray(entry);

export function packTicks(values: readonly Tick[]): Ticks {
  const ticks: (Tick | Run)[] = [];
  for (let at = 0; at < values.length; ) {
    const run = runAt(values, at);
    ticks.push(run ?? values[at]);
    at += run?.[2] ?? 1;
  }
  return ticks;
}

function runAt(values: readonly Tick[], at: number): Run | undefined {
  const first = values[at];
  const second = values[at + 1];
  if (typeof first !== "number" || typeof second !== "number") return undefined;
  const step = second - first;
  let count = 1;
  while (values[at + count] === first + count * step) count++;
  return count >= SHORTEST_RUN ? [first, step, count] : undefined;
}

export function unpackTicks(ticks: Ticks): Tick[] {
  const values: Tick[] = [];
  for (const entry of ticks) {
    if (isRun(entry)) {
      const [first, step, count] = entry;
      for (let k = 0; k < count; k++) values.push(first + k * step);
    } else {
      values.push(entry);
    }
  }
  return values;
}

export function tickCount(ticks: Ticks): number {
  return ticks.reduce<number>((count, entry) => count + (isRun(entry) ? entry[2] : 1), 0);
}

/** `length` values from the one at `start`, with nulls where the ticks do not reach. */
export function ticksFrom(ticks: Ticks, start: bigint, length: number): Tick[] {
  const [values, first] = [unpackTicks(ticks), Number(start)];
  return Array.from({ length }, (_, k) => values[first + k] ?? null);
}
