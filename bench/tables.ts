// The measurements, as Markdown.

import { table } from "../scripts/manual/markdown.ts";
import { duration, megabytes, rounded } from "./figures.ts";
import type { Measurement } from "./measure.ts";
import type { Results } from "./results.ts";
import { ENGINES, type Engine, enginesOf, type Query } from "./suite/query.ts";

export type Mode = "warm" | "fresh";

/** By the first parts of the queries' names. A query that none of these takes gets a table named for that part. */
const TITLES = new Map([
  ["scan", "Scan"],
  ["array", "Array"],
  ["move", "Move"],
  ["other", "Nulls, sparse cells and 32-bit floats"],
  ["machine", "Against NumPy"],
  ["size", "On compressed storage"],
  ["chunks", "Chunk lengths"],
  ["growth", "Ten times the data"],
  ["cell", "One cell"],
  ["sky", "The sky"],
]);

export const classOf = ({ name }: Query): string => name.split("/")[0];

/** How many times as long the faster peer takes. If that one was stopped, the figure is a lower bound. */
export function speedUp(results: Results, { name }: Query, peers: readonly Engine[], mode: Mode) {
  const [ours, theirs] = [results.get(name), peers.flatMap((peer) => results.get(name, peer) ?? [])];
  if (!ours || theirs.length === 0) return undefined;
  const best = theirs.reduce((a, b) => (b[mode].milliseconds < a[mode].milliseconds ? b : a));
  return { ratio: best[mode].milliseconds / ours[mode].milliseconds, isBound: best.isStopped === true };
}

export function times({ ratio, isBound = false }: { ratio: number; isBound?: boolean }): string {
  return `${isBound ? "over " : ""}${rounded(ratio)}×`;
}

export function describe(measurement: Measurement | undefined, mode: Mode): string {
  if (!measurement) return "";
  const { milliseconds, peakBytes } = measurement[mode];
  if (measurement.isStopped) return `over ${duration(milliseconds)}`;
  return `${duration(milliseconds)}${peakBytes ? ` (${megabytes(peakBytes)})` : ""}`;
}

function timesTable(results: Results, queries: readonly Query[]): string {
  const taking = enginesOf(ENGINES).filter((engine) => queries.some(({ name }) => results.get(name, engine)));
  const peers = taking.filter((engine) => engine !== "hyperslab");
  const columnsFor = (mode: Mode) => [
    ...taking.map((engine) => ({
      title: `${ENGINES[engine]}, ${mode}`,
      cell: (query: Query) => describe(results.get(query.name, engine), mode),
    })),
    ...peers.slice(0, taking.includes("hyperslab") ? 1 : 0).map(() => ({
      title: "Speed-up",
      cell(query: Query) {
        const figure = speedUp(results, query, peers, mode);
        return figure ? times(figure) : "";
      },
    })),
  ];
  const columns = [...columnsFor("warm"), ...columnsFor("fresh")];
  const rows = queries.map((query) => [query.name.replace(/^\w+\//, ""), ...columns.map(({ cell }) => cell(query))]);
  return table(["Query", ...columns.map(({ title }) => title)], rows);
}

export function timesTables(results: Results, queries: readonly Query[]): string[] {
  const measured = queries.filter(({ name, run }) => enginesOf(run).some((engine) => results.get(name, engine)));
  return [...new Set(measured.map(classOf))].flatMap((name) => {
    const members = measured.filter((query) => classOf(query) === name);
    return [`### ${TITLES.get(name) ?? name}`, timesTable(results, members)];
  });
}
