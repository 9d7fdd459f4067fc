// AQL's statements are not operators, so no list of operators has them. They are lowered once their arrays are bound.

import { INSERT_INTO } from "../../language/aql-tree.ts";
import { CREATE_DEFINITION, DROP_DEFINITION } from "../../language/nodes.ts";
import type { CallSyntax } from "../../language/syntax.ts";
import { bindCreateDefinition, bindDropDefinition } from "../definitions/statements.ts";
import type { ArrayValue, Context } from "../operator.ts";
import { bindInsertInto } from "./into.ts";
import { bindSelect } from "./select.ts";
import { bindUpdate } from "./update.ts";

type Statement = (call: CallSyntax, context: Context) => Promise<ArrayValue | undefined>;

export const AQL_STATEMENTS: ReadonlyMap<string, Statement> = new Map<string, Statement>([
  ["select", bindSelect],
  ["update", bindUpdate],
  [INSERT_INTO, bindInsertInto],
  [CREATE_DEFINITION, bindCreateDefinition],
  [DROP_DEFINITION, bindDropDefinition],
]);
