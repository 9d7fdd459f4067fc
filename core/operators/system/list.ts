import { datetimeAt } from "../../model/calendar.ts";
import { fail } from "../../model/errors.ts";
import { didYouMean } from "../../model/suggest.ts";
import { TYPES } from "../../model/types.ts";
import type { Arguments } from "../arguments.ts";
import { definitionsOfKind, listDefinitions, profileOf, USERS } from "../definitions/listing.ts";
import { onOneInstance, table } from "../listings.ts";
import { listLoadRules, listLoads } from "../loads/list.ts";
import { usageOf } from "../macros/macro.ts";
import type { ArrayValue, Context, Operator } from "../operator.ts";
import { aBoolean, aString } from "../parameters.ts";
import { NAMESPACE } from "../stored-arrays.ts";
import { fileOf, LIBRARIES, SCIDB_VERSION } from "./libraries.ts";
import { listArrays } from "./list-arrays.ts";
import { listQueries } from "./queries.ts";
import { aggregateProfiles, byName, functionProfiles, VARYING } from "./vocabulary.ts";

/** Takes whatever arguments follow the element's name. */
type Lister = (args: Arguments, context: Context) => ArrayValue | Promise<ArrayValue>;

const CORE = "scidb";

const ELEMENTS = new Map<string, Lister>([
  ["aggregates", listAggregates],
  ["arrays", listArrays],
  ["definitions", listDefinitions],
  ["functions", listFunctions],
  ["instances", listInstances],
  ["libraries", listLibraries],
  ["load_rules", listLoadRules],
  ["loads", listLoads],
  ["macros", listMacros],
  ["namespaces", () => table("namespaces", "No", { name: "string" }, [{ name: NAMESPACE }])],
  ["operators", listOperators],
  ["queries", listQueries],
  ["roles", () => table("roles", "No", { name: "string" }, [])],
  ["types", listTypes],
  ["users", () => table("users", "No", { name: "string", id: "uint64" }, [])],
]);

const NAMES = [...ELEMENTS.keys()];

export const list: Operator = {
  name: "list",
  usage:
    "list(['element']) or list('arrays' [, all_versions] [, ns: public]) or list('queries' [, with_ended]) or " +
    "list('loads' [, name])",
  summary: `A table of the stored arrays, or of another of these elements: ${NAMES.join(", ")}.`,
  example: "store(build(<v:int64>[i=0:9:0:5], i), A); list('arrays', true)",
  async bind(args, context) {
    const element = args.optional(aString) ?? "arrays";
    const lister = ELEMENTS.get(element);
    if (lister) return lister(args, context);
    const hint = didYouMean(element, NAMES) || `; there are ${NAMES.join(", ")}`;
    return fail("argument", `There is no list of '${element}'${hint}`, args.span);
  },
};

async function listAggregates(_args: Arguments, context: Context): Promise<ArrayValue> {
  const rows = aggregateProfiles().map(({ name, argument }) => ({ name, typeid: String(argument), library: CORE }));
  for (const { name, parameters } of await definitionsOfKind("aggregate", context)) {
    rows.push({ name, typeid: parameters.map(({ type }) => type).join(), library: USERS });
  }
  return table("aggregates", "No", { name: "string", typeid: "string", library: "string" }, byName(rows));
}

async function listFunctions(_args: Arguments, context: Context): Promise<ArrayValue> {
  const columns = { name: "string", profile: "string", deterministic: "bool", library: "string" } as const;
  const rows = functionProfiles().map((row) => ({ ...row, deterministic: !VARYING.includes(row.name), library: CORE }));
  for (const routine of await definitionsOfKind("function", context)) {
    rows.push({ name: routine.name, ...(await profileOf(routine, context)), library: USERS });
  }
  return table("functions", "No", columns, byName(rows));
}

/** Workers come and go, so the database counts as one instance, which has no address and starts with each query. */
function listInstances(_args: Arguments, { now }: Context): ArrayValue {
  const columns = {
    name: "string",
    port: "uint16",
    instance_id: "uint64",
    online_since: "datetime",
    instance_path: "string",
  } as const;
  const since = datetimeAt(now);
  const row = { name: "hyperslab", port: 0, instance_id: 0n, online_since: since, instance_path: "" };
  return table("instances", "No", columns, [row]);
}

function listLibraries(): ArrayValue {
  const version = { major: "uint32", minor: "uint32", patch: "uint32", build: "uint32" } as const;
  const names = ["SciDB", ...LIBRARIES.map(fileOf)];
  const rows = names.map((name) => ({ name, ...SCIDB_VERSION, build: 0, build_type: "Release" }));
  return onOneInstance(table("libraries", "n", { name: "string", ...version, build_type: "string?" }, rows));
}

async function listMacros(_args: Arguments, context: Context): Promise<ArrayValue> {
  const { macros, operators } = context;
  const rows = [
    ...[...macros.values(), ...(await definitionsOfKind("macro", context))].map((macro) => ({
      name: macro.name,
      type: usageOf(macro),
    })),
    ...[...operators.values()].flatMap(({ name, usage, macro }) => (macro ? [{ name, type: usage }] : [])),
  ];
  return table("macros", "No", { name: "string", type: "string" }, byName(rows));
}

function listOperators(args: Arguments, { operators }: Context): ArrayValue {
  // It asks for SciDB's hidden operators too, and there are none.
  args.optional(aBoolean);
  const rows = byName(operators.values()).flatMap(({ name, library = CORE, macro }) =>
    macro ? [] : [{ name, library }],
  );
  return table("operators", "No", { name: "string", library: "string" }, rows);
}

function listTypes(): ArrayValue {
  const rows = byName(TYPES.map((name) => ({ name, library: CORE })));
  return table("types", "No", { name: "string", library: "string" }, rows);
}
