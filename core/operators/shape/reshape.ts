import { call } from "../../expression/build.ts";
import { allAttributes, constant, dimensionAt, type Expression } from "../../expression/expression.ts";
import type { AxisMap } from "../../model/blocks/remap.ts";
import { exactVolume } from "../../model/box.ts";
import { fail, type Span } from "../../model/errors.ts";
import { boundsOf, type Dimension, isBounded, lengthOf } from "../../model/schema.ts";
import { integerRange } from "../../model/types.ts";
import type { Plan } from "../../plan/plan.ts";
import { map } from "../../plan/primitives/map.ts";
import { axisFrom, remap } from "../../plan/primitives/remap.ts";
import { scatter } from "../../plan/primitives/scatter.ts";
import { refuseDataFrame, takePositioned } from "../data-frames.ts";
import type { Operator } from "../operator.ts";
import { aSchemaOver } from "../schemas.ts";

export const reshape: Operator = {
  name: "reshape",
  usage: "reshape(array, schema)",
  summary:
    "Lays the positions, in row-major order, over other dimensions with as many. The attributes stay as they are.",
  example: "reshape(build(<v:int64>[i=0:5], i), <v:int64>[row=1:2; column=1:3])",
  async bind(args) {
    const { schema, plan } = await takePositioned(args);
    const target = await args.next(aSchemaOver(schema));
    refuseDataFrame(target, args);
    const [from, to] = [schema.dimensions, target.dimensions];
    const open = [...from, ...to].find((dimension) => !isBounded(dimension));
    if (open) args.misuse(`cannot count the positions of the unbounded dimension '${open.name}'`);
    if (positionsOf(from) !== positionsOf(to)) {
      fail("schema", `Cannot reshape ${positionsOf(from)} positions to ${positionsOf(to)}`, args.span);
    }
    const axes = matchAxes(from, to);
    return {
      schema: { name: schema.name, attributes: schema.attributes, dimensions: to },
      plan: axes ? remap(plan, axes) : moveByPosition(plan, from, to, args.call.span),
    };
  },
};

function positionsOf(dimensions: readonly Dimension[]): bigint {
  return exactVolume(boundsOf(dimensions));
}

/** If the shapes differ only by dimensions of length one, cells keep their neighbours and need no exchange. */
function matchAxes(from: readonly Dimension[], to: readonly Dimension[]): AxisMap[] | undefined {
  const long = [...from.keys()].filter((axis) => lengthOf(from[axis]) > 1n);
  const axes = to.map((own): AxisMap | undefined => {
    if (lengthOf(own) === 1n) return { constant: own.low };
    const axis = long.shift();
    if (axis === undefined || lengthOf(from[axis]) !== lengthOf(own)) return undefined;
    return axisFrom(axis, own.low - from[axis].low);
  });
  return axes.every((axis) => axis !== undefined) ? axes : undefined;
}

const by = (operator: string, value: Expression, operand: bigint): Expression =>
  call(operator, [value, constant("int64", operand)]);

function moveByPosition(plan: Plan, from: readonly Dimension[], to: readonly Dimension[], span: Span): Plan {
  const most = integerRange("int64").max;
  if (positionsOf(from) > most) fail("limit", `An array may have ${most} positions to be reshaped`, span);
  const position = from
    .map(({ low }, axis) => by("-", dimensionAt(axis), low))
    .reduce((outer, offset, axis) => call("+", [by("*", outer, lengthOf(from[axis])), offset]));
  const coordinates = to.map((own, axis) => {
    const steps = axis === to.length - 1 ? position : by("/", position, positionsOf(to.slice(axis + 1)));
    return by("+", axis === 0 ? steps : by("%", steps, lengthOf(own)), own.low);
  });
  const cells = map(plan, [...coordinates, ...allAttributes(plan.columns)]);
  return scatter(cells, { dimensions: to, collisions: { how: "refuse" }, span });
}
