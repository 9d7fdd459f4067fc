import { checkSize } from "../../execute/dispatcher.ts";
import { fail } from "../../model/errors.ts";
import { minOf } from "../../model/int64.ts";
import { LIMITS } from "../../model/limits.ts";
import { type Dimension, lengthOf } from "../../model/schema.ts";
import type { SingularFactor } from "../../plan/primitives/factor.ts";
import { axisFrom, remap, translate } from "../../plan/primitives/remap.ts";
import { dimension } from "../fields.ts";
import type { Operator } from "../operator.ts";
import { aString } from "../parameters.ts";
import { aMatrixOf, fromOrigin, resultOf, shapeText } from "./matrices.ts";
import { planSingularFactor } from "./singular-plan.ts";

const FACTORS = new Map<string, SingularFactor>([
  ["left", "left"],
  ["u", "left"],
  ["values", "values"],
  ["s", "values"],
  ["sigma", "values"],
  ["right", "right"],
  ["vt", "right"],
]);

export const gesvd: Operator = {
  name: "gesvd",
  library: "dense_linear_algebra",
  usage: "gesvd(A, 'left' | 'values' | 'right')",
  summary:
    "One factor of the singular value decomposition A = U * diag(S) * VT: 'left' or 'U'; 'values', 'S' or 'SIGMA', " +
    "largest first; 'right' or 'VT'. A has one attribute of type double, and empty and null cells count as zero. " +
    `Its longer side may have any length, and its shorter side up to ${LIMITS.decomposedSide}.`,
  example: "gesvd(build(<v:double>[r=0:2; c=0:1], r + 3 * c), 'values')",
  async bind(args, { scheduler }) {
    const matrix = await args.next(aMatrixOf(["double"]));
    const name = args.next(aString);
    const factor = FACTORS.get(name.toLowerCase()) ?? args.misuse(`has no factor '${name}'`);
    const { rows, columns, span } = matrix;
    const shape = { rows: lengthOf(rows), columns: lengthOf(columns) };
    const count = minOf(shape.rows, shape.columns);
    if (count > LIMITS.decomposedSide) {
      const limit = `at most ${LIMITS.decomposedSide} rows or at most ${LIMITS.decomposedSide} columns`;
      fail("limit", `gesvd needs a matrix with ${limit}, and this is ${shapeText(matrix)}`, span);
    }
    checkSize(Number(shape.rows * shape.columns), scheduler.resources.settings);

    const plan = planSingularFactor(fromOrigin(matrix), shape, factor, span);
    const index = ({ chunk }: Dimension): Dimension => dimension("i", 0n, count - 1n, chunk);
    if (factor === "values") return resultOf("SIGMA", "sigma", "double", [index(rows)], remap(plan, [axisFrom(0)]));
    return factor === "left"
      ? resultOf("U", "u", "double", distinct([rows, index(columns)]), translate(plan, [rows.low, 0n]))
      : resultOf("VT", "v", "double", distinct([index(rows), columns]), translate(plan, [0n, columns.low]));
  },
};

function distinct(pair: Dimension[]): Dimension[] {
  return pair[0].name === pair[1].name ? pair.map((own, axis) => ({ ...own, name: `${own.name}_${axis + 1}` })) : pair;
}
