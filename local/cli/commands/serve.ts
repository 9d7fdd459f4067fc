import { randomBytes } from "node:crypto";
import { readFile } from "node:fs/promises";
import { isIP } from "node:net";
import { createApp } from "../../../core/http/app.ts";
import { Chores } from "../../../core/maintenance/chores.ts";
import { portsOf } from "../../../core/maintenance/run-context.ts";
import { fail } from "../../../core/model/errors.ts";
import { openDatabase } from "../../database.ts";
import { admissionFor, listen, PRIVATE } from "../../server/server.ts";
import { type UploadWatch, watchUploads } from "../../server/upload-watch.ts";
import { DATABASE_FLAGS, databaseOf, parseFlags, tokenOf, wholeNumber } from "../flags.ts";

const FLAGS = {
  ...DATABASE_FLAGS,
  port: { type: "string" },
  host: { type: "string" },
  "allow-host": { type: "string", multiple: true },
  token: { type: "string" },
  "gc-minutes": { type: "string" },
} as const;
const DEFAULT_PORT = 8080;
const DEFAULT_GC_MINUTES = 10;
const WEEK_MINUTES = 7 * 24 * 60;

/** The build puts them beside the commands. */
const consoleFiles = (name: string) => readFile(new URL(`console/${name}`, import.meta.url));

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, FLAGS);
  if (positionals.length > 0) fail("argument", `'serve' takes only options, not '${positionals[0]}'`);
  const port = wholeNumber("port", values.port, 0, 65535) ?? DEFAULT_PORT;
  const exposure = {
    host: hostName("host", values.host ?? PRIVATE.host),
    aliases: values["allow-host"]?.map((name) => hostName("allow-host", name)) ?? [],
  };
  const gcMinutes = wholeNumber("gc-minutes", values["gc-minutes"], 0, WEEK_MINUTES) ?? DEFAULT_GC_MINUTES;
  const token = tokenOf(values);
  const [folder, options] = databaseOf(values);

  const database = await openDatabase(folder, { ...options, paths: "file-area" });
  const chores = new Chores(portsOf(database));
  if (gcMinutes > 0) chores.collectEvery(gcMinutes * 60_000);
  let uploads: UploadWatch | undefined;
  try {
    const admission = await admissionFor(exposure, database.tokens, token);
    const { queries } = database;
    uploads = await watchUploads(folder, queries, { warn: (message) => process.stderr.write(`${message}\n`) });
    const app = createApp({
      queries,
      admission,
      chores,
      consoleFiles,
      linkSecret: randomBytes(32),
      onUpload: uploads.notice,
    });
    const server = await listen(app, port, exposure);
    const stopped = new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
    process.stdout.write(`Serving ${folder} at ${server.url}\n`);
    await stopped;
    await server.close();
    return 0;
  } finally {
    await uploads?.close();
    await chores.close();
    await database.close();
  }
}

function hostName(flag: string, text: string): string {
  if (isIP(text) !== 0 || /^[\w.-]+$/.test(text)) return text;
  return fail("argument", `--${flag} takes an address or a host name, with no scheme or port, not '${text}'`);
}
