// The forms as JavaScript statements. See `Form` for what each means.

import type { Type } from "../../model/types.ts";
import type { Expression, Form } from "../expression.ts";
import type { CellWriter, Operand } from "./cell.ts";

type FormWriter = (cell: CellWriter, form: Form) => Operand;

/** A condition that holds where a bool is `wanted` and not null. */
export function holds({ value, missing }: Operand, wanted = true): string {
  return `${missing ? `${missing} === 0 && ` : ""}${value} ${wanted ? "!==" : "==="} 0`;
}

/** The value of whichever branch ran last. Each is the head of a statement, and what to compute in its body. */
function branches(cell: CellWriter, type: Type, ...arms: [head: string, result: Expression | Operand][]): Operand {
  const value = cell.variable(type);
  const missing = cell.variable("uint8");
  let nullable = false;
  for (const [head, result] of arms) {
    cell.block(head, () => {
      const operand = "kind" in result ? cell.compute(result) : result;
      cell.write(`${value} = ${operand.value}; ${missing} = ${operand.missing ?? 0};`);
      nullable ||= operand.missing !== undefined;
    });
  }
  return nullable ? { value, missing } : { value };
}

/** `and` is decided by a false, and `or` by a true. */
const logical =
  (decisive: boolean): FormWriter =>
  (cell, { args }) => {
    const decided = { value: String(Number(decisive)) };
    const left = cell.compute(args[0]);
    const right = branches(cell, "bool", [`if (${holds(left, decisive)})`, decided], ["else", args[1]]);
    const marks = [left, right].flatMap(({ missing }) => missing ?? []);
    if (marks.length === 0) return right;
    const missing = cell.define(`(${holds(right, decisive)}) || (${marks.join(" | ")}) === 0 ? 0 : 1`);
    return { value: right.value, missing };
  };

export const FORMS: Record<Form["form"], FormWriter> = {
  and: logical(false),
  or: logical(true),

  iif(cell, { type, args: [condition, then, otherwise] }) {
    return branches(cell, type, [`if (${holds(cell.compute(condition))})`, then], ["else", otherwise]);
  },

  coalesce(cell, { type, args }) {
    const { value, missing } = cell.compute(args[0]);
    return missing ? branches(cell, type, [`if (${missing} === 0)`, { value }], ["else", args[1]]) : { value };
  },

  try(cell, { type, args }) {
    const failed = cell.variable("bool");
    const handler = `catch (error) { support.recover(error); ${failed} = 1; }`;
    return branches(cell, type, ["try", args[0]], [`${handler} if (${failed} === 1)`, args[1]]);
  },

  missing_reason: (cell, { args }) => ({ value: cell.define(`${cell.compute(args[0]).missing ?? 0} - 1`) }),

  is_null: (cell, { args }) => ({ value: cell.define(`${cell.compute(args[0]).missing ?? 0} === 0 ? 0 : 1`) }),

  missing(cell, form) {
    const code = cell.compute(form.args[0]);
    const missing = cell.variable("uint8");
    cell.attempt(form, `${missing} = ${code.missing ?? 0} === 0 ? support.missingMark(${code.value}) : 1;`);
    return { value: cell.variable(form.type), missing };
  },

  convert(cell, { args: [call] }) {
    if (call.kind !== "call") return cell.compute(call);
    const argument = cell.compute(call.args[0]);
    return cell.apply(call, [argument], argument.missing);
  },

  not_null(cell, form) {
    const { value, missing } = cell.compute(form.args[0]);
    if (missing) cell.attempt(form, `if (${missing} !== 0) support.refuseNull();`);
    return { value };
  },
};
