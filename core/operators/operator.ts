import type { LoadBook } from "../catalog/loads.ts";
import type { Transaction } from "../catalog/transaction.ts";
import type { Cost } from "../execute/cost.ts";
import type { Scheduler } from "../execute/scheduler.ts";
import type { Syntax } from "../language/syntax.ts";
import type { Rights, Role } from "../model/rights.ts";
import type { Schema } from "../model/schema.ts";
import type { Plan } from "../plan/plan.ts";
import type { ObjectStore } from "../ports.ts";
import type { Arguments } from "./arguments.ts";
import type { Macro } from "./macros/macro.ts";

/** What an operator gives: the plan has a column for each attribute and an axis for each dimension. */
export interface ArrayValue {
  readonly schema: Schema;
  readonly plan: Plan;
  /** Set by a write: as a whole statement it has no result, unless `_fetch:true` asks for the cells. */
  readonly written?: boolean;
}

export interface QuerySummary {
  /** Nineteen digits, like SciDB's. */
  readonly id: string;
  readonly owner: { readonly name: string };
  readonly query: string;
  readonly state: string;
  /** Milliseconds since 1970. */
  readonly created: number;
  readonly cost: Readonly<Cost>;
  readonly error?: { readonly message: string };
}

/** The queries that a statement can see, its own among them. */
export interface QueryDirectory {
  list(withEnded: boolean): Promise<QuerySummary[]>;
  /** Tells whether the query was under way. */
  cancel(id: string): Promise<boolean>;
}

export interface RunningQuery {
  readonly id: string;
  readonly rights: Rights;
  readonly directory: QueryDirectory;
  /** Tells the caller, beside the result, of something that was inferred or left out. */
  readonly note: (sentence: string) => void;
  /** Has the queued loads seen to. A server that watches for them needs none. */
  wakeLoader?(): Promise<void>;
}

/** What operators may use while one statement is bound. */
export interface Context {
  /** The query that the statement is part of. */
  readonly query: RunningQuery;
  /** Changes take effect together, when the statement ends. After a lost race the statement is bound again. */
  readonly catalog: Transaction;
  /** Changes take effect at once. */
  readonly loads: LoadBook;
  readonly scheduler: Scheduler;
  readonly files: ObjectStore;
  /** Milliseconds since 1970. */
  readonly now: number;
  /** Significant digits of floating-point values in text. */
  readonly precision: number;
  /** True under `show` and `explain`, which want a schema and a plan: nothing may be written. */
  readonly dry: boolean;
  readonly operators: ReadonlyMap<string, Operator>;
  /** The built-in ones, by name in lower case. They are written out before binding, so no operator meets a call of one. */
  readonly macros: ReadonlyMap<string, Macro>;
  /** Gets a tree ready for `bind`: looks up the definitions that it calls, writes out its macros, and checks the caller's role. */
  prepare(syntax: Syntax): Promise<Syntax>;
  /** An operator call, an array's name, or an alias of either. */
  bind(syntax: Syntax): Promise<ArrayValue | undefined>;
  /** Like `bind`, but dry. */
  rehearse(syntax: Syntax): Promise<ArrayValue | undefined>;
}

export interface Operator {
  readonly name: string;
  readonly usage: string;
  /** A sentence or a few, for `help` and the manual. */
  readonly summary: string;
  /** AFL statements that run on an empty database. The manual shows them with their results. */
  readonly example: string;
  /** Refuses lower roles before any work starts. Without it, they are refused only once they come to write. */
  readonly role?: Exclude<Role, "read">;
  /** Whether SciDB lists it among the macros. */
  readonly macro?: boolean;
  /** The SciDB plugin that has it, if it is not in the core. */
  readonly library?: string;
  /** Takes its arguments, checks them, and gives the result's schema and plan, or nothing if it has no result. */
  bind(args: Arguments, context: Context): Promise<ArrayValue | undefined>;
}
