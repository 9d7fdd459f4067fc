// Query scripts hold statements with their answers beside them. Blocks are separated by empty lines:
//
//   # A comment.
//   afl> build(<v:int64>[i=0:0], 7)      `aql>` for AQL; a long statement goes on in lines that start with `...`
//   {i} v                                the answer, or `error kind: message`; a lone `.` is an empty line
//   {0} 7
//
//   set format csv                       also `set precision 3`; it holds to the end of the script
//
//   file points.csv                      the lines that follow become that file
//   1,2

import { expect } from "vitest";
import { HyperslabError } from "../../core/model/errors.ts";
import { memoryDatabase } from "./engine.ts";

/** The script with the answers that an empty database gives to it. */
export async function replay(script: string, database = memoryDatabase()): Promise<string> {
  const options: { format?: string; precision?: number } = {};
  const blocks: string[] = [];
  for (const block of script.trim().split(/\n{2,}/)) {
    const [, comments, head, rest] = /^((?:#.*(?:\n|$))*)(.*(?:\n\.\.\..*)*)\n?([\s\S]*)$/.exec(block) ?? [];
    const [, command, argument] = /^(\S*) ?([\s\S]*)$/.exec(head) ?? [];
    if (command === "afl>" || command === "aql>") {
      const query = argument.replaceAll("\n...", "\n");
      const answer = await database
        .run(query, { ...options, language: command === "afl>" ? "afl" : "aql" })
        .catch(shown);
      blocks.push([comments + head, ...linesOf(answer)].join("\n"));
      continue;
    }
    const [name, value] = argument.split(" ");
    if (command === "file") await database.putFile(argument, `${rest.replace(/^\.$/gm, "")}\n`);
    else if (command === "set" && name === "format") options.format = value;
    else if (command === "set" && name === "precision") options.precision = Number(value);
    else if (head !== "") throw new Error(`A script cannot have the line: ${head}`);
    blocks.push(block);
  }
  return `${blocks.join("\n\n")}\n`;
}

const EXAMPLE = /(?<=^```aql\n)[^`]+(?=^```$)/gm;
const BREAK = "\n# The next example.\n\n";

/** A page of the manual with its examples, which make one script and may not fail, answered anew. */
export async function answeredPage(page: string): Promise<string> {
  const answered = (await replay((page.match(EXAMPLE) ?? []).join(BREAK))).split(BREAK);
  expect(answered.length).toBeGreaterThan(1);
  expect(answered.join()).not.toMatch(/^error /m);
  return page.replace(EXAMPLE, () => answered.shift() ?? "");
}

function linesOf(answer: string): string[] {
  if (answer === "") return [];
  return answer
    .replace(/\n$/, "")
    .split("\n")
    .map((line) => line || ".");
}

/** Only a caller's mistake may stand as an answer. */
function shown(error: unknown): string {
  if (error instanceof HyperslabError && error.kind !== "internal") return `error ${error.kind}: ${error.message}`;
  throw error;
}
