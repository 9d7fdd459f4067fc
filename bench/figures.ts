import type { Answer } from "./suite/query.ts";

const TOLERANCE = 1e-9;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Equal but for rounding. An empty answer agrees with nothing. */
export function agree(a: Answer, b: Answer): boolean {
  const [ours, theirs] = [a.flat(), b.flat()];
  const close = (x: number, y: number) => Math.abs(x - y) <= TOLERANCE * Math.abs(y);
  const sameShape = a.length === b.length && ours.length === theirs.length && ours.length > 0;
  return sameShape && ours.every(Number.isFinite) && ours.every((x, i) => close(x, theirs[i]));
}

export const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(0);

/** To two digits, or whole if it has more. */
export const rounded = (value: number): string => (value >= 9.95 ? value.toFixed(0) : value.toPrecision(2));

export function duration(milliseconds: number): string {
  return milliseconds < 9950 ? `${rounded(milliseconds)} ms` : `${rounded(milliseconds / 1000)} s`;
}

export function positive(flag: string, text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new Error(`--${flag} takes a positive number, not '${text}'`);
}
