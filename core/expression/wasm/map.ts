import type { Block } from "../../model/block.ts";
import { unlessClear, type Values } from "../../model/column.ts";
import type { Borrow } from "../../model/columns/borrowing.ts";
import type { FixedType } from "../../model/types.ts";
import type { Computed, Program } from "../program.ts";
import { FEWEST_CELLS, startPass } from "./pass.ts";

/** Gives nothing if JavaScript should do the work. */
export function mapInWasm(program: Program, block: Block, borrow?: Borrow): Computed | undefined {
  const pass = block.length >= FEWEST_CELLS ? startPass(program, block, { borrow }) : undefined;
  if (!pass?.run(0, block.length)) return undefined;
  const columns = program.outputs.map(({ type }, index) => ({
    type: type as FixedType,
    values: pass.written("output", index) as Values,
    missing: unlessClear(pass.written("outputMissing", index) as Uint8Array | undefined),
  }));
  return { keep: pass.written("keep", 0) as Uint8Array | undefined, columns };
}
