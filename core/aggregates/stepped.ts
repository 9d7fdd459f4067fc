// Users' aggregates with a state of their own. Their steps are expressions, so they compile as the built-in folds do.

import { type Constant, constant, type Expression, substitution } from "../expression/expression.ts";
import { iif, or } from "../expression/shorthands.ts";
import { NULL } from "../model/types.ts";
import type { Fold } from "./definition.ts";

/** The expressions read the state as their first attributes. After it, `add` has the arguments and `merge` the later state. */
export interface SteppedAggregate {
  readonly form: "steps";
  readonly start: readonly Constant[];
  readonly add: readonly Expression[];
  readonly merge: readonly Expression[];
  readonly finish: Expression;
  readonly ordered: boolean;
}

function reading(values: readonly Expression[]): (expression: Expression) => Expression {
  return substitution((reference) => (reference.kind === "attribute" ? values[reference.index] : reference));
}

/** A first state tells whether the group has a value, so that the user's `merge` and `finish` never meet one without. */
export function steppedFold(steps: SteppedAggregate, others: readonly Expression[]): Fold {
  const { start, add, merge, finish, ordered } = steps;
  return {
    kind: "fold",
    result: finish.type,
    ordered,
    start: [constant("bool", 0), ...start],
    add: ([, ...state], value) => [constant("bool", 1), ...add.map(reading([...state, value, ...others]))],
    merge([seen, ...earlier], [seenLater, ...later]) {
      const both = merge.map(reading([...earlier, ...later]));
      return [or(seen, seenLater), ...both.map((part, at) => iif(seenLater, iif(seen, part, later[at]), earlier[at]))];
    },
    finish: ([seen, ...state]) => iif(seen, reading(state)(finish), constant(finish.type, NULL)),
  };
}
