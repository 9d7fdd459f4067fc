import type { Version } from "../../catalog/records.ts";
import { collect, mapAhead } from "../../execute/ahead.ts";
import { coordinatesOfAll } from "../../model/coordinates.ts";
import { fail } from "../../model/errors.ts";
import { type Schema, sameLabels } from "../../model/schema.ts";
import type { Plan } from "../../plan/plan.ts";
import { nothing } from "../../plan/primitives/literal.ts";
import { axisFrom, remap } from "../../plan/primitives/remap.ts";
import { stored } from "../../plan/primitives/stored.ts";
import { overlay } from "../../plan/primitives/zip.ts";
import { dimension } from "../fields.ts";
import type { Operator } from "../operator.ts";
import { qualified } from "../schemas.ts";
import { aStoredArray, numberedVersion, versionsOf } from "../stored-arrays.ts";

const VERSIONS_UNDER_WAY = 16;

export const allversions: Operator = {
  name: "allversions",
  usage: "allversions(name)",
  summary:
    "All versions of a stored array, along a new first dimension `VersionNo`. An attribute that a version lacks holds its default there.",
  example: "store(build(<v:int64>[i=0:1], i), A); store(build(A, 10 + i), A); allversions(A)",
  async bind(args, context) {
    const array = await args.next(aStoredArray);
    const { name, attributes, dimensions } = qualified(array.schema, array.schema.name);
    const all = await collect(
      mapAhead(await versionsOf(array, context), VERSIONS_UNDER_WAY, ({ number }) =>
        numberedVersion(array, number, args.span, context),
      ),
    );
    const filled = all.filter(({ parts }) => parts.length > 0);
    const relabelled = dimensions.find((own, axis) =>
      filled.some(({ schema }) => !sameLabels(own, schema.dimensions[axis])),
    );
    if (relabelled) fail("schema", `The versions of '${name}' have different labels on '${relabelled.name}'`);
    const numbers = dimension("VersionNo", 1n, BigInt(Math.max(1, array.latest)), 1n);
    const schemas = filled.map(({ schema }) => schema);
    const layers = filled.map((version) => layerOf(version, array.schema));
    return {
      schema: {
        name,
        attributes,
        dimensions: [
          numbers,
          ...dimensions.map((own, axis) => ({ ...own, coordinates: coordinatesOfAll(schemas, axis) })),
        ],
      },
      plan: layers.length === 0 ? nothing({ rank: dimensions.length + 1, columns: attributes }) : overlay(layers),
    };
  },
};

function layerOf({ number, parts }: Version, schema: Schema): Plan {
  return remap(stored(schema, parts), [
    { constant: BigInt(number) },
    ...schema.dimensions.map((_, axis) => axisFrom(axis)),
  ]);
}
