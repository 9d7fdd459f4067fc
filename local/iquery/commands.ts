// The statements that iquery carries out itself.

import { complain, print } from "../terminal/output.ts";
import type { Settings } from "./options.ts";

const HELP = `set                 show the settings
set lang afl|aql    choose the language
set [no] fetch      print results, or only run their statements
set [no] timer      print the time that each result took
set [no] verbose    print each query's schema, plan and id
set format FORMAT   choose the format of results: dcsv, csv, csv+:l, tsv, text, ...
help                show this text; in AFL, help('operator') describes an operator
quit, exit          leave
`;

const SWITCHES = ["fetch", "timer", "verbose"] as const;
const COMMAND = /^(?:(?:help|quit|exit)$|set(?:\s|$))/i;

export function isCommand(statement: string): boolean {
  return COMMAND.test(withoutComments(statement));
}

export async function obey(statement: string, settings: Settings): Promise<"quit" | undefined> {
  const [verb, ...words] = withoutComments(statement).split(/\s+/);
  const name = verb.toLowerCase();
  if (name === "help") await print(HELP);
  else if (name !== "set") return "quit";
  else if (words.length === 0) await print(describe(settings));
  else await change(settings, words);
  return undefined;
}

/** A malformed `set` is reported, but is no failure. */
async function change(settings: Settings, words: readonly string[]): Promise<void> {
  const [first, ...rest] = words.map((word) => word.toLowerCase());
  const value = rest.join(" ");
  const toggled = SWITCHES.find((name) => (first === "no" ? value === name : first === name && value === ""));
  if (toggled) settings[toggled] = first !== "no";
  else if (first === "lang" && (value === "afl" || value === "aql")) settings.language = value;
  else if (first === "format" && (await isFormat(value))) settings.format = words.slice(1).join(" ");
  else complain(`Cannot set '${words.join(" ")}'. The command 'help;' lists what can be set`);
}

async function isFormat(text: string): Promise<boolean> {
  const { FORMAT_NAMES } = await import("../../core/formats/index.ts");
  const { exportFormatOf } = await import("../../core/execute/exports/index.ts");
  return text.startsWith("(") || FORMAT_NAMES.includes(text.split(":")[0]) || exportFormatOf(text) !== undefined;
}

function describe({ language, fetch, timer, verbose, format }: Settings): string {
  const [Fetch, Timer, Verbose] = [fetch, timer, verbose].map((isOn) => (isOn ? "YES" : "NO"));
  const shown = { Lang: language.toUpperCase(), Fetch, Timer, Verbose, Format: format };
  return Object.entries(shown)
    .map(([name, value]) => `${`${name}:`.padEnd(9)}${value}\n`)
    .join("");
}

function withoutComments(statement: string): string {
  return statement.replace(/(--|\/\/).*/g, "").trim();
}
