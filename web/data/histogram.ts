import { scaleLinear } from "d3-scale";
import { computeRows, type Watch } from "../api/queries.ts";
import { freshName, name } from "./afl.ts";
import { decimal, whole } from "./format.ts";
import { plottable, type Range } from "./grid.ts";
import { type Attribute, isNumeric, namesIn, type Source } from "./source.ts";

export interface Histogram {
  readonly bars: readonly { readonly label: string; readonly count: number }[];
  /** What the bars span, unless each is one value. */
  readonly range?: Range;
  readonly summary: string;
}

const BINS = 60;
const COMMONEST = 24;

export function fetchHistogram(source: Source, attribute: Attribute, watch: Watch): Promise<Histogram> {
  return (isNumeric(attribute) && attribute.type !== "bool" ? binned : commonest)(source, attribute, watch);
}

async function binned(source: Source, attribute: Attribute, watch: Watch): Promise<Histogram> {
  const { cells, value } = plottable(source, attribute);
  const figures = ["min", "max", "avg", "count"].map((own) => `${own}(${value}) as ${own}`).join(", ");
  type Figures = { min: number; max: number; avg: number; count: bigint };
  const [{ min, max, avg, count }] = await computeRows<Figures>(`aggregate(${cells}, ${figures})`, watch);
  if (count === 0n) return { bars: [], summary: "" };

  const isInteger = attribute.type.includes("int");
  const [tick, nextTick = tick + 1] = scaleLinear([min, max], [0, 1]).ticks(BINS);
  const width = Math.max(isInteger ? 1 : 0, Number((nextTick - tick).toPrecision(1))) || 1;
  const low = Math.floor(min / width) * width;
  const last = Math.floor((max - low) / width);
  const bin = freshName("bin", namesIn(source));
  const formula = `int64(floor((${value} - ${low.toExponential()}) / ${width.toExponential()}))`;
  const query = `grouped_aggregate(apply(${cells}, ${bin}, ${formula}), count(*), ${bin})`;
  const counts = new Array<number>(last + 1).fill(0);
  for (const row of await computeRows<Record<string, bigint>>(query, watch)) {
    // Rounding may put the least value just below the first bin.
    counts[Math.max(0, Math.min(last, Number(row[bin])))] += Number(row.count);
  }

  const isExact = isInteger && width === 1;
  const edge = (index: number) => decimal(low + index * width, 12);
  const shift = isExact ? 0.5 : 0;
  return {
    bars: counts.map((own, at) => ({ label: isExact ? edge(at) : `${edge(at)} to ${edge(at + 1)}`, count: own })),
    range: [low - shift, low + (last + 1) * width - shift],
    summary: `${whole(count)} values · min ${decimal(min)} · mean ${decimal(avg)} · max ${decimal(max)}`,
  };
}

async function commonest(source: Source, attribute: Attribute, watch: Watch): Promise<Histogram> {
  const text = freshName("text", namesIn(source));
  const texts = `apply(${source.expression}, ${text}, string(${name(attribute.name)}))`;
  const query = `limit(sort(grouped_aggregate(${texts}, count(*), ${text}), count desc, ${text}), ${COMMONEST})`;
  const rows = await computeRows<Record<string, string | bigint>>(query, watch);
  return {
    bars: rows.map((row) => ({ label: String(row[text]), count: Number(row.count) })),
    summary: rows.length === COMMONEST ? `The ${COMMONEST} commonest values` : `${rows.length} distinct values`,
  };
}
