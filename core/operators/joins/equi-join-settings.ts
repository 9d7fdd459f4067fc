import { checkPredicate } from "../../expression/check.ts";
import type { Expression } from "../../expression/expression.ts";
import type { Field } from "../../expression/scope.ts";
import { parseExpression } from "../../language/parse.ts";
import { movedTo } from "../../language/rewrite.ts";
import type { Syntax } from "../../language/syntax.ts";
import { fail, HyperslabError, type Span } from "../../model/errors.ts";
import type { Schema } from "../../model/schema.ts";
import type { Parameter } from "../arguments.ts";
import { anInteger } from "../parameters.ts";
import { aSizeFrom, quotedText } from "../plugins.ts";

/** Attributes count from 0, and dimensions from -1 down. Older scripts write the first dimension as ~0. */
export function aFieldNumberOf({ attributes, dimensions }: Schema): Parameter<Field> {
  return {
    expected: "the number of an attribute or a dimension",
    read(syntax, context) {
      const text = quotedText(syntax);
      if (text !== undefined && !/^[~-]?\d+$/.test(text)) {
        fail("argument", `Expected ${this.expected}, found '${text}'`, syntax.span);
      }
      const number = Number(text?.replace("~", "") ?? anInteger.read(syntax, context));
      const id = text?.startsWith("~") ? -1 - number : number;
      if (id >= attributes.length || id < -dimensions.length) {
        const range = `${-dimensions.length} to ${attributes.length - 1}`;
        fail("argument", `No attribute or dimension has the number ${id}; they run from ${range}`, syntax.span);
      }
      return id < 0 ? { kind: "dimension", axis: -1 - id } : { kind: "attribute", index: id };
    },
  };
}

/** A condition, as it is or in a string. */
export function aFilterOver(schema: Schema): Parameter<Promise<Expression>> {
  return {
    expected: "a condition",
    async read(syntax, { now, prepare }) {
      const text = quotedText(syntax);
      return checkPredicate(text === undefined ? syntax : await prepare(parseAt(text, syntax.span)), { schema, now });
    },
  };
}

/** Whatever goes wrong with the expression, now or in a worker, points at the string that held it. */
function parseAt(text: string, span: Span): Syntax {
  try {
    return movedTo(parseExpression(text), { span });
  } catch (error) {
    throw error instanceof HyperslabError ? new HyperslabError(error.kind, error.message, span) : error;
  }
}

const ALGORITHMS = ["hash_replicate_left", "hash_replicate_right", "merge_left_first", "merge_right_first"];

const anAlgorithm: Parameter<string> = {
  expected: `one of ${ALGORITHMS.join(", ")}`,
  read(syntax) {
    const name = syntax.kind === "name" ? syntax.name : quotedText(syntax);
    return ALGORITHMS.find((known) => known === name) ?? fail("argument", `Expected ${this.expected}`, syntax.span);
  },
};

export const TUNING = { algorithm: anAlgorithm, hash_join_threshold: aSizeFrom(0n), bloom_filter_size: aSizeFrom(1n) };
