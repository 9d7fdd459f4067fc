import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { type Copied, copyArray } from "../../../core/maintenance/copy/copy.ts";
import { CopyService } from "../../../core/maintenance/copy/copy-service.ts";
import { copyDefinitions } from "../../../core/maintenance/copy/definitions.ts";
import type { CopyEnd } from "../../../core/maintenance/copy/protocol.ts";
import { portsOf } from "../../../core/maintenance/run-context.ts";
import { fail } from "../../../core/model/errors.ts";
import { isUrl } from "../../../core/model/paths.ts";
import { type Database, openDatabase } from "../../database.ts";
import { serverCopyEnd } from "../../remote/maintenance.ts";
import type { Target } from "../../terminal/link.ts";
import { DATABASE_FLAGS, databaseOf, parseFlags } from "../flags.ts";
import { interruptibly } from "../interruption.ts";
import { bytesOf, counted, ProgressLine } from "../progress.ts";
import { targetOf } from "../target.ts";

const FLAGS = {
  from: { type: "string" },
  to: { type: "string" },
  token: { type: "string" },
  "from-token": { type: "string" },
  "to-token": { type: "string" },
  definitions: { type: "boolean" },
  threads: DATABASE_FLAGS.threads,
} as const;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, FLAGS);
  const [name, newName = name, ...others] = positionals;
  if ((name === undefined && !values.definitions) || others.length > 0) {
    fail("argument", "'copy' takes an array's name, and perhaps a new name; or --definitions");
  }
  if (!values.from || !values.to) fail("argument", "'copy' needs --from and --to, each a folder or a server's URL");
  const [, options] = databaseOf(values);
  const targetAt = (place: string, token = values.token) =>
    targetOf({
      ...(place.startsWith("@") ? { connection: place.slice(1) } : isUrl(place) ? { url: place } : { db: place }),
      ...(token !== undefined && { token }),
    });
  const from = await targetAt(values.from, values["from-token"]);
  const to = await targetAt(values.to, values["to-token"]);
  if ("database" in from && !existsSync(join(from.database[0], "catalog"))) {
    fail("not-found", `There is no database in '${from.database[0]}'`);
  }

  const opened = new Map<string, Database>();
  async function endAt(target: Target): Promise<CopyEnd> {
    if ("server" in target) return serverCopyEnd(target.server);
    const [folder] = target.database;
    const database = opened.get(resolve(folder)) ?? (await openDatabase(folder, options));
    opened.set(resolve(folder), database);
    return new CopyService(portsOf(database));
  }

  const progress = new ProgressLine(process.stderr);
  const onProgress = (copied: Copied) => progress.say(describe(copied));
  return interruptibly(async (signal) => {
    try {
      const ends = { from: await endAt(from), to: await endAt(to) };
      if (values.definitions) {
        process.stdout.write(`Copied ${counted(await copyDefinitions({ ...ends, signal }), "definition")}\n`);
      }
      if (name === undefined) return 0;
      const copied = await copyArray({ ...ends, name, newName, signal, onProgress }).finally(() => progress.clear());
      process.stdout.write(`Copied ${describe(copied)}\n`);
      return 0;
    } finally {
      for (const database of opened.values()) await database.close();
    }
  });
}

function describe({ versions, tiles, bytes }: Copied): string {
  return `${counted(versions, "version")} with ${counted(tiles, "tile")} (${bytesOf(bytes)})`;
}
