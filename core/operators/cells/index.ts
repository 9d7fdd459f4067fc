import type { Operator } from "../operator.ts";
import { apply } from "./apply.ts";
import { bernoulli } from "./bernoulli.ts";
import { build } from "./build.ts";
import { buildSparse } from "./build-sparse.ts";
import { discard } from "./discard.ts";
import { filter } from "./filter.ts";
import { project } from "./project.ts";
import { substitute } from "./substitute.ts";

export const CELLS: readonly Operator[] = [apply, bernoulli, build, buildSparse, discard, filter, project, substitute];
