// `hyperslab` with no command: a shell on a terminal, and else the statements on standard input.

import { addAbortSignal } from "node:stream";
import { fail } from "../../../core/model/errors.ts";
import manifest from "../../../package.json" with { type: "json" };
import { checkLink } from "../../terminal/link.ts";
import { complain } from "../../terminal/output.ts";
import { configurationPath } from "../../terminal/preferences.ts";
import { converse } from "../../terminal/prompt.ts";
import { statementsIn } from "../../terminal/statements.ts";
import { DEFAULT_FOLDER, parseFlags } from "../flags.ts";
import { helpOn } from "../help.ts";
import { interruptibly } from "../interruption.ts";
import { QUERY_FLAGS, Session } from "../session.ts";
import { connectionNameOf } from "../target.ts";
import { Completer } from "./completion.ts";
import { defaultSettings } from "./settings.ts";
import { COMMAND, Shell, styled } from "./shell.ts";

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, QUERY_FLAGS);
  if (positionals.length > 0)
    fail("argument", `A command comes before its options, as in: hyperslab query --db DIR 'QUERY'`);
  const session = new Session(values);
  const shell = new Shell(session, defaultSettings(values));
  const place = connectionNameOf(values) ?? values.url ?? values.db ?? DEFAULT_FOLDER;
  return (process.stdin.isTTY ? interact(shell, session, place) : runInput(shell)).finally(() => session.close());
}

async function interact(shell: Shell, session: Session, place: string): Promise<number> {
  const link = await session.link();
  await checkLink(link);
  complain(`Hyperslab ${manifest.version} on ${place}. End a statement with ';', or type help.`);
  const completer = new Completer(link);
  return converse({
    output: process.stdout.isTTY ? process.stdout : process.stderr,
    historyPath: configurationPath("hyperslab", "history"),
    joinsLines: true,
    wholeLines: COMMAND,
    prompt: (isMidway) => `${styled("bold", `${isMidway ? "..." : shell.settings.language}>`)} `,
    complete: (line, earlier) => completer.complete(line, earlier),
    async run({ text }, signal) {
      const status = await shell.run(text, signal);
      completer.forget();
      if (signal.aborted && status !== 0) complain("Cancelled");
      return status === "quit" ? status : "done";
    },
  });
}

/** The first failure ends it. */
function runInput(shell: Shell): Promise<number> {
  return interruptibly(async (signal) => {
    let isEmpty = true;
    for await (const { text } of statementsIn(addAbortSignal(signal, process.stdin), "standard input")) {
      isEmpty = false;
      const status = await shell.run(text, signal);
      if (status !== 0) return status === "quit" ? 0 : status;
    }
    if (isEmpty) process.stderr.write(helpOn());
    return Number(isEmpty);
  });
}
