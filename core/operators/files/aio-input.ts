import { LINE_FEED, TAB } from "../../formats/ascii.ts";
import { MAX_COORDINATE } from "../../model/box.ts";
import { fail } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import type { Attribute } from "../../model/schema.ts";
import { fileRecords } from "../../plan/primitives/file.ts";
import { nothing } from "../../plan/primitives/literal.ts";
import { axisFrom, remap } from "../../plan/primitives/remap.ts";
import { unfold } from "../../plan/primitives/unfold.ts";
import { dimension } from "../fields.ts";
import type { Operator } from "../operator.ts";
import { aFlag, aSizeFrom } from "../plugins.ts";
import { AIO_LIBRARY, aDelimiter, IGNORED_SETTINGS, takePathsAndSettings } from "./aio-settings.ts";
import { filesAt } from "./paths.ts";

const DEFAULT_CHUNK = 10_000_000n;

const textAttribute = (name: string): Attribute => ({ name, type: "string", nullable: true });

export const aioInput: Operator = {
  name: "aio_input",
  library: AIO_LIBRARY,
  usage:
    "aio_input('path', num_attributes: N [, header: N] [, attribute_delimiter: 'c'] [, line_delimiter: 'c'] " +
    "[, split_on_dimension: true] [, chunk_size: N])",
  summary:
    "The lines of a file, cut at tabs into the strings `a0`, `a1`... Quotes and backslashes mean nothing. `error` is " +
    "`short` for a line with too few fields, and `long` and the surplus for one with too many. `header` skips lines, " +
    "`paths: ('a', 'b')` reads several files, and `split_on_dimension` lays the fields along a last dimension.",
  example:
    "save(apply(build(<n:int64>[i=1:2], i), half, i / 2.0), 'halves.tsv', format: 'tsv'); " +
    "aio_input('halves.tsv', num_attributes: 2)",
  async bind(args, context) {
    const [paths, settings] = takePathsAndSettings(args, context);
    const width = settings.take(aSizeFrom(1n), "num_attributes") ?? args.misuse("needs num_attributes", args.call.span);
    const lines = {
      delimiter: settings.take(aDelimiter, "attribute_delimiter") ?? TAB,
      lineEnd: settings.take(aDelimiter, "line_delimiter") ?? LINE_FEED,
      headerLines: Number(settings.take(aSizeFrom(0n), "header") ?? 0n),
    };
    const isSplit = settings.take(aFlag, "split_on_dimension") ?? false;
    const chunk = settings.take(aSizeFrom(1n), "chunk_size") ?? DEFAULT_CHUNK;
    settings.finish(IGNORED_SETTINGS);
    if (width >= LIMITS.attributes) fail("limit", `num_attributes must be less than ${LIMITS.attributes}`);
    if (lines.delimiter === lines.lineEnd) fail("argument", "attribute_delimiter and line_delimiter must differ");

    const name = "aio_input";
    const attributes = [...Array.from({ length: Number(width) }, (_, index) => `a${index}`), "error"].map(
      textAttribute,
    );
    const tuples = dimension("tuple_no", 0n, MAX_COORDINATE, chunk);
    const found = await Promise.all(paths.map((path) => filesAt(path, "one", context.files)));
    const files = found.flat().filter(({ size }) => size > 0);
    const request = {
      format: "tsv",
      lines,
      schema: { name, attributes, dimensions: [tuples] },
      maxErrors: 0,
      strict: true,
    };
    const rows =
      files.length > 0 ? fileRecords(files, request, args.call.span) : nothing({ rank: 1, columns: attributes });
    const plan = remap(rows, [axisFrom(0), { constant: 0n }, { constant: 0n }]);
    const dimensions = [tuples, dimension("dst_instance_id", 0n, 0n, 1n), dimension("src_instance_id", 0n, 0n, 1n)];
    if (!isSplit) return { schema: { name, attributes, dimensions }, plan };
    const fields = dimension("attribute_no", 0n, width, width + 1n);
    return {
      schema: { name, attributes: [textAttribute("a")], dimensions: [...dimensions, fields] },
      plan: unfold(plan),
    };
  },
};
