import type { Barrier, NodeOf, Plan, Pulled } from "../../plan/plan.ts";
import { skipTiles } from "../../plan/rewrites/skip-tiles.ts";
import { alignStage, sharedStage } from "../exchange/rearrange.ts";
import { hashGroupStage } from "./aggregation/hash-group.ts";
import { reduceStage } from "./aggregation/reduce.ts";
import { crossStage } from "./cross.ts";
import { factorStage } from "./factor.ts";
import { fileStage } from "./file.ts";
import { hashJoinStage } from "./hash-join.ts";
import { lookUpStage } from "./look-up.ts";
import { numberStage } from "./number.ts";
import { prefixStage } from "./prefix.ts";
import { denseProductStage, sparseProductStage } from "./products.ts";
import { runsStage } from "./runs.ts";
import { scatterStage } from "./scatter.ts";
import { scriptStage } from "./script.ts";
import { skyMatchStage } from "./sky-match.ts";
import { skyScatterStage } from "./sky-scatter.ts";
import { sortStage } from "./sort.ts";
import type { Stage } from "./stage.ts";
import { stencilStage } from "./stencil.ts";
import { storedStage } from "./stored.ts";

/** Every barrier has a stage. A pulled node may have one, to adapt to what its inputs turned out to be. */
type Stages = { readonly [Kind in Barrier["kind"]]: Stage<NodeOf<Kind>> } & {
  readonly [Kind in Pulled["kind"]]?: Stage<NodeOf<Kind>>;
};

const STAGES: Stages = {
  cross: crossStage,
  denseProduct: denseProductStage,
  factor: factorStage,
  file: fileStage,
  "hash-group": hashGroupStage,
  "hash-join": hashJoinStage,
  "look-up": lookUpStage,
  map: async (node) => ({ ...node, inputs: [skipTiles(node.inputs[0], node.filters)] }),
  number: numberStage,
  prefix: prefixStage,
  reduce: reduceStage,
  runs: runsStage,
  scatter: scatterStage,
  script: scriptStage,
  shared: sharedStage,
  "sky-match": skyMatchStage,
  "sky-scatter": skyScatterStage,
  sort: sortStage,
  sparseProduct: sparseProductStage,
  stencil: stencilStage,
  stored: storedStage,
  zip: alignStage,
};

export function stageOf({ kind }: Plan): Stage<Plan> | undefined {
  return STAGES[kind] as Stage<Plan> | undefined;
}
