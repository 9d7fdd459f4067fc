import { allAttributes, attributeAt } from "../../expression/expression.ts";
import { equal, isNull, not, ZERO } from "../../expression/shorthands.ts";
import { MAX_COORDINATE } from "../../model/box.ts";
import { chunkingOf, DEFAULT_CHUNK_CELLS } from "../../model/schema.ts";
import { map } from "../../plan/primitives/map.ts";
import { numberCells } from "../../plan/primitives/number.ts";
import { runs } from "../../plan/primitives/runs.ts";
import { shared } from "../../plan/primitives/shared.ts";
import { attributeFor, dimension } from "../fields.ts";
import type { Operator } from "../operator.ts";
import { aChunkLength, anArray } from "../parameters.ts";

export const uniq: Operator = {
  name: "uniq",
  usage: "uniq(vector [, chunk_size: length])",
  summary:
    "Drops the nulls of a one-dimensional array, and each value that equals the one before it, and closes the gaps. " +
    "Of a sorted array, that leaves the distinct values.",
  example: "uniq(sort(build(<v:int64>[i=0:6], i * i % 5)))",
  async bind(args) {
    const { schema, plan } = await args.next(anArray);
    if (plan.columns.length !== 1) args.misuse("needs an array with one attribute");
    if (plan.rank !== 1 || schema.dimensions[0].low !== 0n) args.misuse("needs one dimension, which starts at 0");
    const chunk = args.keyword(aChunkLength, "chunk_size") ?? BigInt(DEFAULT_CHUNK_CELLS);
    const given = attributeAt(plan.columns, 0);
    // Zoned times of one instant are one key to a hash table, and yet make different runs.
    const rows = plan.kind === "sort" && given.type !== "datetimetz" ? { ...plan, mayDropRepeats: true } : plan;
    const measured = runs(shared(map(rows, [{ ...given, nullable: false }], [not(isNull(given))])), [1]);
    const [value, place] = allAttributes(measured.columns);
    return {
      schema: {
        name: schema.name,
        attributes: [attributeFor(schema.attributes[0].name, value)],
        dimensions: [dimension("i", 0n, MAX_COORDINATE, chunk)],
      },
      plan: numberCells(map(measured, [value], [equal(place, ZERO)]), chunkingOf(schema.dimensions)),
    };
  },
};
