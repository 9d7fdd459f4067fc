import { isAbsolute, relative } from "node:path";
import { collect } from "../../../core/execute/ahead.ts";
import { formatByName } from "../../../core/formats/importing/index.ts";
import { quoteName, quoteString } from "../../../core/language/print.ts";
import { fail } from "../../../core/model/errors.ts";
import { HostFiles } from "../../host-files.ts";
import { parseFlags } from "../flags.ts";
import { SESSION_FLAGS, Session } from "../session.ts";

const FLAGS = {
  ...SESSION_FLAGS,
  format: { type: "string", short: "o" },
  coordinates: { type: "string" },
  spreadsheet: { type: "boolean" },
  query: { type: "string" },
} as const;

/** The engine keeps the names `csv` and `tsv` for SciDB's dialects. */
const FORMATS = new Map([
  ["csv", "table"],
  ["tsv", "table:tabs"],
]);

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, FLAGS);
  if (positionals.length !== (values.query === undefined ? 2 : 1)) {
    fail("argument", "Give the name of an array and a file: hyperslab export ARRAY FILE");
  }
  const path = positionals[positionals.length - 1];
  const source = values.query?.replace(/;\s*$/, "") ?? referenceTo(positionals[0]);
  const format = formatFor(path, values);
  const session = new Session(values);
  const saveAs = (target: string): string =>
    `save(${source}\n, ${quoteString(target)}, format: ${quoteString(format)})`;
  const cells = () => session.queryWithFiles({ query: source, format });
  return session.run(async () => {
    if (path === "-") await session.print(cells());
    else if (!session.server || path.startsWith("s3://"))
      await collect(session.queryWithFiles({ query: saveAs(path) }));
    // A relative path is never taken for the server's.
    else if (/^zarr\b/i.test(format))
      await collect(session.queryWithFiles({ query: saveAs(isAbsolute(path) ? relative(".", path) : path) }));
    else await new HostFiles(".").putStream(path, withProgress(cells(), session));
  });
}

/** `NAME@3` is a version. */
function referenceTo(text: string): string {
  const [, name, version = ""] = /^(.+?)(@\d+)?$/s.exec(text) ?? fail("argument", "The array's name is empty");
  return `scan(${quoteName(name)}${version})`;
}

function formatFor(path: string, flags: { format?: string; coordinates?: string; spreadsheet?: boolean }): string {
  const named = flags.format ?? formatNamedBy(path.replace(/\/+$/, ""));
  const [name, ...own] = (FORMATS.get(named.toLowerCase()) ?? named).split(":");
  if (flags.spreadsheet && name !== "table") fail("argument", "--spreadsheet is for the formats csv and tsv");
  const options = [
    ...own,
    ...(/\.gz$/i.test(path) ? ["gzip"] : []),
    ...(flags.spreadsheet ? ["spreadsheet"] : []),
    ...(flags.coordinates === undefined ? [] : [`coordinates=${flags.coordinates}`]),
  ];
  return options.length > 0 ? `${name}:${options.join(",")}` : name;
}

function formatNamedBy(path: string): string {
  if (path === "-") return "csv";
  if (/\.(tsv|tab)(\.gz)?$/i.test(path)) return "tsv";
  if (/\.png$/i.test(path)) return "png";
  if (/\.(arrow|feather|ipc)$/i.test(path)) return "arrow:file";
  const name = /\.json(\.gz)?$/i.test(path) ? undefined : formatByName(path)?.name;
  if (name && name !== "netcdf" && name !== "hdf5") return name;
  const endings = ".csv, .tsv, .jsonl (each also with .gz), .parquet, .arrow, .arrows, .npy, .zarr, .fits or .png";
  return fail("argument", `Cannot export to '${path}'. End its name in ${endings}, or give --format`);
}

async function* withProgress(chunks: AsyncIterable<Uint8Array>, { progress }: Session): AsyncGenerator<Uint8Array> {
  let received = 0;
  for await (const chunk of chunks) {
    received += chunk.length;
    progress.showTransfer("download", received);
    yield chunk;
  }
}
