import type { ArrayRecord } from "../../catalog/records.ts";
import { collect, mapAhead } from "../../execute/ahead.ts";
import type { Arguments } from "../arguments.ts";
import { type Row, table } from "../listings.ts";
import type { ArrayValue, Context } from "../operator.ts";
import { aBoolean } from "../parameters.ts";
import { NAMESPACE, versionsOf } from "../stored-arrays.ts";
import { aNamespace } from "./namespaces.ts";
import { describeStored } from "./show.ts";

const COLUMNS = {
  name: "string",
  uaid: "int64",
  aid: "int64",
  schema: "string",
  availability: "bool",
  temporary: "bool",
  namespace: "string",
  distribution: "string",
  etcomp: "string?",
} as const;

const VERSIONS_AT_ONCE = 16;
/** The id of a version has the array's id in its high half, so it is unique and rises with the version. */
const VERSION_BITS = 32n;

export async function listArrays(args: Arguments, context: Context): Promise<ArrayValue> {
  const withVersions = args.optional(aBoolean);
  args.keyword(aNamespace("all"), "ns");
  const rows: Row<typeof COLUMNS>[][] = [];
  for (const array of await context.catalog.list()) {
    rows.push([rowOf(array, BigInt(array.serial))], withVersions ? await versionRows(array, context) : []);
  }
  return table("list", "No", COLUMNS, rows.flat());
}

function rowOf(array: ArrayRecord, aid: bigint): Row<typeof COLUMNS> {
  const { schema, serial, temporary } = array;
  const ids = { name: schema.name, uaid: BigInt(serial), aid };
  return { ...ids, ...describeStored(array), availability: true, temporary, namespace: NAMESPACE };
}

async function versionRows(array: ArrayRecord, context: Context): Promise<Row<typeof COLUMNS>[]> {
  const { catalog } = context;
  const summaries = await versionsOf(array, context);
  const versions = await collect(mapAhead(summaries, VERSIONS_AT_ONCE, ({ number }) => catalog.version(array, number)));
  return versions
    .filter((version) => version !== undefined)
    .map(({ number, schema }) => {
      const version = { ...array, schema: { ...schema, name: `${schema.name}@${number}` } };
      return rowOf(version, (BigInt(array.serial) << VERSION_BITS) + BigInt(number));
    });
}
