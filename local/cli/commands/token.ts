import { fail } from "../../../core/model/errors.ts";
import { didYouMean } from "../../../core/model/suggest.ts";
import { checkTokenName, checkTokenRequest, type TokenAdmin } from "../../../core/service/access/tokens.ts";
import { parseFlags } from "../flags.ts";
import { TARGET_FLAGS, targetOf } from "../target.ts";

const FLAGS = { ...TARGET_FLAGS, role: { type: "string" } } as const;

const ACTIONS = ["create", "list", "revoke"];

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, FLAGS);
  const target = await targetOf(values);
  const act = actionOf(positionals, values.role);
  if ("server" in target) {
    const { serverTokens } = await import("../../remote/tokens.ts");
    await act(serverTokens(target.server));
    return 0;
  }
  const { openDatabase } = await import("../../database.ts");
  const database = await openDatabase(...target.database);
  try {
    await act(database.tokens);
    if (positionals[0] === "revoke" && !(await database.tokens.exist())) {
      process.stderr.write("That was the last token, so a server that only this machine can reach is open again.\n");
    }
    return 0;
  } finally {
    await database.close();
  }
}

/** The whole command line is checked before any database is opened. */
function actionOf([action, ...names]: string[], role: string | undefined): (tokens: TokenAdmin) => Promise<unknown> {
  if (!ACTIONS.includes(action)) {
    fail("argument", `'token' takes create NAME, list or revoke NAME${action ? didYouMean(action, ACTIONS) : ""}`);
  }
  if (role !== undefined && action !== "create") fail("argument", "--role goes only with 'token create'");
  if (action === "list") return names.length === 0 ? list : fail("argument", "'token list' takes no name");
  if (names.length !== 1) fail("argument", `'token ${action}' takes one name`);
  const name = checkTokenName(names[0]);
  if (action === "revoke") return (tokens) => tokens.revoke(name);
  const request = checkTokenRequest({ name, role: role ?? "read" });
  return async (tokens) => process.stdout.write(`${(await tokens.create(request)).token}\n`);
}

async function list(tokens: TokenAdmin): Promise<void> {
  const all = await tokens.list();
  const width = Math.max(0, ...all.map(({ name }) => name.length));
  for (const { name, role, created } of all) {
    const time = new Date(created).toISOString().replace(/\.\d+/, "");
    process.stdout.write(`${name.padEnd(width)}  ${role.padEnd("admin".length)}  ${time}\n`);
  }
}
