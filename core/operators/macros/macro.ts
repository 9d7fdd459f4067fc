import type { Syntax } from "../../language/syntax.ts";

/** A name for a piece of a query. A built-in one has its body as AFL text, and a user's has it parsed. */
export interface Template {
  readonly name: string;
  readonly parameters: readonly string[];
  /**
   * An operator call or an expression. A parameter may stand wherever a name does. Other names that start with `_` are
   * private to each use of the macro, so they never meet the caller's names.
   */
  readonly body: string | Syntax;
}

export interface Macro extends Template {
  readonly body: string;
  /** These two are as an operator's. */
  readonly summary: string;
  readonly example: string;
}

export function usageOf({ name, parameters }: Template): string {
  return `${name}(${parameters.join(", ")})`;
}
