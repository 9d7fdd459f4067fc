// A plan is a tree of primitives. Most are *pulled*: a worker can compute any box of them on its own.
// The rest are *barriers*: the scheduler runs a stage for each, and puts a pulled node in its place.

import type { Primitive } from "./primitive.ts";
import { BAND, type BandNode } from "./primitives/band.ts";
import { CLIP, type ClipNode } from "./primitives/clip.ts";
import { CROSS, type CrossNode } from "./primitives/cross.ts";
import { DENSE_PRODUCT, type DenseProductNode } from "./primitives/dense-product.ts";
import { EXTERNAL, type ExternalNode } from "./primitives/external.ts";
import { FACTOR, type FactorNode } from "./primitives/factor.ts";
import { FILE, type FileNode } from "./primitives/file.ts";
import { FILL, type FillNode } from "./primitives/fill.ts";
import { GATHER, type GatherNode } from "./primitives/gather.ts";
import { HASH_GROUP, type HashGroupNode } from "./primitives/hash-group.ts";
import { HASH_JOIN, type HashJoinNode, JOINED, type JoinedNode } from "./primitives/hash-join.ts";
import { LITERAL, type LiteralNode } from "./primitives/literal.ts";
import { LOOK_UP, type LookUpNode } from "./primitives/look-up.ts";
import { MAP, type MapNode } from "./primitives/map.ts";
import { NUMBER, NUMBERED, type NumberedNode, type NumberNode } from "./primitives/number.ts";
import { CARRIED, type CarriedNode, PREFIX, type PrefixNode } from "./primitives/prefix.ts";
import { RANGE, type RangeNode } from "./primitives/range.ts";
import { REDUCE, REDUCED, type ReducedNode, type ReduceNode } from "./primitives/reduce.ts";
import { REMAP, type RemapNode } from "./primitives/remap.ts";
import { REPEAT, type RepeatNode, THIN, type ThinNode } from "./primitives/resample.ts";
import { RUNS, type RunsNode, STITCHED, type StitchedNode } from "./primitives/runs.ts";
import { SCATTER, type ScatterNode } from "./primitives/scatter.ts";
import { SCRIPT, type ScriptNode } from "./primitives/script.ts";
import { SHARED, type SharedNode } from "./primitives/shared.ts";
import { SIEVE, type SieveNode } from "./primitives/sieve.ts";
import { SKY_MATCH, type SkyMatchNode } from "./primitives/sky-match.ts";
import { SKY_SCATTER, type SkyScatterNode } from "./primitives/sky-scatter.ts";
import { SORT, type SortNode } from "./primitives/sort.ts";
import { SPARSE_PRODUCT, type SparseProductNode, STRIPS, type StripsNode } from "./primitives/sparse-product.ts";
import { STENCIL, type StencilNode } from "./primitives/stencil.ts";
import { STORED, type StoredNode, TILES, type TilesNode } from "./primitives/stored.ts";
import { UNFOLD, type UnfoldNode } from "./primitives/unfold.ts";
import { OVERLAY, type OverlayNode, ZIP, type ZipNode } from "./primitives/zip.ts";

export type Pulled =
  | CarriedNode
  | BandNode
  | ClipNode
  | CrossNode
  | ExternalNode
  | FillNode
  | DenseProductNode
  | FactorNode
  | GatherNode
  | JoinedNode
  | LiteralNode
  | LookUpNode
  | MapNode
  | NumberedNode
  | OverlayNode
  | RangeNode
  | ReducedNode
  | RemapNode
  | RepeatNode
  | SieveNode
  | StencilNode
  | StitchedNode
  | StripsNode
  | ThinNode
  | TilesNode
  | UnfoldNode
  | ZipNode;

export type Barrier =
  | FileNode
  | HashGroupNode
  | HashJoinNode
  | NumberNode
  | PrefixNode
  | ReduceNode
  | RunsNode
  | ScatterNode
  | ScriptNode
  | SharedNode
  | SkyMatchNode
  | SkyScatterNode
  | SortNode
  | SparseProductNode
  | StoredNode;

export type Plan = Pulled | Barrier;

export type NodeOf<Kind extends Plan["kind"]> = Extract<Plan, { kind: Kind }>;

const PRIMITIVES: { readonly [Kind in Plan["kind"]]: Primitive<NodeOf<Kind>> } = {
  carried: CARRIED,
  band: BAND,
  clip: CLIP,
  cross: CROSS,
  denseProduct: DENSE_PRODUCT,
  external: EXTERNAL,
  factor: FACTOR,
  file: FILE,
  fill: FILL,
  gather: GATHER,
  "hash-group": HASH_GROUP,
  "hash-join": HASH_JOIN,
  joined: JOINED,
  literal: LITERAL,
  "look-up": LOOK_UP,
  map: MAP,
  number: NUMBER,
  numbered: NUMBERED,
  overlay: OVERLAY,
  prefix: PREFIX,
  range: RANGE,
  reduce: REDUCE,
  reduced: REDUCED,
  remap: REMAP,
  repeat: REPEAT,
  runs: RUNS,
  scatter: SCATTER,
  script: SCRIPT,
  shared: SHARED,
  sieve: SIEVE,
  "sky-match": SKY_MATCH,
  "sky-scatter": SKY_SCATTER,
  sort: SORT,
  sparseProduct: SPARSE_PRODUCT,
  stencil: STENCIL,
  stitched: STITCHED,
  stored: STORED,
  strips: STRIPS,
  thin: THIN,
  tiles: TILES,
  unfold: UNFOLD,
  zip: ZIP,
};

export function primitiveOf(node: Plan): Primitive<Plan> {
  return PRIMITIVES[node.kind] as Primitive<Plan>;
}
