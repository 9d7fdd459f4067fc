// Arrow, Parquet, CSV and JSON Lines. The workers encode batches of rows, and the planner only passes them on.

import { withLayout } from "../../formats/tables/array-layout.ts";
import {
  fieldsOf,
  PLACEMENTS,
  type Placement,
  type SheetField,
  sheetOf,
  type WriterMaker,
} from "../../formats/tables/sheet.ts";
import { borrowing } from "../../model/columns/borrowing.ts";
import { fail } from "../../model/errors.ts";
import { type Chunking, chunkingOf } from "../../model/schema.ts";
import type { Share } from "../../plan/batches.ts";
import { arrange } from "../exchange/rearrange.ts";
import { PART_CELLS, resultParts } from "../result-parts.ts";
import { MOST_RUNS_UNDER_WAY } from "../sinks/render.ts";
import type { Workspace } from "../workspace.ts";
import type { Exporter } from "./index.ts";

const textWriters = () => import("../../formats/tables/text/writer.ts");

const FORMATS = {
  arrow: { flags: ["file", "layout"], load: async () => (await import("../../formats/arrow/writer.ts")).arrowWriter },
  parquet: { flags: [], load: async () => (await import("../../formats/parquet/writer.ts")).parquetWriter },
  table: { flags: ["tabs", "spreadsheet", "gzip"], load: async () => (await textWriters()).csvWriter },
  jsonl: { flags: ["gzip"], load: async () => (await textWriters()).jsonWriter },
} satisfies Record<string, { flags: string[]; load(): Promise<WriterMaker> }>;

interface Encoding {
  readonly format: keyof typeof FORMATS;
  readonly fields: readonly SheetField[];
  readonly flags: ReadonlySet<string>;
}

async function writerFor({ format, fields, flags }: Encoding, layout?: string): Promise<ReturnType<WriterMaker>> {
  return (await FORMATS[format].load())(fields, flags, layout);
}

export function tableExporter(format: Encoding["format"]): Exporter {
  return {
    async *stream({ schema, plan, options }, scheduler) {
      const { flags, placement } = optionsIn(options, format, FORMATS[format].flags);
      const shown = fieldsOf(schema, placement, flags.has("plain"));
      const { fields, layout } = flags.has("layout") ? withLayout(schema, shown) : { fields: shown, layout: undefined };
      const encoding = { format, flags, fields };
      const writer = await writerFor(encoding, layout);
      const order = chunkingOf(schema.dimensions);
      const shape = { grid: order, ordered: true, regionsPerTask: 1 };
      const arranged = await arrange(await scheduler.resolve(plan), shape, scheduler);
      const orders = scheduler.orders(arranged.plan, arranged.batches, () => ({ encoding, order }));
      const written: { offset: number; summary: unknown }[] = [];
      // The opening waits for the first rows, so that an early failure comes before any output.
      const opening = [writer.open()];
      let offset = opening[0].length;
      for await (const batches of scheduler.tasks.stream("encodeRows", orders, MOST_RUNS_UNDER_WAY)) {
        yield* opening.splice(0);
        for (const { bytes, summary } of batches) {
          written.push({ offset, summary });
          offset += bytes.length;
          yield bytes;
        }
      }
      yield* [...opening, writer.close(written)];
    },
  };
}

/** `own` has the flags of the format, besides those of all tables. */
export function optionsIn(
  text: string,
  format: string,
  own: readonly string[],
): { flags: Set<string>; placement?: Placement } {
  const flags = new Set(text.split(",").flatMap((word) => word.trim() || []));
  const known = [...own, "plain", ...PLACEMENTS.map((where) => `coordinates=${where}`)];
  for (const flag of flags) {
    if (!known.includes(flag))
      fail("argument", `The format '${format}' has no option '${flag}'. It has ${known.join(", ")}`);
  }
  const [placement, other] = PLACEMENTS.filter((where) => flags.has(`coordinates=${where}`));
  return other ? fail("argument", "The option coordinates is given twice") : { flags, placement };
}

export async function encodeRows(
  { plan, boxes, encoding, order }: Share & { readonly encoding: Encoding; readonly order: Chunking },
  workspace: Workspace,
): Promise<{ bytes: Uint8Array; summary?: unknown }[]> {
  const writer = await writerFor(encoding);
  const batches = [];
  for (const box of boxes) {
    const parts = resultParts(await workspace.read(plan, box), order, writer.batchRows ?? PART_CELLS);
    for (const part of parts)
      batches.push(borrowing((borrow) => writer.encode(sheetOf(part, encoding.fields, borrow))));
  }
  return batches;
}
