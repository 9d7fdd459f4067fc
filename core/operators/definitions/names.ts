import { isAggregate } from "../../aggregates/index.ts";
import { FUNCTION_HELP } from "../../expression/functions/index.ts";
import { isAqlStatementName } from "../../language/aql-tree.ts";
import { isReserved, isWord } from "../../language/words.ts";
import { isType } from "../../model/types.ts";
import type { Context } from "../operator.ts";

/** Where the names of calls are looked up. */
export interface Namespace extends Pick<Context, "operators" | "macros"> {
  readonly catalog: Pick<Context["catalog"], "definition">;
}

/** They start something else where a call could stand. */
const KEYWORDS = ["array", "case", "distinct", "inf", "nan"];

/** Whether a call of this name could mean a definition. What is built in always wins, and costs no look-up. */
export function isFreeName(name: string, { operators, macros }: Namespace): boolean {
  const isKeyword = KEYWORDS.includes(name) || isReserved(name, "aql") || isAqlStatementName(name);
  const isBuiltIn = operators.has(name) || macros.has(name) || FUNCTION_HELP.has(name) || isAggregate(name);
  return isWord(name) && !isKeyword && !isBuiltIn && !isType(name);
}
