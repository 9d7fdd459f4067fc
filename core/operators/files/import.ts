import { ImportFiles } from "../../formats/importing/files.ts";
import type { ImportOptions } from "../../formats/importing/importer.ts";
import {
  detectFormat,
  formatByName,
  type ImportFormat,
  importFormatNamed,
  withImporter,
} from "../../formats/importing/index.ts";
import { listIn } from "../../formats/tables/options.ts";
import { fail } from "../../model/errors.ts";
import { demandRole } from "../../model/rights.ts";
import type { Arguments, Parameter } from "../arguments.ts";
import type { Context, Operator } from "../operator.ts";
import { aBoolean, anInteger, aString } from "../parameters.ts";
import { anArrayName } from "../stored-arrays.ts";
import { aPath } from "./paths.ts";

const EXAMPLE_PATH = "'squares.parquet'";

export const importFile: Operator = {
  name: "import",
  usage:
    "import(path [, format: 'name'] [, dims: 'column, ...'] [, into: name [, append: true]] [, option: value, ...])",
  summary:
    "The cells of a file, with the schema that the file implies. The path may also be a folder, a prefix, a pattern " +
    "or a list in parentheses. A table has the dimension `row`, unless `dims` names columns. With `into`, the cells " +
    "are stored in that array, which is created if need be, or with `append` are added to it.",
  example:
    `save(build(<v:double>[i=1:3], i * i), ${EXAMPLE_PATH}, format: 'parquet'); ` +
    `import(${EXAMPLE_PATH}); import(${EXAMPLE_PATH}, dims: 'i', into: A); scan(A)`,
  async bind(args, context) {
    const given = args.next(somePaths);
    const named = args.optional(aString, "format");
    const into = args.keyword(anArrayName, "into");
    if (into && !context.dry) demandRole(context.query.rights, "write", "An import into an array", into.span);
    const paths = await (await import("./importing/sources.ts")).sourcesAt(given, context.files);
    const known = named === undefined ? await formatOfAll(paths, context) : importFormatNamed(named);
    const { format, options } = await settled(known, paths[0], takeOptions(known, args), context);
    const append = args.keyword(aBoolean, "append") ?? false;
    if (append && !into) args.misuse("needs the argument into, for the array to append to");
    const dims = listIn(args.keyword(aString, "dims"));
    if (dims && !format.table)
      fail(
        "argument",
        `The option dims is for tables; ${format.hasBoth ? "an image" : format.title} has its own dimensions`,
        args.span,
      );
    if (dims?.length === 0) fail("argument", "Expected a column or more for the option dims", args.span);
    const along = format.table ? undefined : args.keyword(aString, "along");
    const request = { paths, format, into, append, dims, along, given: options };
    args.finish();
    return (await import("./importing/run.ts")).runImport(request, context);
  },
};

const somePaths: Parameter<string[]> = {
  expected: aPath.expected,
  read: (syntax, context) =>
    (syntax.kind === "tuple" ? syntax.items : [syntax]).map((item) => aPath.read(item, context)),
};

/** A folder may hold notes beside its data, which must not be taken for more of it. */
async function formatOfAll(paths: readonly string[], { files }: Context): Promise<ImportFormat> {
  if (paths.length === 0) fail("not-found", "The list of parts is empty");
  const other = paths.find((path) => formatByName(path) !== formatByName(paths[0]));
  if (other === undefined) return detectFormat(paths[0], new ImportFiles(files));
  return fail("file", `'${paths[0]}' and '${other}' are of different formats. Pick some with a pattern, such as *.csv`);
}

/** Where the format leaves it open whether the files hold a table, the first of them decides. */
async function settled(format: ImportFormat, path: string, options: ImportOptions, context: Context) {
  if (!format.hasBoth) return { format, options };
  const request = { format: format.name, path, options };
  const files = new ImportFiles(context.files);
  const isTable = await withImporter(request, files, async (importer) => importer.holdsTable?.(request, files));
  return { format: isTable ? ({ ...format, table: "columns" } as const) : format, options: { ...options, isTable } };
}

const aNameOrNumber: Parameter<string> = {
  expected: "a name or a number",
  read: (syntax, context) =>
    syntax.kind === "literal" && typeof syntax.value === "bigint"
      ? String(syntax.value)
      : aString.read(syntax, context),
};

export function takeOptions({ options }: Pick<ImportFormat, "options">, args: Arguments): ImportOptions {
  const take = (name: string): ImportOptions[string] => {
    if (options[name] === "string") return args.keyword(aString, name);
    if (options[name] === "name or number") return args.keyword(aNameOrNumber, name);
    if (options[name] === "boolean") return args.keyword(aBoolean, name);
    const integer = args.keyword(anInteger, name);
    return integer === undefined ? undefined : Number(integer);
  };
  return Object.fromEntries(Object.keys(options).map((name) => [name, take(name)]));
}
