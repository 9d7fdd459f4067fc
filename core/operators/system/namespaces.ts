import { fail } from "../../model/errors.ts";
import type { Parameter } from "../arguments.ts";
import type { Operator } from "../operator.ts";
import { aWord } from "../parameters.ts";
import { NAMESPACE } from "../stored-arrays.ts";

/** `others` are words that are accepted besides. */
export function aNamespace(...others: string[]): Parameter<string> {
  return {
    expected: "a namespace",
    read(syntax, context) {
      const name = aWord.read(syntax, context);
      if (name === NAMESPACE || others.includes(name)) return name;
      return fail("not-found", `There is no namespace '${name}'; the only one is '${NAMESPACE}'`, syntax.span);
    },
  };
}

export const setNamespace: Operator = {
  name: "set_namespace",
  usage: "set_namespace('public')",
  summary: "Succeeds for `public`, which is the only namespace.",
  example: "set_namespace('public')",
  async bind(args) {
    args.next(aNamespace());
    return undefined;
  },
};
