import { resolve } from "node:path";
import { createInterface } from "node:readline";
import { fail } from "../../../core/model/errors.ts";
import { printable } from "../../../core/model/printable.ts";
import { didYouMean } from "../../../core/model/suggest.ts";
import { httpUrl } from "../../remote/http-call.ts";
import { print } from "../../terminal/output.ts";
import { parseFlags } from "../flags.ts";
import { lookUp, readConnections, type SavedConnection, writeConnections } from "../saved-connections.ts";
import { TARGET_FLAGS } from "../target.ts";

const { db, url, token } = TARGET_FLAGS;
const ACTIONS = ["add", "list", "remove"];

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, { db, url, token });
  const [action, name] = positionals;
  if (!ACTIONS.includes(action)) {
    fail("argument", `'connection' takes add NAME, list or remove NAME${action ? didYouMean(action, ACTIONS) : ""}`);
  }
  if (positionals.length !== (action === "list" ? 1 : 2)) {
    fail("argument", `'connection ${action}' takes ${action === "list" ? "no" : "one"} name`);
  }
  const [flag] = Object.keys(values);
  if (flag && action !== "add") fail("argument", `--${flag} goes only with 'connection add'`);
  const connections = await readConnections();
  if (action === "list") await print(listing(connections));
  else {
    if (action === "add") connections.set(checkedName(name), await connectionOf(values));
    else if (lookUp(name, connections)) connections.delete(name);
    await writeConnections(connections);
  }
  return 0;
}

function checkedName(name: string): string {
  return /^[\p{L}\p{N}_][\p{L}\p{N}_.-]*$/u.test(name)
    ? name
    : fail("argument", "A connection's name has letters, digits, '_', '-' and '.'");
}

async function connectionOf(given: SavedConnection): Promise<SavedConnection> {
  if (!given.db === !given.url) fail("argument", "'connection add' takes either --db DIR or --url URL");
  if (given.db)
    return given.token === undefined ? { db: resolve(given.db) } : fail("argument", "--token goes only with --url");
  const { username, password } = httpUrl(String(given.url));
  if (username || password) fail("argument", "Give the token with --token, not in the URL");
  const secret = given.token === "-" ? await readSecret() : given.token;
  return secret === "" ? fail("argument", "The token is empty") : { url: given.url, token: secret };
}

/** With no output of its own, readline echoes nothing. */
async function readSecret(): Promise<string> {
  const { isTTY = false } = process.stdin;
  const lines = createInterface({ input: process.stdin, terminal: isTTY });
  if (isTTY) process.stderr.write("Token: ");
  const { value = "" } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  if (isTTY) process.stderr.write("\n");
  return value.trim();
}

function listing(connections: ReadonlyMap<string, SavedConnection>): string {
  const width = Math.max(0, ...[...connections.keys()].map(({ length }) => length));
  const lines = [...connections].map(
    ([name, own]) => `${name.padEnd(width)}  ${own.db ?? own.url}${own.token ? "  (with a token)" : ""}`,
  );
  return lines.map((line) => `${printable(line)}\n`).join("");
}
