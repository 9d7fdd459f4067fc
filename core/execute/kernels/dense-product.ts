import { boxOf } from "../../model/block.ts";
import { type Box, shapeOf, withRange } from "../../model/box.ts";
import type { Plan } from "../../plan/plan.ts";
import { cutAtMultiples, type DenseProductNode, operandsOf } from "../../plan/primitives/dense-product.ts";
import { collect, mapAhead } from "../ahead.ts";
import { addProduct, type Patch } from "../algebra/dense-product.ts";
import { blockOf, type Matrix, matrixOf, zeros } from "../algebra/matrix.ts";
import type { Workspace } from "../workspace.ts";
import type { Kernel } from "./kernel.ts";

/** The next panels are fetched while these are multiplied. */
const PANELS_UNDER_WAY = 2;

/** Holds the block of sums, and streams panels of both factors past it. */
export const denseProductKernel: Kernel<DenseProductNode> = async (node, box, workspace) => {
  const { inputs, alpha, beta } = node;
  const [left, right, addend] = operandsOf(node, box);
  const [, rows, columns] = shapeOf(box);
  const sums = zeros(rows, columns, workspace.context.borrow);
  const step = BigInt(Math.ceil(workspace.context.regionCells / Math.max(rows, columns)));
  const readPanels = async (panel: Box) => {
    const boxes = [panel, withRange(right, 0, panel.low[1], panel.high[1])];
    const [a, b] = await Promise.all(boxes.map((box, side) => readPatches(inputs[side], box, workspace)));
    return { a, b, depth: shapeOf(panel)[1] };
  };
  for await (const { a, b, depth } of mapAhead(cutAtMultiples(left, 1, step), PANELS_UNDER_WAY, readPanels)) {
    workspace.signal?.throwIfAborted();
    // One empty panel is not enough to skip: zero times an infinity is NaN.
    if (a.length + b.length > 0) addProduct(a, b, depth, sums);
  }
  if (alpha !== 1) scale(sums.values, alpha);
  for (const patch of addend ? await readPatches(inputs[2], addend, workspace) : []) addPatch(sums, beta, patch);
  return blockOf(sums, box);
};

/** The blocks stay as they come, since packing copies them anyway. */
async function readPatches(plan: Plan, box: Box, workspace: Workspace): Promise<Patch[]> {
  return (await collect(workspace.stream({ plan, boxes: [box] }))).map((block) => {
    const own = boxOf(block);
    const [top, left] = own.low.map((bound, axis) => Number(bound - box.low[axis]));
    return { ...matrixOf(block, own), top, left };
  });
}

/** Adding zero turns -0 into the 0 that BLAS would give. */
function scale(values: Float64Array, factor: number): void {
  for (let i = 0; i < values.length; i++) values[i] = factor * values[i] + 0;
}

function addPatch(sums: Matrix, factor: number, { top, left, rows, columns, values }: Patch): void {
  for (let row = 0; row < rows; row++) {
    addRow(sums.values, (top + row) * sums.columns + left, factor, values, row * columns, columns);
  }
}

function addRow(
  sums: Float64Array,
  to: number,
  factor: number,
  values: Float64Array,
  from: number,
  count: number,
): void {
  for (let i = 0; i < count; i++) sums[to + i] += factor * values[from + i];
}
