import { attributeAt, dimensionAt } from "../../expression/expression.ts";
import { fail } from "../../model/errors.ts";
import { groupByValues } from "../../plan/primitives/hash-group.ts";
import { lookUp } from "../../plan/primitives/look-up.ts";
import { select } from "../../plan/primitives/map.ts";
import type { Operator } from "../operator.ts";
import { aNewName, anArray, anAttributeOf } from "../parameters.ts";
import { aFlag, aSizeFrom, PluginSettings } from "../plugins.ts";

export const indexLookup: Operator = {
  name: "index_lookup",
  usage: "index_lookup(array, index, attribute [, name] [, memory_limit: size] [, index_sorted: true])",
  summary:
    "Adds the coordinate at which `index`, an array of one attribute and one dimension, first holds the attribute's value; " +
    "null if it never does. The new attribute is named `attribute_index` by default. The two settings have no effect.",
  example: "index_lookup(build(<s:string>[i], '[(b), (z), (a)]', true), build(<k:string>[n], '[(a), (b)]', true), s)",
  async bind(args, context) {
    const { schema, plan } = await args.next(anArray);
    const index = await args.next(anArray);
    if (index.plan.rank !== 1 || index.schema.attributes.length !== 1) {
      fail("schema", "An index must have exactly one attribute and one dimension", args.span);
    }
    const key = args.next(anAttributeOf(schema));
    const own = schema.attributes[key];
    const listed = attributeAt(index.schema.attributes, 0);
    if (own.type !== listed.type) {
      fail(
        "type",
        `'${own.name}' is of type ${own.type}, but the index holds values of type ${listed.type}`,
        args.span,
      );
    }
    const name = args.peek()?.kind === "name" ? args.next(aNewName) : `${own.name}_index`;
    new PluginSettings(args, context).finish({ memory_limit: aSizeFrom(1n), index_sorted: aFlag });
    const firsts = groupByValues(index.plan, [listed], [{ name: "min", argument: dimensionAt(0) }], {
      groupsNulls: false,
    });
    const found = lookUp(plan, firsts, { keys: [[key, 0]], keepsLeft: true });
    return {
      schema: { ...schema, attributes: [...schema.attributes, { name, type: "int64", nullable: true }] },
      plan: select(found, [...plan.columns.keys(), found.columns.length - 1]),
    };
  },
};
