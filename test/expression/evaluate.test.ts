import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { assign, call, cast } from "../../core/expression/build.ts";
import { evaluate, evaluateConstant } from "../../core/expression/evaluate.ts";
import { attributeAt, constant, dimensionAt, type Expression } from "../../core/expression/expression.ts";
import { findDefinition } from "../../core/expression/functions/index.ts";
import { KernelCache, programOf } from "../../core/expression/program.ts";
import { mapInWasm } from "../../core/expression/wasm/map.ts";
import { DIVISIONS, OPERATIONS } from "../../core/expression/wasm/operations.ts";
import { type Block, toSparse } from "../../core/model/block.ts";
import { columnOf } from "../../core/model/columns/builder.ts";
import { toErrorData } from "../../core/model/errors.ts";
import { isFloat, isWide, NULL, type Scalar, type Type } from "../../core/model/types.ts";
import {
  AUTO,
  blocks,
  cellsOf,
  conditions,
  int,
  interpret,
  JS,
  numbers,
  passes,
  randomNumbers,
  tableOf,
  vector,
} from "./kernel-model.ts";

const only = (type: Type) => attributeAt([{ type, nullable: true }], 0);
const x = only("int64");
const valuesOf = (output: Expression, block: Block, filters: Expression[] = [], context = AUTO) =>
  tableOf(toSparse(evaluate({ filters, outputs: [output] }, block, context))).flat();

function outcome<T>(work: () => T) {
  try {
    return work();
  } catch (error) {
    return toErrorData(error).kind;
  }
}

describe("the compilers", () => {
  it("agree with an interpreter", () => {
    const outputs = fc.array(fc.oneof(numbers, numbers, conditions), { minLength: 1, maxLength: 2 });
    const pipelines = fc.record({ filters: fc.array(conditions, { maxLength: 2 }), outputs });
    let inLanes = 0;
    const property = fc.property(pipelines, blocks, (pipeline, block) => {
      const expected = outcome(() =>
        cellsOf(block)
          .filter((cell) => passes(pipeline.filters, cell))
          .map((cell) => [cell.point, pipeline.outputs.map((output) => interpret(output, cell))]),
      );
      for (const context of [JS, AUTO]) {
        const found = outcome(() => cellsOf(evaluate(pipeline, block, context)).map((c) => [c.point, c.values]));
        if (!isDeepStrictEqual(found, expected)) expect(found).toEqual(expected);
      }
      if (mapInWasm(programOf(pipeline), block)) inLanes++;
    });
    fc.assert(property, { seed: 11, numRuns: 150, endOnFailure: true });
    expect(inLanes).toBeGreaterThan(30);
  }, 60_000);

  it("agree on every function that has a form in lanes", () => {
    const next = randomNumbers(5);
    const sample = (type: Type): Scalar => {
      if (type === "bool") return next(2);
      if (isFloat(type)) return (next(41) - 20) * 1.5 ** next(70);
      return isWide(type) ? (BigInt(next(41) - 20) << BigInt(next(62))) + BigInt(next(3)) : next(41) - 20;
    };
    const definitions = [...OPERATIONS.keys(), ...DIVISIONS.keys()].flatMap(
      (signature) => findDefinition(signature) ?? [],
    );
    expect(definitions.length).toBeGreaterThan(250);
    for (const { name, parameters } of definitions) {
      const scalars = parameters.map((type) => Array.from({ length: 1025 }, () => sample(type)));
      const columns = parameters.map((type, index) => columnOf(type, scalars[index]));
      const block = { ...vector(parameters[0], scalars[0]), columns };
      const types = parameters.map((type) => ({ type, nullable: false }));
      const args: Expression[] = parameters.map((_, index) => attributeAt(types, index));
      if (name === "/" || name === "%") args[1] = cast(int(7), parameters[1]);
      const pipeline = { filters: [], outputs: [call(name, args)] };
      const [inLanes, inJs] = [mapInWasm(programOf(pipeline), block), evaluate(pipeline, block, JS)];
      expect(isDeepStrictEqual(inLanes?.columns, inJs.columns), `${name}(${parameters})`).toBe(true);
    }
  }, 60_000);
});

describe("evaluate", () => {
  const span = { start: 4, end: 9 };
  const share = call("/", [int(12), x], span);
  const block = vector("int64", [4n, 0n, { missing: 3 }]);

  it("points a failure at its call", () => {
    expect(() => valuesOf(call("+", [share, x], { start: 0, end: 20 }), block)).toThrow(
      expect.objectContaining({ kind: "value", span }),
    );
  });

  it("computes nothing for dropped cells, empty cells and branches not taken", () => {
    const nonZero = call("<>", [x, int(0)]);
    const large = call(">", [share, int(1)]);
    expect(valuesOf(share, block, [nonZero, large])).toEqual([3n]);
    expect(valuesOf(share, { ...block, present: Uint8Array.of(1, 0, 1) })).toEqual([3n, NULL]);
    expect(valuesOf(call("iif", [nonZero, share, x]), block)).toEqual([3n, 0n, { missing: 3 }]);
    expect(valuesOf(call("and", [nonZero, large]), block)).toEqual([1, 0, NULL]);
  });

  it("recovers in dcast, and recomputes what the failed attempt shared", () => {
    const texts = vector("string", ["12", "twelve"]);
    const parsed = cast(only("string"), "int64");
    const lenient = call("dcast", [parsed, int(-1)]);
    expect(valuesOf(lenient, texts)).toEqual([12n, -1n]);
    expect(() => valuesOf(call("+", [lenient, parsed]), texts)).toThrow(/twelve/);
  });

  it("makes, reads and refuses nulls", () => {
    expect(valuesOf(call("missing", [x]), block)).toEqual([{ missing: 4 }, NULL, NULL]);
    expect(valuesOf(call("missing_reason", [x]), block)).toEqual([-1, -1, 3]);
    expect(() => valuesOf(call("missing", [x]), vector("int64", [128n]))).toThrow(/0 to 127/);
    const many = vector("int64", [...Array(2000).fill(1n), NULL]);
    expect(() => valuesOf(assign(x, { type: "int64", nullable: false }), many)).toThrow(/NOT NULL/);
  });

  it("shares a bare attribute, and has missing codes only where some cell is null", () => {
    const pipeline = { filters: [], outputs: [x, call("iif", [call("is_null", [x]), int(0), x])] };
    const { columns } = evaluate(pipeline, block, AUTO);
    expect(columns[0]).toBe(block.columns[0]);
    expect(columns[1].missing).toBeUndefined();
  });

  it("keeps the source small when many branches share a value", () => {
    let chain: Expression = x;
    for (let i = 0; i < 60; i++) {
      chain = call("iif", [call(">", [x, int(i)]), call("+", [chain, int(1)]), call("-", [chain, int(1)])]);
    }
    expect(valuesOf(chain, block)).toEqual([4n + 4n - 56n, -60n, NULL]);
  });

  it("treats constants as data, and does not confuse them in cached code", () => {
    for (const text of ['"; throw 1; //', "`\\\n"]) {
      const joined = call("+", [only("string"), constant("string", text)]);
      expect(valuesOf(joined, vector("string", ["é"]))).toEqual([`é${text}`]);
    }
    expect(evaluateConstant(call("is_null", [constant("double", NULL)]))).toBe(1);
  });

  it("makes random numbers from the seed, the call and the coordinates alone", () => {
    const random = (start: number) => call("random", [], { start, end: start + 8 });
    const dense: Block = { kind: "dense", box: { low: [-1n, 0n], high: [8n, 99n] }, length: 1000, columns: [] };
    const drawn = valuesOf(random(0), dense) as number[];
    expect(new Set(drawn).size).toBe(1000);
    expect(drawn.reduce((total, value) => total + value) / 1000 / 2 ** 31).toBeCloseTo(0.5, 1);
    expect(valuesOf(random(0), toSparse(dense))).toEqual(drawn);
    expect(valuesOf(random(0), dense, [call("=", [dimensionAt(0), int(0)])])).toEqual(drawn.slice(100, 200));
    expect(valuesOf(random(9), dense)).not.toEqual(drawn);
    expect(valuesOf(random(0), dense, [], { ...AUTO, seed: 2 })).not.toEqual(drawn);
  });
});

it("forgets the least recently used kernels", () => {
  const [cache, program] = [new KernelCache<string>(), programOf({})];
  for (let variant = 0; variant < 1000; variant++) {
    cache.get(program, { variant }, () => "old");
    cache.get(program, { variant: 0 }, () => "new");
  }
  expect([0, 1].map((variant) => cache.get(program, { variant }, () => "new"))).toEqual(["old", "new"]);
});
