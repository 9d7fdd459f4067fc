import { table } from "../listings.ts";
import type { Operator } from "../operator.ts";
import { anArray } from "../parameters.ts";

const COLUMNS = { name: "string", type_id: "string", nullable: "bool" } as const;

export const attributes: Operator = {
  name: "attributes",
  usage: "attributes(array)",
  summary: "A cell for each attribute of an array.",
  example: "create array A<price:double not null, symbol:string>[i]; attributes(A)",
  async bind(args) {
    const { schema } = await args.next(anArray);
    const rows = schema.attributes.map(({ name, type, nullable }) => ({ name, type_id: type, nullable }));
    return table("Attributes", "No", COLUMNS, rows);
  },
};
