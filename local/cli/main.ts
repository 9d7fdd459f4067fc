#!/usr/bin/env node

// The `hyperslab` command. Each subcommand loads only what it needs, so that it starts quickly.

import manifest from "../../package.json" with { type: "json" };
import { print, ReaderLeft } from "../terminal/output.ts";
import { report } from "./report.ts";

const COMMANDS = new Map([
  ["check", () => import("./commands/check.ts")],
  ["connection", () => import("./commands/connection.ts")],
  ["copy", () => import("./commands/copy.ts")],
  ["gc", () => import("./commands/gc.ts")],
  ["query", () => import("./commands/query.ts")],
  ["import", () => import("./commands/import.ts")],
  ["export", () => import("./commands/export.ts")],
  ["mapreduce", () => import("./commands/mapreduce.ts")],
  ["serve", () => import("./commands/serve.ts")],
  ["token", () => import("./commands/token.ts")],
]);

async function main(args: string[]): Promise<number> {
  const [first, ...rest] = args;
  const name = first?.startsWith("-") ? undefined : first;
  if (name === "help" || args.includes("--help") || args.includes("-h")) {
    const topic = name === "help" ? rest.find((word) => !word.startsWith("-")) : name;
    await print((await import("./help.ts")).helpOn(topic));
    return 0;
  }
  if (args.includes("--version")) return print(`${manifest.version}\n`).then(() => 0);
  if (name === undefined) return (await import("./shell/index.ts")).run(args);
  const load = COMMANDS.get(name) ?? (await import("./help.ts")).failUnknownCommand(name);
  return (await load()).run(rest);
}

// A write that matters learns of its failure through its callback; without a listener, Node would also throw it.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);
main(process.argv.slice(2))
  .catch((error) => (error instanceof ReaderLeft ? 0 : report(error)))
  .then((status) => {
    process.exitCode = status;
  });
