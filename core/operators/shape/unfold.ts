import { fail } from "../../model/errors.ts";
import { unfold as unfoldColumns } from "../../plan/primitives/unfold.ts";
import { takePositioned } from "../data-frames.ts";
import { dimension } from "../fields.ts";
import type { Operator } from "../operator.ts";

export const unfold: Operator = {
  name: "unfold",
  usage: "unfold(array)",
  summary: "Lays the attributes, which must be of one type, along a new last dimension. The first gives its name.",
  example: "unfold(apply(build(<v:int64>[i=0:1], i), w, i + 10))",
  async bind(args) {
    const { schema, plan } = await takePositioned(args);
    const { attributes, dimensions } = schema;
    const [first] = attributes;
    const odd = attributes.find(({ type }) => type !== first.type);
    if (odd) {
      fail("type", `Cannot unfold '${first.name}', of type ${first.type}, with '${odd.name}', of type ${odd.type}`);
    }
    const count = BigInt(attributes.length);
    return {
      schema: {
        name: schema.name,
        attributes: [{ ...first, nullable: attributes.some(({ nullable }) => nullable), properties: undefined }],
        dimensions: [...dimensions, dimension(`unfold_${dimensions.length}`, 0n, count - 1n, count)],
      },
      plan: unfoldColumns(plan),
    };
  },
};
