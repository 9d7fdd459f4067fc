/** What one query or array may hold. Each is far above real use; going past one is an error of kind `limit`. */
export const LIMITS = {
  /** UTF-16 code units in the text of one request, all of its statements together. */
  queryLength: 4 * 1024 * 1024,
  /** Names, literals and symbols in that text. A string is one token, however long. */
  tokens: 500_000,
  /** Levels of a syntax tree, so that code may recurse over one. A chain of `and` or of `or` costs only a few. */
  nesting: 500,
  /** Levels of macros and definitions whose bodies call others. */
  macroNesting: 32,
  /** Nodes in a statement's syntax tree, once its macros are written out. */
  expandedNodes: 1_000_000,
  /** UTF-8 bytes in the text of one function, aggregate or macro. Even with all of them escaped, it fits an item. */
  definitionBytes: 60_000,
  /** Names that are not built in among the calls of one statement. Each is a read of the catalog. */
  definitionsUsed: 256,
  /** Characters in a script for `mapreduce`, which goes with every task. */
  scriptLength: 1_000_000,
  /** Branches of one step that call JavaScript. Each is a pass over the block. */
  scriptBranches: 1000,
  /** Levels of a plan, so that code may recurse over one. */
  planDepth: 600,
  /** Nodes of a plan, where one that is used twice counts twice. */
  planSteps: 10_000,
  /** Names, constants and operations in the expressions that are compiled together. */
  expressionNodes: 40_000,
  /** Tests `IN (SELECT ...)` in one condition. Each is a join. */
  memberships: 64,
  /** Dimensions of one array. */
  dimensions: 100,
  /** Attributes of one array. */
  attributes: 10_000,
  /** Distinct values on a string dimension. They are part of the schema, so every query carries them all. */
  labels: 100_000,
  /** Coordinate values on one dimension. Evenly spaced ones take no room; the others count against `labels`. */
  coordinates: 2_000_000,
  /** Characters in the JSON of one property, such as a file's `history`. */
  propertyLength: 256 * 1024,
  /** UTF-8 bytes in the name of an array, attribute, dimension or alias. */
  nameBytes: 1024,
  /** Bytes in one field of a loaded file. */
  fieldBytes: 64 * 1024 * 1024,
  /** The shorter side of a matrix in `gesvd`. One worker decomposes a square of it, in time that grows as its cube. */
  decomposedSide: 2048,
  /** Corners of a polygon on the sky. Each side is checked against all others. */
  corners: 2000,
  /** Partners of one row in `xmatch`. A worker holds them all at once. */
  partners: 1_000_000,
} as const;
