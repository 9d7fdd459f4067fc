// The one syntax tree. AQL and the statement forms of AFL, such as CREATE ARRAY, parse to operator calls.

import type { Span } from "../model/errors.ts";
import type { Definition } from "./definition-syntax.ts";

export type Language = "afl" | "aql";

export type Syntax =
  LiteralSyntax | NameSyntax | CallSyntax | SchemaSyntax | TupleSyntax | AliasSyntax | OrderSyntax | StarSyntax;

/** Whole numbers are bigints, other numbers are numbers. A minus sign before a number belongs to the literal. */
export interface LiteralSyntax {
  readonly kind: "literal";
  readonly span: Span;
  readonly value: bigint | number | string | boolean | null;
}

/** `x`, `A.x`, `A@3`, `A@'2026-01-01'`, `$n` or `"select"`. */
export interface NameSyntax {
  readonly kind: "name";
  readonly span: Span;
  readonly name: string;
  readonly qualifier?: string;
  readonly version?: Syntax;
}

/**
 * An operator, function, aggregate or cast, with its name in lower case. Infix and prefix operators are calls too:
 * `+ - * / % = <> < <= > >= and or not`, `-` with one argument, `is_null`, `like`, and the phrases in nodes.ts.
 */
export interface CallSyntax {
  readonly kind: "call";
  readonly span: Span;
  readonly name: string;
  /** The name as typed, for result names such as `ApproxDC`. */
  readonly spelling: string;
  readonly args: readonly Syntax[];
  readonly keywords: readonly KeywordSyntax[];
  /** What a CREATE defines; or, once the statement is linked, the user's routine that is called. */
  readonly definition?: Definition;
  /** Tells apart the calls that came out of one body, and so share a span. */
  readonly site?: number;
}

/** `format: 'csv'` */
export interface KeywordSyntax {
  readonly span: Span;
  readonly name: string;
  readonly value: Syntax;
}

/** `(a, b)` or `(a,)` */
export interface TupleSyntax {
  readonly kind: "tuple";
  readonly span: Span;
  readonly items: readonly Syntax[];
}

/** `sum(x) as total`, `scan(A) as B` */
export interface AliasSyntax {
  readonly kind: "alias";
  readonly span: Span;
  readonly value: Syntax;
  readonly alias: string;
}

/** `x desc` */
export interface OrderSyntax {
  readonly kind: "order";
  readonly span: Span;
  readonly value: Syntax;
  readonly descending: boolean;
}

/** The `*` of `count(*)` and of `SELECT *`. Only the second may have a qualifier, as in `A.*`. */
export interface StarSyntax {
  readonly kind: "star";
  readonly span: Span;
  readonly qualifier?: string;
}

/** Without dimensions, it describes a data frame. */
export interface SchemaSyntax {
  readonly kind: "schema";
  readonly span: Span;
  readonly attributes: readonly AttributeSyntax[];
  readonly dimensions: readonly DimensionSyntax[];
}

export interface AttributeSyntax {
  readonly span: Span;
  readonly name: string;
  /** In lower case, and not yet checked. */
  readonly type: string;
  readonly nullable: boolean;
  readonly default?: Syntax;
  readonly compression?: string;
}

/** A part that is left out or written `*` is absent. `x(string)=10,10,0` has `type` set, and its length in `high`. */
export interface DimensionSyntax {
  readonly span: Span;
  readonly name: string;
  readonly type?: string;
  readonly low?: Syntax;
  readonly high?: Syntax;
  readonly chunk?: Syntax;
  readonly overlap?: Syntax;
}
