import { DEFAULT_SETTINGS } from "../../core/execute/settings.ts";
import { LIMITS } from "../../core/model/limits.ts";
import { page, table } from "./markdown.ts";

const MEANINGS: Record<keyof typeof LIMITS, readonly [what: string, note: string]> = {
  queryLength: ["Characters in a request", "All of its statements together, in UTF-16 code units"],
  tokens: ["Names, literals and symbols in a request", "A string counts as one, however long"],
  nesting: ["Levels of nesting", "Each step of `a + b + c` is a level; a chain of `and` or of `or` costs only a few"],
  macroNesting: ["Levels of macros or definitions that call others", "A call in a macro's arguments does not count"],
  expandedNodes: [
    "Parts of a statement with its macros written out",
    "An argument that a macro uses twice counts twice",
  ],
  definitionBytes: ["Bytes in a definition", "Of a function, an aggregate or a macro, in UTF-8"],
  definitionsUsed: ["Definitions that one statement calls", "Those that they call count too"],
  scriptLength: [
    "Characters in a script for `mapreduce`",
    "[Extending](extending.md) has the limits on time and memory",
  ],
  scriptBranches: ["Branches of one step that call JavaScript", "Of `iif`, `CASE`, `and`, `or` and `coalesce`"],
  planDepth: ["Steps of a plan, one above another", "Most operators take one to three"],
  planSteps: [
    "Steps of a plan in all",
    "The input of an operator that reads it twice, such as `normalize`, counts twice",
  ],
  expressionNodes: [
    "Names, constants and operations that one step computes",
    "A long list of constants after `IN` counts as one",
  ],
  memberships: ["Tests `IN (SELECT ...)` in one condition", "Each is a join; a list of values may have any length"],
  dimensions: ["Dimensions of an array", "Stored, or on the way to a result"],
  attributes: ["Attributes of an array", "Stored, or on the way to a result"],
  labels: ["Values on a string dimension", "Found only when the cells are moved there"],
  coordinates: [
    "Coordinate values on a dimension",
    "Unevenly spaced ones are limited like the values of a string dimension; `import` makes more an attribute",
  ],
  propertyLength: ["Characters in one property", "`import` leaves a longer one out, and says so"],
  nameBytes: ["Bytes in a name", "Of an array, an attribute, a dimension or an alias, in UTF-8"],
  fieldBytes: ["Bytes in one field of a file", "Found only when the file is read"],
  corners: ["Corners in `polygon_search`", "Each row that is read is tested against every side"],
  partners: ["`nearest` in `xmatch`", "Memory follows the partners that are found, not this number"],
  decomposedSide: ["The shorter side of a matrix in `gesvd`", "The longer side may have any length"],
};

const INTRODUCTION = `Past a limit, a statement fails with an error of kind \`limit\` and changes nothing. The limits on a query's text and on
schemas are checked before any task runs. For those of AWS, see [deploying](deploy.md).`;

const SIZE = `Before it runs a query, the planner estimates from metadata how many cells each step will give, and refuses the query if one is past
\`maxQueryCells\`, by default ${number(DEFAULT_SETTINGS.maxQueryCells)}. Only filled cells count, so an enormous array that is nearly empty is small.
A write inside a query is estimated by itself, and so runs before the rest is judged. \`explain\` shows the estimates of any query, however large.

| Where | How to change it |
| --- | --- |
| \`hyperslab\` with \`--db\` | \`--max-cells N\` |
| [The library](typescript.md) | \`openDatabase(folder, { maxQueryCells })\` |`;

const EXCHANGE = `One level of an exchange may have 1,310 pieces for each MB of \`memoryMegabytes\`, since the planner lists them. By default
that allows an estimated 3 TB in which every part has cells for every other, as in a sort. A dense array that is stored in other chunks moves in slabs,
and the limit holds for each slab.`;

const RANGES = table(
  ["What", "Range"],
  [
    ["Coordinates", "±(2^62 − 1); `*` as a high bound stands for the greatest"],
    ["Missing codes", "0 to 127"],
  ],
);

export function limitsPage(): string {
  const rows = Object.entries(MEANINGS).map(([name, [what, note]]) => [
    what,
    number(LIMITS[name as keyof typeof LIMITS]),
    note,
  ]);
  const fixed = table(["What", "At most", "Note"], rows);
  return page(
    "Limits",
    INTRODUCTION,
    "## Fixed limits",
    fixed,
    "## The size of a query",
    SIZE,
    EXCHANGE,
    "## Ranges",
    RANGES,
  );
}

function number(value: number): string {
  return value.toLocaleString("en-US");
}
