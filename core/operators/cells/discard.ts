import { call, keywordsOf, literal } from "../../language/nodes.ts";
import type { Operator } from "../operator.ts";
import { aName, anything } from "../parameters.ts";

export const discard: Operator = {
  name: "discard",
  usage: "discard(array, attribute [, attribute]...)",
  summary: "Keeps all attributes but the named ones: `project` with `inverse: true`.",
  example: "discard(apply(build(<a:int64>[i=0:1], i), b, -a, c, 'x'), b)",
  macro: true,
  bind(args, context) {
    const { span } = args.call;
    const given = [args.next({ ...anything, expected: "an array" }), ...args.atLeastOne(aName)];
    args.finish();
    return context.bind(call("project", given, span, keywordsOf({ inverse: literal(true, span) })));
  },
};
