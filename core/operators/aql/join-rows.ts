// Joins on values. Equalities between the sides become the keys of a join by hashing; without any, all pairs are tried.

import { call } from "../../expression/build.ts";
import { allAttributes, attributeAt, constant, dimensionAt, type Expression } from "../../expression/expression.ts";
import { withoutNaN } from "../../expression/shorthands.ts";
import { NULL } from "../../model/types.ts";
import type { Plan } from "../../plan/plan.ts";
import { cross } from "../../plan/primitives/cross.ts";
import { hashJoin } from "../../plan/primitives/hash-join.ts";
import { map } from "../../plan/primitives/map.ts";
import { shared } from "../../plan/primitives/shared.ts";
import { sideOf, splitConditions } from "./join-conditions.ts";
import { positionsLast, type Rows, rowsIn, rowsOf } from "./rows.ts";

/** Which sides keep their rows that match nothing, with nulls for the other side. */
export interface Keeps {
  readonly left: boolean;
  readonly right: boolean;
}

interface Side {
  readonly rows: Rows;
  readonly keys: readonly Expression[];
  readonly filters?: readonly Expression[];
}

const INNER: Keeps = { left: false, right: false };

/** The result has the columns of both. Its filters count as conditions too. */
export function innerJoin(left: Rows, right: Rows, conditions: readonly Expression[]): Rows {
  return {
    columns: [...left.columns, ...right.columns],
    plan({ outputs, filters }) {
      const split = splitConditions([...conditions, ...filters], left.columns.length);
      const pairs = matched(
        { rows: left, keys: split.keys.map(([key]) => key), filters: split.left },
        { rows: right, keys: split.keys.map(([, key]) => key), filters: split.right },
        INNER,
      );
      return map(pairs, outputs, split.rest);
    },
  };
}

export function outerJoin(left: Rows, right: Rows, conditions: readonly Expression[], keeps: Keeps): Rows {
  const padded = ({ columns }: Rows, isPadded: boolean) =>
    columns.map(({ type, nullable }) => ({ type, nullable: nullable || isPadded }));
  return {
    columns: [...padded(left, keeps.right), ...padded(right, keeps.left)],
    plan({ outputs, filters }) {
      const early = keeps.right ? [] : filters.filter((filter) => sideOf(filter, left.columns.length) === "left");
      const narrowed: Rows = { ...left, plan: (own) => left.plan({ ...own, filters: [...early, ...own.filters] }) };
      const late = filters.filter((filter) => !early.includes(filter));
      return map(outerPairs(narrowed, right, conditions, keeps), outputs, late);
    },
  };
}

function outerPairs(left: Rows, right: Rows, conditions: readonly Expression[], keeps: Keeps): Plan {
  const split = splitConditions(conditions, left.columns.length);
  if (split.keys.length === 0 || split.rest.length > 0) return outerPairsByIdentity(left, right, conditions, keeps);
  // A row that fails its own side's conditions gets null keys, so it stays and matches nothing.
  return matched(
    { rows: left, keys: split.keys.map(([key]) => onlyIf(split.left, key)) },
    { rows: right, keys: split.keys.map(([, key]) => onlyIf(split.right, key)) },
    keeps,
  );
}

/** For any conditions: an inner join finds the positions of the rows that match, and each side is joined to those. */
function outerPairsByIdentity(left: Rows, right: Rows, conditions: readonly Expression[], keeps: Keeps): Plan {
  const [lefts, rights] = [identified(left), identified(right)];
  const leftWidth = left.columns.length;
  const order = positionsLast([lefts.rows.columns, rights.rows.columns], [leftWidth, right.columns.length]);
  const tested = rowsOf(innerJoin(lefts.rows, rights.rows, []).plan, order);
  const identities = allAttributes(tested.columns).slice(leftWidth + right.columns.length);
  const links = rowsIn(tested.plan({ outputs: identities, filters: conditions }));
  const linkKeys = allAttributes(links.columns).slice(0, lefts.keys.length);
  const half = rowsIn(matched(lefts, { rows: links, keys: linkKeys }, { left: keeps.left, right: false }));
  const whole = matched({ rows: half, keys: allAttributes(half.columns).slice(-rights.keys.length) }, rights, keeps);
  return sideColumns(whole, leftWidth, half.columns.length, right.columns.length);
}

/** The rows, computed once, with their positions as further columns and as keys. */
function identified(rows: Rows): Side {
  const plan = shared(rows.plan({ outputs: allAttributes(rows.columns), filters: [] }));
  const positions = Array.from({ length: plan.rank }, (_, axis) => dimensionAt(axis));
  const whole = rowsIn(map(plan, [...allAttributes(plan.columns), ...positions]));
  return { rows: whole, keys: positions.map((_, axis) => attributeAt(whole.columns, rows.columns.length + axis)) };
}

/** The pairs of rows whose keys are equal. To `=` a NaN equals nothing, so it is hashed as a null. */
function matched(left: Side, right: Side, keeps: Keeps): Plan {
  const [a, b] = [left, right].map(({ rows, keys, filters = [] }) =>
    rows.plan({ outputs: [...allAttributes(rows.columns), ...keys.map(withoutNaN)], filters }),
  );
  if (left.keys.length === 0) return cross(a, b, []);
  const [leftWidth, rightWidth] = [left, right].map(({ rows }) => rows.columns.length);
  const keys = left.keys.map((_, index) => [leftWidth + index, rightWidth + index] as const);
  const joined = hashJoin(a, b, { keys, keepsLeft: keeps.left, keepsRight: keeps.right });
  return sideColumns(joined, leftWidth, a.columns.length, rightWidth);
}

function onlyIf(conditions: readonly Expression[], key: Expression): Expression {
  return conditions.length === 0 ? key : call("iif", [call("and", conditions), key, constant(key.type, NULL)]);
}

/** The two sides' own columns, of which the right's begin at `rightStart`. */
function sideColumns(plan: Plan, leftWidth: number, rightStart: number, rightWidth: number): Plan {
  const columns = allAttributes(plan.columns);
  return map(plan, [...columns.slice(0, leftWidth), ...columns.slice(rightStart, rightStart + rightWidth)]);
}
