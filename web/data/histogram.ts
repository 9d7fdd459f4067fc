import { computeRows, type Watch } from "../api/queries.ts";
import { freshName, name } from "./afl.ts";
import { counted, decimal } from "./format.ts";
import { plottable, type Range } from "./grid.ts";
import { type Attribute, isNumeric, namesIn, type Source } from "./source.ts";

export interface Histogram {
  readonly bars: readonly { readonly label: string; readonly count: number }[];
  /** What the bars span, unless each is one value. */
  readonly range?: Range;
  readonly summary: string;
}

const MOST_BINS = 80;
/** Puts 0.3 in the bin that starts there, though 0.3 / 0.1 is less than 3. */
const NUDGE = 1e-9;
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
  const width = Math.max(isInteger ? 1 : 0, roundedUp(max / MOST_BINS - min / MOST_BINS || Math.abs(min) / 10 || 1));
  const [first, last] = [min, max].map((own) => Math.floor(own / width + NUDGE));
  const bin = freshName("bin", namesIn(source));
  const formula = `floor(${value} / ${width.toExponential()} + ${NUDGE})`;
  const query = `grouped_aggregate(apply(${cells}, ${bin}, ${formula}), count(*), ${bin})`;
  const counts = new Array<number>(last - first + 1).fill(0);
  for (const row of await computeRows<Record<string, number | bigint>>(query, watch)) {
    // A query with random() in it gives other values each time.
    counts[Math.max(0, Math.min(last - first, Number(row[bin]) - first))] += Number(row.count);
  }

  const isExact = isInteger && width === 1;
  const edge = (index: number) => decimal((first + index) * width, 12);
  const shift = isExact ? 0.5 : 0;
  return {
    bars: counts.map((own, at) => ({ label: isExact ? edge(at) : `${edge(at)} to ${edge(at + 1)}`, count: own })),
    range: [first * width - shift, (last + 1) * width - shift],
    summary: `${counted(count, "value")} · min ${decimal(min)} · mean ${decimal(avg)} · max ${decimal(max)}`,
  };
}

/** To 1, 2 or 5 times a power of ten. */
function roundedUp(width: number): number {
  const exponent = Math.floor(Math.log10(width));
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${exponent}`)).find((round) => round >= width) ?? width;
}

async function commonest(source: Source, attribute: Attribute, watch: Watch): Promise<Histogram> {
  const text = freshName("text", namesIn(source));
  const texts = `apply(${source.expression}, ${text}, string(${name(attribute.name)}))`;
  const query = `limit(sort(grouped_aggregate(${texts}, count(*), ${text}), count desc, ${text}), ${COMMONEST})`;
  const rows = await computeRows<Record<string, string | bigint>>(query, watch);
  return {
    bars: rows.map((row) => ({ label: String(row[text]), count: Number(row.count) })),
    summary: rows.length === COMMONEST ? `The ${COMMONEST} commonest values` : counted(rows.length, "distinct value"),
  };
}
