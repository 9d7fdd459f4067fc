import { Buffer } from "node:buffer";
import type { ImportOptions } from "../../formats/importing/importer.ts";
import { IMPORT_FORMATS, type ImportFormat, importFormatNamed } from "../../formats/importing/index.ts";
import { tableOptionsOf } from "../../formats/tables/options.ts";
import { fail } from "../../model/errors.ts";
import type { Arguments, Parameter } from "../arguments.ts";
import { takeOptions } from "../files/import.ts";
import type { Operator } from "../operator.ts";
import { aString } from "../parameters.ts";
import { anArrayName, arrayNameOf } from "../stored-arrays.ts";
import { aQuotedQuery, statementIn } from "../system/quoted-query.ts";
import { KEY, withKey } from "./rule-query.ts";

const MOST_RULE_BYTES = 64_000;

export const setLoadRule: Operator = {
  name: "set_load_rule",
  usage: "set_load_rule(name [, format: 'name'] [, option: value, ...]) or set_load_rule(name, query: 'statement')",
  summary:
    "Says how the files that arrive under `incoming/NAME/` are loaded: with these arguments of `import`, or by an " +
    "AFL statement in which `$key` is the file's path. It replaces any rule that the name had.",
  example: "set_load_rule(Sales, format: 'csv', delimiter: ';'); list('load_rules')",
  role: "admin",
  async bind(args, { loads, dry }) {
    const array = args.next(aFolderName);
    const query = args.keyword(aRuleQuery, "query");
    if (query !== undefined && args.call.keywords.length > 1) args.misuse("takes a query or options, not both");
    const rule = { query, options: takeImportOptions(args) };
    args.finish();
    if (Buffer.byteLength(JSON.stringify(rule)) > MOST_RULE_BYTES) {
      fail("limit", `A rule may have ${MOST_RULE_BYTES} bytes`);
    }
    if (!dry) await loads.setRule(array, rule);
    return undefined;
  },
};

export const removeLoadRule: Operator = {
  name: "remove_load_rule",
  usage: "remove_load_rule(name)",
  summary: "Removes the rule for `incoming/NAME/`, whose files are from then on imported and appended.",
  example: "set_load_rule(Sales, header: false); remove_load_rule(Sales); list('load_rules')",
  role: "admin",
  async bind(args, { loads, dry }) {
    const array = args.next(aFolderName);
    args.finish();
    if (!(await loads.rule(array))) fail("not-found", `There is no load rule for '${array}'`, args.span);
    if (!dry) await loads.setRule(array, undefined);
    return undefined;
  },
};

const aFolderName: Parameter<string> = {
  expected: anArrayName.expected,
  read(syntax, context) {
    const name = arrayNameOf(anArrayName.read(syntax, context));
    return name.includes("/") ? fail("argument", `'${name}' cannot be the name of a folder`, syntax.span) : name;
  },
};

/** Only its syntax can be checked, since the arrays that it names may come later. */
const aRuleQuery: Parameter<string> = {
  expected: aQuotedQuery.expected,
  read(syntax, context) {
    const query = aQuotedQuery.read(syntax, context);
    const statement = statementIn(query, "afl");
    if (withKey(statement, "") !== statement) return query.text;
    return fail("argument", `The query must use ${KEY}, without quotes, for the path of the file`, syntax.span);
  },
};

/** Those of the format that is named, or else of any format. */
function takeImportOptions(args: Arguments): ImportOptions {
  const name = args.keyword(aString, "format");
  const formats = name === undefined ? IMPORT_FORMATS : [importFormatNamed(name)];
  const optionsOf = ({ options, table, hasBoth }: ImportFormat) => [
    ...Object.entries({ ...options, append: "boolean" } as const),
    ...(hasBoth ? ["dims", "along"] : [table ? "dims" : "along"]).map((own) => [own, "string"] as const),
  ];
  const given = takeOptions({ options: Object.fromEntries(formats.flatMap(optionsOf)) }, args);
  // It refuses values that no file could be read with.
  tableOptionsOf(given);
  return { format: name, ...given };
}
