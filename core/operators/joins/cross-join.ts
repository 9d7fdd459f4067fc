import { fail } from "../../model/errors.ts";
import { isDataFrame, type Schema } from "../../model/schema.ts";
import { type AxisPair, cross as crossPlans } from "../../plan/primitives/cross.ts";
import type { Arguments } from "../arguments.ts";
import { asDataFrame } from "../data-frames.ts";
import type { ArrayValue, Operator } from "../operator.ts";
import { aDimensionOf, anArray } from "../parameters.ts";
import { sharedRange } from "./aligned.ts";

export const crossJoin: Operator = {
  name: "cross_join",
  usage: "cross_join(left [as name], right [as name] [, left_dimension, right_dimension]...)",
  summary:
    "Each cell of the left array with each cell of the right one that agrees with it on the paired dimensions. " +
    "The result has the left array's dimensions, then the unpaired ones of the right. Two data frames give a data frame.",
  example: "cross_join(build(<v:int64>[i=0:1; j=0:1], 10 * i + j), build(<w:int64>[k=0:1], -k), j, k)",
  async bind(args) {
    const [left, right] = [await args.next(anArray), await args.next(anArray)];
    const pairs: AxisPair[] = [];
    while (args.remaining > 0) {
      const taken = (side: number): number[] => pairs.map((pair) => pair[side]);
      checkUnambiguous(args, left.schema, right.schema);
      const leftAxis = takeAxis(args, left.schema, taken(0));
      checkUnambiguous(args, left.schema, right.schema);
      pairs.push([leftAxis, takeAxis(args, right.schema, taken(1))]);
    }
    return crossed(left, right, pairs);
  },
};

export const cross: Operator = {
  name: "cross",
  usage: "cross(left, right)",
  summary: "Each cell of the left array with each cell of the right one: `cross_join` with no paired dimensions.",
  example: "cross(build(<a:int64>[i=0:1], i), build(<b:string>[j=0:1], 'x' + string(j)))",
  async bind(args) {
    return crossed(await args.next(anArray), await args.next(anArray), []);
  },
};

/** SciDB looks for a name in both arrays, although its place in the call tells which is meant. */
function checkUnambiguous(args: Arguments, ...schemas: Schema[]): void {
  const syntax = args.peek();
  if (syntax?.kind !== "name") return;
  const { name, qualifier, span } = syntax;
  const hasIt = (schema: Schema): boolean =>
    schema.dimensions.some(
      (own) => own.name === name && (qualifier === undefined || own.qualifiers?.at(-1) === qualifier),
    );
  if (!schemas.every(hasIt)) return;
  fail("name", `Both arrays have a dimension '${name}'; name them with 'as', and write it as in L.${name}`, span);
}

function takeAxis(args: Arguments, schema: Schema, taken: readonly number[]): number {
  const axis = args.next(aDimensionOf(schema));
  if (taken.includes(axis)) args.misuse(`cannot pair the dimension '${schema.dimensions[axis].name}' twice`);
  return axis;
}

function crossed(left: ArrayValue, right: ArrayValue, pairs: readonly AxisPair[]): ArrayValue {
  const partners = new Map(pairs);
  const dimensions = [
    ...left.schema.dimensions.map((own, axis) => {
      const partner = partners.get(axis);
      return partner === undefined ? own : sharedRange(own, right.schema.dimensions[partner]);
    }),
    ...right.schema.dimensions.filter((_, axis) => pairs.every(([, paired]) => paired !== axis)),
  ];
  const attributes = [...left.schema.attributes, ...right.schema.attributes];
  const schema = { name: left.schema.name + right.schema.name, attributes, dimensions };
  const plan = crossPlans(left.plan, right.plan, pairs);
  return isDataFrame(left.schema) && isDataFrame(right.schema) ? asDataFrame({ schema, plan }) : { schema, plan };
}
