import { crop } from "../../model/blocks/crop.ts";
import { fail } from "../../model/errors.ts";
import type { FactorNode, Routine } from "../../plan/primitives/factor.ts";
import { overlapping } from "../../plan/region.ts";
import { rotate, triangle } from "../algebra/householder.ts";
import { blockOf, isAllFinite, type Matrix, matrixOf } from "../algebra/matrix.ts";
import { singularFactor } from "../algebra/singular.ts";
import type { Workspace } from "../workspace.ts";
import type { Kernel } from "./kernel.ts";

export const factorKernel: Kernel<FactorNode> = async (node, box, workspace) => {
  const [panel] = overlapping(node.panels, box);
  const factorise = async (view: Workspace) => {
    const matrices = await Promise.all(
      panel.sources.map(async (source, index) => matrixOf(await view.read(node.inputs[index], source), source)),
    );
    if (!isAllFinite(matrices[0])) fail("value", "A matrix with NaN or an infinity cannot be decomposed", node.span);
    return blockOf(run(node.routine, matrices), panel.box);
  };
  return crop(await workspace.remember(node, panel, factorise), box);
};

function run(routine: Routine, [matrix, square]: readonly Matrix[]): Matrix {
  if (routine === "triangle") return triangle(matrix);
  return routine === "rotate" ? rotate(matrix, square) : singularFactor(matrix, routine);
}
