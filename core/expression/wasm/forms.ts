// The forms in lanes. Every argument is computed, which is safe because lanes never fail.

import type { Form } from "../expression.ts";
import { type Code, v128 } from "./binary.ts";
import type { LaneWriter } from "./lanes.ts";

/** `nulls` is a mask, absent if no lane can be null. Missing codes are not tracked. */
export interface Lanes {
  readonly value: Code;
  readonly nulls?: Code;
}

type LaneForm = (writer: LaneWriter, args: readonly Lanes[]) => Lanes;

export function anyNull(args: readonly Pick<Lanes, "nulls">[]): Code | undefined {
  const masks = args.flatMap(({ nulls }) => (nulls ? [nulls] : []));
  return masks.length > 0 ? masks.reduce((a, b) => v128.or(a, b)) : undefined;
}

export const isTrue = ({ value, nulls }: Lanes): Code => (nulls ? v128.andNot(value, nulls) : value);
const mayBeTrue = ({ value, nulls }: Lanes): Code => (nulls ? v128.or(value, nulls) : value);

function choose(writer: LaneWriter, mask: Code, then: Lanes, otherwise: Lanes): Lanes {
  const value = v128.select(then.value, otherwise.value, mask);
  if (!then.nulls && !otherwise.nulls) return { value };
  return { value, nulls: v128.select(then.nulls ?? writer.literal(0n), otherwise.nulls ?? writer.literal(0n), mask) };
}

export const LANE_FORMS: Partial<Record<Form["form"], LaneForm>> = {
  iif: (writer, [condition, then, otherwise]) => choose(writer, isTrue(condition), then, otherwise),
  coalesce: (writer, [a, b]) => (a.nulls ? choose(writer, a.nulls, b, { value: a.value }) : a),
  is_null: (writer, [{ nulls }]) => ({ value: nulls ?? writer.literal(0n) }),
  convert: (_, [call]) => call,

  and(_, args) {
    const [value, nulls] = [v128.and(...args.map(mayBeTrue)), anyNull(args)];
    return { value, nulls: nulls && v128.and(nulls, value) };
  },

  or(_, args) {
    const [value, nulls] = [v128.or(...args.map(isTrue)), anyNull(args)];
    return { value, nulls: nulls && v128.andNot(nulls, value) };
  },

  not_null(writer, [{ value, nulls }]) {
    if (nulls) writer.doubt(nulls);
    return { value };
  },
};
