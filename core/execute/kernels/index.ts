import type { NodeOf, Plan, Pulled } from "../../plan/plan.ts";
import { reducedKernel } from "./aggregation/partial-states.ts";
import { bandKernel } from "./band.ts";
import { denseProductKernel } from "./dense-product.ts";
import { externalKernel } from "./external.ts";
import { factorKernel } from "./factor.ts";
import { gatherKernel } from "./gather.ts";
import { joinedKernel, lookUpKernel } from "./hash-join.ts";
import { crossKernel, overlayKernel, zipKernel } from "./joins.ts";
import type { Kernel } from "./kernel.ts";
import { fillKernel, numberedKernel } from "./positions.ts";
import { carriedKernel } from "./prefix.ts";
import { stitchedKernel } from "./runs.ts";
import { sieveKernel } from "./sieve.ts";
import { literalKernel, rangeKernel, tilesKernel } from "./sources.ts";
import { stripsKernel } from "./sparse-product.ts";
import { clipKernel, mapKernel, remapKernel, repeatKernel, thinKernel, unfoldKernel } from "./unary.ts";
import { stencilKernel } from "./windows/stencil.ts";

const KERNELS: { readonly [Kind in Pulled["kind"]]: Kernel<NodeOf<Kind>> } = {
  band: bandKernel,
  carried: carriedKernel,
  clip: clipKernel,
  cross: crossKernel,
  fill: fillKernel,
  denseProduct: denseProductKernel,
  external: externalKernel,
  factor: factorKernel,
  gather: gatherKernel,
  joined: joinedKernel,
  literal: literalKernel,
  "look-up": lookUpKernel,
  map: mapKernel,
  numbered: numberedKernel,
  overlay: overlayKernel,
  range: rangeKernel,
  reduced: reducedKernel,
  remap: remapKernel,
  repeat: repeatKernel,
  sieve: sieveKernel,
  stencil: stencilKernel,
  stitched: stitchedKernel,
  strips: stripsKernel,
  thin: thinKernel,
  tiles: tilesKernel,
  unfold: unfoldKernel,
  zip: zipKernel,
};

export function isPulled(plan: Plan): plan is Pulled {
  return plan.kind in KERNELS;
}

export function kernelOf(plan: Plan): Kernel<Plan> {
  if (!isPulled(plan)) throw new TypeError(`The barrier '${plan.kind}' reached a worker`);
  return KERNELS[plan.kind] as Kernel<Plan>;
}
