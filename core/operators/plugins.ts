// What SciDB's plugins have in common. They take their settings as keywords or, in older scripts, as 'name=value'.

import { literal } from "../language/nodes.ts";
import type { Syntax } from "../language/syntax.ts";
import { MAX_COORDINATE } from "../model/box.ts";
import { fail } from "../model/errors.ts";
import { type Attribute, DEFAULT_CHUNK_CELLS } from "../model/schema.ts";
import { didYouMean } from "../model/suggest.ts";
import type { Plan } from "../plan/plan.ts";
import type { Arguments, Parameter } from "./arguments.ts";
import { atInstanceZero } from "./data-frames.ts";
import { dimension } from "./fields.ts";
import type { ArrayValue, Context } from "./operator.ts";
import { aBoolean, anIntegerFrom, anything } from "./parameters.ts";

/** One-dimensional rows as a plugin gives them, on a cluster of one instance. */
export function pluginRows(
  name: string,
  attributes: readonly Attribute[],
  rows: Plan,
  chunk = BigInt(DEFAULT_CHUNK_CELLS),
): ArrayValue {
  const dimensions = [dimension("instance_id", 0n, 0n, 1n), dimension("value_no", 0n, MAX_COORDINATE, chunk)];
  return { schema: { name, attributes, dimensions }, plan: atInstanceZero(rows) };
}

/** The contents of a string literal. */
export function quotedText(syntax: Syntax): string | undefined {
  return syntax.kind === "literal" && typeof syntax.value === "string" ? syntax.value : undefined;
}

/** Takes all the arguments that are left. The value in a 'name=value' reaches its parameter as a string literal. */
export class PluginSettings {
  private readonly args: Arguments;
  private readonly context: Context;
  private readonly quoted = new Map<string, Syntax>();
  private readonly offered: string[] = [];

  constructor(args: Arguments, context: Context) {
    this.args = args;
    this.context = context;
    for (const syntax of args.many(anything)) {
      const text = quotedText(syntax) ?? "";
      const equals = text.indexOf("=");
      if (equals < 0) args.misuse("expected a setting, as name:value or 'name=value'", syntax.span);
      const name = text.slice(0, equals).trim();
      const isRepeated = this.quoted.has(name) || args.call.keywords.some((keyword) => keyword.name === name);
      if (isRepeated) fail("argument", `'${name}' is given twice`, syntax.span);
      const value = text.slice(equals + 1);
      // A delimiter may be a blank.
      this.quoted.set(name, literal(value.trim() || value, syntax.span));
    }
  }

  take<T>(parameter: Parameter<T>, name: string): T | undefined {
    const syntax = this.quoted.get(name);
    this.quoted.delete(name);
    this.offered.push(name);
    return syntax ? parameter.read(syntax, this.context) : this.args.keyword(parameter, name);
  }

  /** Checks the settings that only tune SciDB's own algorithms, and refuses any that are left after those. */
  finish(ignored: Record<string, Parameter<unknown>>): void {
    for (const [name, parameter] of Object.entries(ignored)) this.take(parameter, name);
    for (const [name, { span }] of this.quoted) {
      fail("argument", `${this.args.call.name} has no setting named '${name}'${didYouMean(name, this.offered)}`, span);
    }
    this.args.finish();
  }
}

/** Also takes a string that `convert` understands. */
function orQuoted<T>(parameter: Parameter<T>, convert: (text: string) => bigint | undefined): Parameter<T> {
  const { expected } = parameter;
  return {
    expected,
    read(syntax, context) {
      const text = quotedText(syntax);
      if (text === undefined) return parameter.read(syntax, context);
      const value = convert(text) ?? fail("argument", `Expected ${expected}, found '${text}'`, syntax.span);
      return parameter.read(literal(value, syntax.span), context);
    },
  };
}

export const aFlag = orQuoted(aBoolean, (text) =>
  /^(1|t|true)$/i.test(text) ? 1n : /^(0|f|false)$/i.test(text) ? 0n : undefined,
);

export function aSizeFrom(least: bigint): Parameter<bigint> {
  return orQuoted(anIntegerFrom(least, "a size"), (text) => (/^-?\d{1,18}$/.test(text) ? BigInt(text) : undefined));
}

/** One item, several in parentheses, or a string of them with commas between; those reach `item` as strings. */
export function aListOf<T>(item: Parameter<T>): Parameter<T[]> {
  return {
    expected: `${item.expected}, or several in parentheses`,
    read(syntax, context) {
      const quoted = quotedText(syntax)
        ?.split(",")
        .map((part) => literal(part.trim(), syntax.span));
      return (quoted ?? (syntax.kind === "tuple" ? syntax.items : [syntax])).map((each) => item.read(each, context));
    },
  };
}

/** Also takes the name in a string. */
export function orQuotedName<T>(parameter: Parameter<T>): Parameter<T> {
  return {
    expected: parameter.expected,
    read(syntax, context) {
      const text = quotedText(syntax);
      if (text === undefined) return parameter.read(syntax, context);
      const [, qualifier, name] =
        /^(?:([\w$]+)\.)?([\p{L}_$][\p{L}\w$]*)$/u.exec(text) ??
        fail("argument", `Expected a name, found '${text}'`, syntax.span);
      return parameter.read({ kind: "name", name, qualifier, span: syntax.span }, context);
    },
  };
}
