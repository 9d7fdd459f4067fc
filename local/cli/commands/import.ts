import { text } from "node:stream/consumers";
import type { ImportOptions } from "../../../core/formats/importing/importer.ts";
import { IMPORT_FORMATS, type OptionKind } from "../../../core/formats/importing/index.ts";
import { quoteName } from "../../../core/language/print.ts";
import { fail } from "../../../core/model/errors.ts";
import { importStatement } from "../../../core/operators/files/importing/statement.ts";
import { complain } from "../../terminal/output.ts";
import { parseFlags, wholeNumber } from "../flags.ts";
import { describing, mapHint } from "../map-hint.ts";
import { SESSION_FLAGS, Session } from "../session.ts";

/** The arguments of the operator. Each is a flag, and `--no-header` means `header: false`. */
const OPTIONS = new Map<string, OptionKind>([
  ["format", "string"],
  ["dims", "string"],
  ["append", "boolean"],
  ["along", "string"],
  ...IMPORT_FORMATS.flatMap(({ options }) => Object.entries(options)),
]);

const OPTION_FLAGS = Object.fromEntries(
  [...OPTIONS].flatMap(([name, kind]): [string, { type: "string" | "boolean" }][] =>
    kind === "boolean" ? [name, `no-${name}`].map((flag) => [flag, { type: kind }]) : [[name, { type: "string" }]],
  ),
);

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, { ...OPTION_FLAGS, ...SESSION_FLAGS });
  if (positionals.length < 2) fail("argument", "Give a file and the name of an array: hyperslab import FILE ARRAY");
  const [paths, array] = [positionals.slice(0, -1), positionals[positionals.length - 1]];
  if (IMPORT_FORMATS.some(({ endings }) => endings.some((ending) => array.toLowerCase().endsWith(ending)))) {
    fail("argument", `The name of the array comes last, and '${array}' looks like a file`);
  }
  const options = optionsIn(values);
  const session = new Session(values);
  const localPaths = new Map<string, string>();
  session.reword = (message) =>
    inFlags(message.replace(/tmp\/[\w-]{36}\/\d+\/[^'/]*/g, (path) => localPaths.get(path) ?? path));
  let hint: string | undefined;

  async function load(sources: readonly string[]): Promise<void> {
    const name = quoteName(array);
    const query = `${importStatement({ paths: sources, array, options })}; show(${name}); op_count(${name}); ${describing(array)}`;
    const lines = (await text(session.query({ query, format: "jsonl" }))).trim().split("\n");
    const [{ schema }, { count }, ...description] = lines.map((line) => JSON.parse(line));
    if (!options.append && !options.dims) hint = mapHint(array, description, values);
    await session.print([Buffer.from(`${schema}\n${count} ${count === 1 ? "cell" : "cells"}\n`)]);
  }

  const status = await session.run(async () => {
    const { server, progress } = session;
    if (!server) return load(paths);
    const { withUploads } = await import("../../remote/transfer.ts");
    const onProgress = (sent: number, total: number) => progress.showTransfer("upload", sent, total);
    await withUploads({ server, onProgress }, paths, async (remotes, sources) => {
      for (const [index, remote] of remotes.entries()) localPaths.set(remote, sources[index]);
      await load(remotes);
    });
  });
  if (hint && status === 0) complain(hint);
  return status;
}

function optionsIn(values: Readonly<Record<string, string | boolean | undefined>>): ImportOptions {
  const optionFor = (name: string, kind: OptionKind): ImportOptions[string] => {
    const given = values[name];
    if (kind === "integer") return wholeNumber(name, given?.toString(), 0, 1e9);
    if (!values[`no-${name}`]) return given;
    return given ? fail("argument", `--${name} and --no-${name} cannot be used together`) : false;
  };
  return Object.fromEntries([...OPTIONS].map(([name, kind]) => [name, optionFor(name, kind)]));
}

/** The engine's messages speak of the operator's arguments. */
function inFlags(message: string): string {
  return message
    .replace(/^import has no argument named '(\w+)'.*/, "--$1 does not apply to this format")
    .replace(/([Ss])et the option (\w+) to false/g, (_, s, name) => `${s === "S" ? "U" : "u"}se --no-${name}`)
    .replace(/[Tt]he option (\w+)/g, (words, name) => (OPTIONS.has(name) ? `--${name}` : words))
    .replace("with format:", "with --format");
}
