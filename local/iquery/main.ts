#!/usr/bin/env node
// The `iquery` command. SciDB's own speaks a private protocol, so scripts get this one in its place.

import { toErrorData } from "../../core/model/errors.ts";
import manifest from "../../package.json" with { type: "json" };
import { openLink } from "../terminal/link.ts";
import { complain, print, ReaderLeft } from "../terminal/output.ts";
import { runBatch } from "./batch.ts";
import { interact } from "./interactive.ts";
import { readOptions, USAGE } from "./options.ts";
import { CONNECTION_FAILED, FAILED, isConnectionError, Shell, SUCCEEDED } from "./shell.ts";

async function main(args: string[]): Promise<number> {
  const options = await readOptions(args);
  if (options === "help" || options === "version") {
    await print(options === "help" ? USAGE : await versionText());
    return SUCCEEDED;
  }
  const isInteractive = options.query === undefined && options.queryFile === undefined && process.stdin.isTTY;
  const link = await openLink(options.target);
  const shell = new Shell(link, options);
  try {
    return await (isInteractive ? interact(shell, link) : runBatch(shell, options));
  } finally {
    await shell.close();
    await link.close();
  }
}

async function versionText(): Promise<string> {
  const { SCIDB_VERSION } = await import("../../core/operators/system/libraries.ts");
  return `SciDB Version: ${Object.values(SCIDB_VERSION).join(".")}\nHyperslab Version: ${manifest.version}\n`;
}

function statusAfter(error: unknown): number {
  if (error instanceof ReaderLeft) return SUCCEEDED;
  complain(`iquery: ${toErrorData(error).message}`);
  return isConnectionError(error) ? CONNECTION_FAILED : FAILED;
}

// A write that matters learns of its failure through its callback; without a listener, Node would also throw it.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);
main(process.argv.slice(2))
  .catch(statusAfter)
  .then((status) => {
    process.exitCode = status;
  });
