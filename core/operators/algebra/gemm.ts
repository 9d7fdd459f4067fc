import { checkSize } from "../../execute/dispatcher.ts";
import { fail } from "../../model/errors.ts";
import { lengthOf } from "../../model/schema.ts";
import { denseProduct } from "../../plan/primitives/dense-product.ts";
import { combineLayers, onlyLayer, PRODUCTS_PER_CELL } from "../../plan/primitives/layers.ts";
import { nothing } from "../../plan/primitives/literal.ts";
import { translate } from "../../plan/primitives/remap.ts";
import type { Arguments, Parameter } from "../arguments.ts";
import type { Operator } from "../operator.ts";
import { aBoolean, aNumber, aString } from "../parameters.ts";
import {
  aMatrixOf,
  checkConformable,
  fromOrigin,
  type MatrixValue,
  resultOf,
  shapeText,
  transposed,
} from "./matrices.ts";

const OPTIONS = ["transa", "transb", "alpha", "beta"];

/** As in `'TRANSA=1;ALPHA=2.5'`. */
const anOptionString: Parameter<Map<string, number>> = {
  expected: "a string of options",
  read(syntax, context) {
    const settings = aString.read(syntax, context).split(";");
    return new Map(
      settings
        .filter((setting) => setting.trim() !== "")
        .map((setting) => {
          const [, name = "", value] = /^\s*(\w+)\s*=\s*(\S+)\s*$/.exec(setting.toLowerCase()) ?? [];
          if (OPTIONS.includes(name) && Number.isFinite(Number(value))) return [name, Number(value)];
          const expected = "TRANSA, TRANSB, ALPHA or BETA, then = and a number";
          return fail("argument", `Expected ${expected}, found '${setting}'`, syntax.span);
        }),
    );
  },
};

function takeOptions(args: Arguments) {
  const older = args.optional(anOptionString);
  const option = (parameter: Parameter<number | boolean>, name: string, fallback: number): number => {
    const value = args.keyword(parameter, name);
    if (value !== undefined && older?.has(name)) args.misuse(`is given '${name}' twice`);
    return Number(value ?? older?.get(name) ?? fallback);
  };
  return {
    transa: option(aBoolean, "transa", 0) !== 0,
    transb: option(aBoolean, "transb", 0) !== 0,
    alpha: option(aNumber, "alpha", 1),
    beta: option(aNumber, "beta", 1),
  };
}

export const gemm: Operator = {
  name: "gemm",
  library: "dense_linear_algebra",
  usage: "gemm(A, B, C [, transa: bool] [, transb: bool] [, alpha: number] [, beta: number])",
  summary:
    "The dense matrix alpha * A * B + beta * C, with the dimensions of C; transa and transb transpose A and B first. " +
    "Each matrix has one attribute of type double, and empty and null cells count as zero. " +
    "The options may also be one string, such as 'TRANSA=1;ALPHA=2'.",
  example: "store(build(<v:double>[i=0:1; j=0:1], 2 * i + j + 1), A); gemm(A, A, build(A, 0), transa: true)",
  async bind(args, { scheduler }) {
    const aMatrix = aMatrixOf(["double"]);
    const [a, b, c] = [await args.next(aMatrix), await args.next(aMatrix), await args.next(aMatrix)];
    const { transa, transb, alpha, beta } = takeOptions(args);
    args.finish();
    const [left, right] = [transa ? transposed(a) : a, transb ? transposed(b) : b];
    checkConformable(left, right);
    const needed = shapeText({ rows: left.rows, columns: right.columns });
    if (shapeText(c) !== needed) fail("schema", `Cannot add a ${shapeText(c)} matrix to a ${needed} product`, c.span);

    const [rows, inner, columns] = [left.rows, left.columns, right.columns].map(lengthOf);
    const { settings } = scheduler.resources;
    checkSize(Number(inner) * Math.max(Number(rows * columns) / PRODUCTS_PER_CELL, Number(rows + columns)), settings);
    // As in BLAS, a matrix with a factor of zero is not read, so a NaN in it has no effect.
    const cellsOf = (matrix: MatrixValue, factor: number) => (factor === 0 ? nothing(matrix.plan) : fromOrigin(matrix));
    const layers = denseProduct(
      [cellsOf(left, alpha), cellsOf(right, alpha), cellsOf(c, beta)],
      { rows, inner, columns },
      { alpha, beta },
      settings.regionCells,
    );
    const product = layers.box.high[0] === 0n ? onlyLayer(layers) : combineLayers(layers, "sum");
    return resultOf("GEMM", "gemm", "double", [c.rows, c.columns], translate(product, [c.rows.low, c.columns.low]));
  },
};
