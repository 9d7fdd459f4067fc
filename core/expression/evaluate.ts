import { type Block, coordinatesOf, keepCells } from "../model/block.ts";
import { type Column, int64Column, scalarAt } from "../model/column.ts";
import type { Scalar } from "../model/types.ts";
import type { Expression } from "./expression.ts";
import { mapInJs } from "./js/run.ts";
import type { KernelContext, Pipeline } from "./kernel.ts";
import { type Computed, programOf } from "./program.ts";
import { callsScripts, withScriptsRun } from "./scripts.ts";
import { mapInWasm } from "./wasm/map.ts";

/** The cells of `block` that pass the filters, with the outputs as their attributes. */
export function evaluate(pipeline: Pipeline, block: Block, context: KernelContext): Block {
  const { keep, columns } = evaluateInPlace(pipeline, block, context);
  return keep ? keepCells({ ...block, columns }, keep) : { ...block, columns };
}

/** Like `evaluate`, but every cell stays at its position. */
export function evaluateInPlace({ filters, outputs }: Pipeline, block: Block, context: KernelContext): Computed {
  const ready = outputs.map((output) => readyColumn(output, block));
  const wanted = [...new Set(outputs.filter((_, index) => !ready[index]))];
  const { keep, columns } = compute({ filters, outputs: wanted }, block, context);
  return { keep, columns: outputs.map((output, index) => ready[index] ?? columns[wanted.indexOf(output)]) };
}

const ONE_CELL: Block = { kind: "sparse", length: 1, coordinates: [], columns: [] };

/** The value of an expression that reads no attribute and no dimension. */
export function evaluateConstant(expression: Expression, context: KernelContext = { seed: 0, compiler: "js" }): Scalar {
  if (expression.kind === "constant") return expression.value;
  return scalarAt(compute({ filters: [], outputs: [expression] }, ONE_CELL, context).columns[0], 0);
}

function readyColumn(output: Expression, block: Block): Column | undefined {
  if (output.kind === "attribute") return block.columns[output.index];
  return output.kind === "dimension" ? int64Column(coordinatesOf(block, output.axis)) : undefined;
}

function compute(pipeline: Pipeline, block: Block, context: KernelContext): Computed {
  if (pipeline.filters.length + pipeline.outputs.length === 0) return { columns: [] };
  if (callsScripts(pipeline)) {
    const plain = withScriptsRun(pipeline, block, context, evaluateInPlace);
    return evaluateInPlace(plain.pipeline, plain.block, context);
  }
  const program = programOf(pipeline);
  const inLanes = context.compiler === "auto" ? mapInWasm(program, block, context.borrow) : undefined;
  return inLanes ?? mapInJs(program, block, context.seed, context.borrow);
}
