// The paths that a query spells out, and what it does with each.

import { childrenOf } from "../../core/language/nodes.ts";
import { parseStatements } from "../../core/language/parse.ts";
import type { CallSyntax, Syntax } from "../../core/language/syntax.ts";
import { HyperslabError, type Span } from "../../core/model/errors.ts";
import type { QueryRequest } from "../../core/service/queries/record.ts";

/** `sources` is as `import` takes a path, and `all` as the instance -1 does. `store` writes a Zarr folder. */
export type Use = "sources" | "one" | "all" | "write" | "store";

/** A string in the query, which is `lead` and then the paths with semicolons between. */
export interface PathLiteral {
  readonly span: Span;
  readonly lead: string;
  readonly paths: readonly string[];
  readonly use: Use;
}

/** Which argument of each operator is the path. */
const PLACES = new Map(Object.entries({ import: 0, aio_input: 0, input: 1, load: 1, save: 1, aio_save: 1 }));
const SETTING = /^\s*\w+\s*=/;
const PATH_SETTING = /^\s*paths?\s*=\s*/;

/** In the order of the text. A query that does not parse has none, and is left for the server to refuse. */
export function pathLiteralsIn({ query, language = "afl" }: QueryRequest): PathLiteral[] {
  const inTree = (node: Syntax): PathLiteral[] => [
    ...(node.kind === "call" ? inCall(node) : []),
    ...childrenOf(node).flatMap(inTree),
  ];
  try {
    return parseStatements(query, language)
      .flatMap(inTree)
      .sort((a, b) => a.span.start - b.span.start);
  } catch (error) {
    if (error instanceof HyperslabError) return [];
    throw error;
  }
}

function stringsIn(node: Syntax | undefined): { span: Span; text: string }[] {
  if (node?.kind === "tuple") return node.items.flatMap(stringsIn);
  return node?.kind === "literal" && typeof node.value === "string" ? [{ span: node.span, text: node.value }] : [];
}

function inCall(call: CallSyntax): PathLiteral[] {
  const { name, args, keywords } = call;
  const place = PLACES.get(name);
  if (place === undefined) return [];
  const use = useOf(call);
  if (!name.startsWith("aio_"))
    return stringsIn(args[place]).map(({ span, text }) => ({ span, lead: "", paths: [text], use }));
  const given = [
    ...stringsIn(args[place]).filter(({ text }) => !SETTING.test(text)),
    ...args
      .slice(place)
      .flatMap(stringsIn)
      .filter(({ text }) => PATH_SETTING.test(text)),
    ...keywords.filter((keyword) => /^paths?$/.test(keyword.name)).flatMap(({ value }) => stringsIn(value)),
  ];
  return given.map(({ span, text }) => {
    const [lead = ""] = PATH_SETTING.exec(text) ?? [];
    return { span, lead, paths: text.slice(lead.length).split(";"), use };
  });
}

function useOf({ name, args, keywords }: CallSyntax): Use {
  if (name === "import") return "sources";
  const options = [...args.slice(2), ...keywords.map(({ value }) => value)];
  if (name.endsWith("save"))
    return options.flatMap(stringsIn).some(({ text }) => /^\s*zarr\b/i.test(text)) ? "store" : "write";
  return options.some((node) => node.kind === "literal" && node.value === -1n) ? "all" : "one";
}
