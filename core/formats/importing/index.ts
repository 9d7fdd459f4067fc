// The formats that `import` reads. Each loads on first use, so that other queries do not pay for it.

import { fail } from "../../model/errors.ts";
import { didYouMean } from "../../model/suggest.ts";
import { asBuffer } from "../ascii.ts";
import type { ImportFiles } from "./files.ts";
import type { Description, Importer, ImportRequest } from "./importer.ts";

export type OptionKind = "string" | "boolean" | "integer" | "name or number";

export interface ImportFormat {
  readonly name: string;
  /** As in "Cannot read it as NetCDF". */
  readonly title: string;
  /** How its files start, a character for each byte. This outweighs a file's name. */
  readonly signatures: readonly string[];
  /** How the names of its files end, in lower case. */
  readonly endings: readonly string[];
  /** For a format whose data is a folder: the files, any of which marks such a folder. */
  readonly markers?: readonly string[];
  readonly options: Readonly<Record<string, OptionKind>>;
  /** Of a table: whether it is text, which takes stages of its own to read, or typed columns. */
  readonly table?: "text" | "columns";
  /** Whether some of its files hold tables, and others grids. */
  readonly hasBoth?: true;
  /** For all but text. */
  load?(): Promise<Importer>;
}

const GRID_OPTIONS = { group: "string", variables: "string", decode: "boolean", times: "boolean" } as const;

const TABLE_OPTIONS = { columns: "string", types: "string", ragged: "boolean", subseconds: "boolean" } as const;
const TEXT_OPTIONS = { ...TABLE_OPTIONS, encoding: "string", dates: "string" } as const;

const CSV: ImportFormat = {
  name: "csv",
  title: "CSV",
  signatures: [],
  endings: [".csv", ".tsv", ".tab", ".psv", ".txt"],
  table: "text",
  options: {
    ...TEXT_OPTIONS,
    delimiter: "string",
    quote: "string",
    escapes: "boolean",
    decimal: "string",
    nulls: "string",
    header: "boolean",
    names: "string",
    skip: "integer",
    footer: "integer",
  },
};

export const IMPORT_FORMATS: readonly ImportFormat[] = [
  CSV,
  { ...CSV, name: "tsv", endings: [] },
  {
    name: "jsonl",
    title: "JSON Lines",
    signatures: [],
    endings: [".jsonl", ".ndjson", ".json"],
    table: "text",
    options: TEXT_OPTIONS,
  },
  {
    name: "parquet",
    title: "Parquet",
    signatures: ["PAR1\x15"],
    endings: [".parquet", ".parq", ".pq"],
    table: "columns",
    options: TABLE_OPTIONS,
    load: async () => (await import("../parquet/importer.ts")).PARQUET,
  },
  {
    name: "arrow",
    title: "Arrow",
    signatures: ["ARROW1\0\0", "\xff\xff\xff\xff"],
    endings: [".arrow", ".arrows", ".feather", ".ipc"],
    table: "columns",
    options: TABLE_OPTIONS,
    load: async () => (await import("../arrow/importer.ts")).ARROW,
  },
  {
    name: "npy",
    title: "NumPy",
    signatures: ["\x93NUMPY"],
    endings: [".npy"],
    options: GRID_OPTIONS,
    load: async () => (await import("../npy/importer.ts")).NPY,
  },
  {
    name: "netcdf",
    title: "NetCDF",
    signatures: ["CDF\x01", "CDF\x02", "CDF\x05"],
    endings: [".nc", ".nc3", ".nc4", ".cdf"],
    options: GRID_OPTIONS,
    load: async () => (await import("../netcdf/importer.ts")).NETCDF,
  },
  {
    name: "hdf5",
    title: "HDF5 or NetCDF 4",
    signatures: ["\x89HDF\r\n\x1a\n"],
    endings: [".h5", ".hdf5", ".he5"],
    options: GRID_OPTIONS,
    load: async () => (await import("../netcdf/importer.ts")).NETCDF,
  },
  {
    name: "fits",
    title: "FITS",
    signatures: ["SIMPLE  ="],
    endings: [".fits", ".fit", ".fts"],
    hasBoth: true,
    options: { hdu: "name or number", decode: "boolean", columns: "string", types: "string", ragged: "boolean" },
    load: async () => (await import("../fits/importer.ts")).FITS,
  },
  {
    name: "zarr",
    title: "Zarr",
    signatures: [],
    endings: [".zarr"],
    markers: ["zarr.json", ".zgroup", ".zarray"],
    options: GRID_OPTIONS,
    load: async () => (await import("../zarr/importer.ts")).ZARR,
  },
];

const NAMES = IMPORT_FORMATS.map(({ name }) => name);
const SIGNATURE_BYTES = 16;
/** Or like UTF-16, gzip or a workbook, of which the reader of text has more to say. */
const LIKE_TEXT = /^([\t\n\r -\xff]*$|\xff\xfe|\xfe\xff|.\x8b|PK)/;

export function importFormatNamed(name: string): ImportFormat {
  const format = IMPORT_FORMATS.find((known) => known.name === name.toLowerCase());
  if (format) return format;
  return fail("argument", `Unknown format '${name}'${didYouMean(name, NAMES) || `. There are ${NAMES.join(", ")}`}`);
}

export function formatByName(path: string): ImportFormat | undefined {
  const name = path.toLowerCase().replace(/\.gz$/, "");
  return IMPORT_FORMATS.find(({ endings }) => endings.some((ending) => name.endsWith(ending)));
}

/** By the files in the folder `path`, or else by the first bytes of that file, or else by its name. */
export async function detectFormat(path: string, files: ImportFiles): Promise<ImportFormat> {
  for (const format of IMPORT_FORMATS) {
    const sizes = await Promise.all((format.markers ?? []).map((marker) => files.sizeOf(`${path}/${marker}`)));
    if (sizes.some((size) => size !== undefined)) return format;
  }
  const start = await files.find(path, { offset: 0, length: SIGNATURE_BYTES });
  if (!start) fail("not-found", `There is no file '${path}'`);
  const text = asBuffer(start).toString("latin1");
  return (
    IMPORT_FORMATS.find(({ signatures }) => signatures.some((signature) => text.startsWith(signature))) ??
    formatByName(path) ??
    (LIKE_TEXT.test(text) ? CSV : undefined) ??
    fail("file", `Cannot tell the format of '${path}'. Name it with format:, one of ${NAMES.join(", ")}`)
  );
}

/** Runs `work` on the format's importer. Its failures name the file. */
export async function withImporter<T>(
  { format, path }: Omit<ImportRequest, "options">,
  files: ImportFiles,
  work: (importer: Importer) => Promise<T>,
): Promise<T> {
  const { title, load } = importFormatNamed(format);
  const importer = await load?.();
  if (!importer) throw new TypeError(`${title} is not read where it lies`);
  return files.decoding(path, title, () => work(importer));
}

export function describe(request: ImportRequest, files: ImportFiles): Promise<Description> {
  return withImporter(request, files, (importer) => importer.describe(request, files));
}
