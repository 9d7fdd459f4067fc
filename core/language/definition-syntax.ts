// What users define. The catalog keeps the text, and a statement that calls a definition parses it again.

import { HyperslabError, type Span } from "../model/errors.ts";
import type { Type } from "../model/types.ts";
import type { Language, Syntax } from "./syntax.ts";

export const DEFINITION_KINDS = ["function", "aggregate", "macro"] as const;

export type DefinitionKind = (typeof DEFINITION_KINDS)[number];

export type Definition = Routine | MacroDefinition;

interface Written {
  /** In lower case. */
  readonly name: string;
  /** Of the name. */
  readonly span: Span;
  /** As typed, from FUNCTION, AGGREGATE or MACRO on. */
  readonly text: string;
  readonly language: Language;
}

export interface MacroDefinition extends Written {
  readonly kind: "macro";
  readonly parameters: readonly string[];
  readonly body: Syntax;
}

export interface Routine extends Written {
  readonly kind: "function" | "aggregate";
  readonly parameters: readonly Typed[];
  /** JavaScript always has one. */
  readonly result?: Type;
  readonly body: FormulaBody | StepsBody | ScriptBody;
}

export interface Typed {
  readonly name: string;
  readonly type: Type;
  readonly span: Span;
}

/** An expression: of the parameters in a function, and of other aggregates of them in an aggregate. */
export interface FormulaBody {
  readonly form: "formula";
  readonly value: Syntax;
}

/** An aggregate with a state of its own. The lists have an expression for each part of it. */
export interface StepsBody {
  readonly form: "steps";
  readonly state: readonly Typed[];
  readonly start: readonly Syntax[];
  readonly add: readonly Syntax[];
  readonly merge: readonly Syntax[];
  readonly value: Syntax;
  readonly ordered: boolean;
}

export interface ScriptBody {
  readonly form: "script";
  readonly source: string;
  /** Whether it is an aggregate that takes all of a group's values at once. */
  readonly takesAll: boolean;
  readonly ordered: boolean;
}

export function titleOf({ kind, name }: Definition): string {
  return `the ${kind} ${name}`;
}

export function expressionsOf({ body }: Definition): Syntax[] {
  if (!("form" in body)) return [body];
  if (body.form === "script") return [];
  return body.form === "formula" ? [body.value] : [...body.start, ...body.add, ...body.merge, body.value];
}

export function mapExpressions(routine: Routine, change: (expression: Syntax) => Syntax): Routine {
  const { body } = routine;
  if (body.form === "script") return routine;
  const value = change(body.value);
  if (body.form === "formula") return { ...routine, body: { ...body, value } };
  const [start, add, merge] = [body.start, body.add, body.merge].map((list) => list.map(change));
  return { ...routine, body: { ...body, start, add, merge, value } };
}

/** Does work on text that the query does not hold. An error then names that text, and points at `span`. */
export function inside<T>(title: string, span: Span, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof HyperslabError)) throw error;
    throw new HyperslabError(error.kind, `In ${title}: ${error.message}`, span);
  }
}
