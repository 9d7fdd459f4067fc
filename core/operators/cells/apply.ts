import { allAttributes, type Expression } from "../../expression/expression.ts";
import type { Syntax } from "../../language/syntax.ts";
import { fail } from "../../model/errors.ts";
import { map } from "../../plan/primitives/map.ts";
import type { Arguments } from "../arguments.ts";
import { attributeFor } from "../fields.ts";
import type { Operator } from "../operator.ts";
import { aNewName, anArray, anExpressionOver, anything } from "../parameters.ts";

export const apply: Operator = {
  name: "apply",
  usage: "apply(array, name, expression [, name, expression]...) or apply(array, (name, expression)...)",
  summary: "Adds attributes, each computed from the input cell's attributes and coordinates.",
  example: "apply(build(<v:double>[i=1:3], i), square, v * v)",
  async bind(args, context) {
    const { schema, plan } = await args.next(anArray);
    const attributes = [...schema.attributes];
    const outputs: Expression[] = allAttributes(attributes);
    const taken = new Set(attributes.map(({ name }) => name));
    for (const [label, formula] of takePairs(args)) {
      const name = aNewName.read(label, context);
      if (taken.has(name)) fail("schema", `There is already an attribute named '${name}'`, label.span);
      const value = anExpressionOver(schema).read(formula, context);
      taken.add(name);
      attributes.push(attributeFor(name, value));
      outputs.push(value);
    }
    return { schema: { ...schema, attributes }, plan: map(plan, outputs) };
  },
};

/** Either every pair is in parentheses, or none is. */
function takePairs(args: Arguments): (readonly Syntax[])[] {
  const isGrouped = args.peek()?.kind === "tuple";
  const pairs: (readonly Syntax[])[] = [];
  do {
    const first = args.next({ ...anything, expected: "a name" });
    if (!isGrouped) pairs.push([first, args.next({ ...anything, expected: "an expression" })]);
    else if (first.kind === "tuple" && first.items.length === 2) pairs.push(first.items);
    else args.misuse("expects a name and an expression in parentheses here");
  } while (args.remaining > 0);
  return pairs;
}
