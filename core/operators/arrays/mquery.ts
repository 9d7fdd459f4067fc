import { nodesIn } from "../../language/nodes.ts";
import type { Syntax } from "../../language/syntax.ts";
import { fail } from "../../model/errors.ts";
import type { Parameter } from "../arguments.ts";
import type { Context, Operator } from "../operator.ts";
import { findVersion } from "../stored-arrays.ts";

const WRITES = ["insert", "delete", "append", "store", "load", "redimension_store"];

const aWrite: Parameter<Syntax> = {
  expected: `a write (${WRITES.join(", ")})`,
  read(syntax) {
    if (syntax.kind === "call" && WRITES.includes(syntax.name)) return syntax;
    return fail("argument", `Expected ${this.expected}`, syntax.span);
  },
};

export const mquery: Operator = {
  name: "mquery",
  usage: "mquery(write [, write]...)",
  summary:
    "Runs writes in order, each seeing those before it, and commits all of them or none. An `@` can name only a version from before the statement.",
  example: "store(build(<v:int64>[i=0:3], i), A); mquery(store(filter(A, v < 2), Old), delete(A, v < 2)); scan(A)",
  role: "write",
  async bind(args, context) {
    const writes = args.atLeastOne(aWrite);
    args.finish();
    await checkVersionsExist(args.call, context);
    for (const write of writes) await context.bind(write);
    return undefined;
  },
};

async function checkVersionsExist(call: Syntax, context: Context): Promise<void> {
  for (const node of nodesIn(call)) {
    if (node.kind === "name" && node.version) await findVersion(node, context);
  }
}
