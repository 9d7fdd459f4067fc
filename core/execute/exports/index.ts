// Formats that are more than runs of cells strung together. Each loads on first use.

import type { WriteRequest } from "../../formats/format.ts";
import type { Plan } from "../../plan/plan.ts";
import type { ObjectStore } from "../../ports.ts";
import type { Scheduler } from "../scheduler.ts";

export interface Export extends WriteRequest {
  readonly plan: Plan;
  /** What follows the colon in the format. */
  readonly options: string;
}

/** The planner's side of a format. It lays the output out, and has jobs of its own encode the cells. */
export interface Exporter {
  /** The output as one file, for `save` and for a query's result. */
  stream(request: Export, scheduler: Scheduler): AsyncIterable<Uint8Array>;
  /** Takes the place of `stream` in `save`, for a format that is a folder. */
  save?(request: Export, path: string, files: ObjectStore, scheduler: Scheduler): Promise<void>;
}

export interface ExportFormat {
  readonly mediaType: string | ((options: string) => string);
  load(): Promise<Exporter>;
}

export const NO_FORMAT = "none";

function table(
  format: "arrow" | "parquet" | "table" | "jsonl",
  mediaType: ExportFormat["mediaType"],
): [string, ExportFormat] {
  return [format, { mediaType, load: async () => (await import("./tables.ts")).tableExporter(format) }];
}

const textUnlessGzip = (options: string, subtype: string): string =>
  options.includes("gzip") ? "application/gzip" : `${subtype}; charset=utf-8`;

const EXPORT_FORMATS: ReadonlyMap<string, ExportFormat> = new Map([
  table("arrow", (options) => `application/vnd.apache.arrow.${options.includes("file") ? "file" : "stream"}`),
  table("parquet", "application/vnd.apache.parquet"),
  table("table", (options) =>
    textUnlessGzip(options, options.includes("tabs") ? "text/tab-separated-values" : "text/csv"),
  ),
  table("jsonl", (options) => textUnlessGzip(options, "application/x-ndjson")),
  [NO_FORMAT, { mediaType: "text/plain", load: async () => (await import("./none.ts")).NONE_EXPORTER }],
  ["fits", { mediaType: "application/fits", load: async () => (await import("./fits.ts")).FITS_EXPORTER }],
  ["png", { mediaType: "image/png", load: async () => (await import("./pictures.ts")).PNG_EXPORTER }],
  [
    "heatmap",
    { mediaType: "text/plain; charset=utf-8", load: async () => (await import("./pictures.ts")).HEAT_MAP_EXPORTER },
  ],
  ["npy", { mediaType: "application/octet-stream", load: async () => (await import("./npy.ts")).NPY_EXPORTER }],
  ["zarr", { mediaType: "application/octet-stream", load: async () => (await import("./zarr.ts")).ZARR_EXPORTER }],
]);

/** Nothing for the formats that have a `CellWriter`. */
export function exportFormatOf(text: string): (ExportFormat & { mediaType: string; options: string }) | undefined {
  const [name, ...rest] = text.trim().split(":");
  const format = EXPORT_FORMATS.get(name.toLowerCase());
  if (!format) return undefined;
  const { mediaType } = format;
  const options = rest.join(":");
  return { ...format, options, mediaType: typeof mediaType === "string" ? mediaType : mediaType(options) };
}
