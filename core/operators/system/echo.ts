import { table } from "../listings.ts";
import type { Operator } from "../operator.ts";
import { aString } from "../parameters.ts";

export const echo: Operator = {
  name: "echo",
  usage: "echo('text')",
  summary: "One cell that holds the text.",
  example: "echo('Step 1 is done')",
  bind: async (args) => table("echo", "i", { text: "string" }, [{ text: args.next(aString) }]),
};
