import { type Block, type DenseBlock, emptyBlock, hasCells, keepCells, toSparse } from "../../model/block.ts";
import { bestLayout } from "../../model/blocks/assemble.ts";
import { remapBlock } from "../../model/blocks/remap.ts";
import { withRange } from "../../model/box.ts";
import { maxOf, minOf } from "../../model/int64.ts";
import { axisFrom } from "../../plan/primitives/remap.ts";
import { factorsOf, type StripsNode } from "../../plan/primitives/sparse-product.ts";
import { overlapping } from "../../plan/region.ts";
import { addProduct } from "../algebra/dense-product.ts";
import { blockOf, isAllFinite, type Matrix, matrixOf, zeros } from "../algebra/matrix.ts";
import { multiplySparse } from "../algebra/sparse-product.ts";
import type { Kernel } from "./kernel.ts";

export const stripsKernel: Kernel<StripsNode> = async (node, box, workspace) => {
  const [{ inner }] = overlapping(node.strips, box);
  const [left, right] = await Promise.all(
    factorsOf(box, inner).map((needed, side) => workspace.read(node.inputs[side], needed)),
  );
  if (!hasCells(left) || !hasCells(right)) return emptyBlock(node.rank, node.columns);
  const isOrdinary = node.semiring === "sum" && node.columns[0].type === "double";
  const product =
    (isOrdinary && left.kind === "dense" && right.kind === "dense" && multiplyDense(left, right)) ||
    bestLayout(multiplySparse(toSparse(left), toSparse(right), node.semiring));
  return remapBlock(product, [{ constant: box.low[0] }, axisFrom(0), axisFrom(1)]);
};

/** The sparse product by the dense kernel, unless an empty cell would turn an infinity into NaN. */
function multiplyDense(left: DenseBlock, right: DenseBlock): Block | undefined {
  const inner = [maxOf(left.box.low[1], right.box.low[0]), minOf(left.box.high[1], right.box.high[0])] as const;
  if (inner[0] > inner[1]) return undefined;
  const box = withRange(left.box, 1, right.box.low[1], right.box.high[1]);
  const boxes = factorsOf(box, inner);
  const factors = [left, right].map((block, side) => matrixOf(block, boxes[side]));
  if (!left.present && !right.present) return blockOf(productOf(factors), box);
  if (!factors.every(isAllFinite)) return undefined;
  const ones = [left, right].map((block, side) => {
    const values = new Float64Array(block.length).fill(1);
    return matrixOf({ ...block, columns: [{ type: "double", values }] }, boxes[side]);
  });
  const terms = productOf(ones).values;
  const filled = new Uint8Array(terms.length);
  for (let i = 0; i < terms.length; i++) filled[i] = Number(terms[i] > 0);
  return keepCells(blockOf(productOf(factors), box), filled);
}

function productOf([left, right]: readonly Matrix[]): Matrix {
  const sums = zeros(left.rows, right.columns);
  addProduct([{ ...left, top: 0, left: 0 }], [{ ...right, top: 0, left: 0 }], left.columns, sums);
  return sums;
}
