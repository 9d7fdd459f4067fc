import { checkLink, type Link } from "../terminal/link.ts";
import { configurationPath } from "../terminal/preferences.ts";
import { converse } from "../terminal/prompt.ts";
import type { Shell } from "./shell.ts";

/** Gives the exit status. */
export async function interact(shell: Shell, link: Link): Promise<number> {
  await checkLink(link);
  return converse({
    output: process.stdout,
    historyPath: configurationPath("scidb", "iquery.history"),
    wholeLines: /^\s*(help|quit|exit)\s*$/i,
    prompt: (isMidway) => (isMidway ? "CON> " : `${shell.settings.language.toUpperCase()}% `),
    run: (statement, signal) => shell.run(statement, signal),
  });
}
