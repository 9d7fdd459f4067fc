import { childrenOf } from "./nodes.ts";
import type { CallSyntax, Syntax } from "./syntax.ts";

/** The node with each child replaced by what `rewrite` gives for it, or the node itself if none changes. */
function mapChildren(node: Syntax, rewrite: (child: Syntax) => Syntax): Syntax {
  const replacements = new Map<Syntax, Syntax>();
  for (const child of childrenOf(node)) {
    const replacement = rewrite(child);
    if (replacement !== child) replacements.set(child, replacement);
  }
  return replacements.size === 0 ? node : withChildren(node, (child) => replacements.get(child) ?? child);
}

function withChildren(node: Syntax, replace: (child: Syntax) => Syntax): Syntax {
  const optional = (child: Syntax | undefined): Syntax | undefined => child && replace(child);
  switch (node.kind) {
    case "literal":
    case "star":
      return node;
    case "name":
      return { ...node, version: optional(node.version) };
    case "call": {
      const keywords = node.keywords.map((keyword) => ({ ...keyword, value: replace(keyword.value) }));
      return { ...node, args: node.args.map(replace), keywords };
    }
    case "tuple":
      return { ...node, items: node.items.map(replace) };
    case "alias":
    case "order":
      return { ...node, value: replace(node.value) };
    case "schema":
      return {
        ...node,
        attributes: node.attributes.map((attribute) => ({ ...attribute, default: optional(attribute.default) })),
        dimensions: node.dimensions.map((dimension) => ({
          ...dimension,
          low: optional(dimension.low),
          high: optional(dimension.high),
          chunk: optional(dimension.chunk),
          overlap: optional(dimension.overlap),
        })),
      };
  }
}

/** Rewrites a tree from the leaves up. A node that stands in several places is rewritten once, and stays shared. */
export function rewriteTree(root: Syntax, rewrite: (node: Syntax, original: Syntax) => Syntax): Syntax {
  const done = new Map<Syntax, Syntax>();
  const visit = (node: Syntax): Syntax => {
    const result = done.get(node) ?? rewrite(mapChildren(node, visit), node);
    done.set(node, result);
    return result;
  };
  return visit(root);
}

const FNV_PRIME = 0x01000193;

type Place = Pick<CallSyntax, "span" | "site">;

/** A tree from another text, such as a function's body, as if all of it stood at a call. */
export function movedTo(root: Syntax, place: Place): Syntax {
  return rewriteTree(root, (node) => nodeAt(node, place));
}

/** The same for one node, without its children. */
export function nodeAt(node: Syntax, { span, site = 0 }: Place): Syntax {
  const moved = <T extends object>(parts: readonly T[]): T[] => parts.map((part) => ({ ...part, span }));
  if (node.kind === "schema")
    return { ...node, span, attributes: moved(node.attributes), dimensions: moved(node.dimensions) };
  if (node.kind !== "call") return { ...node, span };
  // A hash of the chain of calls that led here, so that each `random()` in each use of a body draws its own numbers.
  const path = [site, node.site ?? 0, node.span.start].reduce((hash, step) => Math.imul(hash ^ step, FNV_PRIME));
  return { ...node, span, keywords: moved(node.keywords), site: path };
}
