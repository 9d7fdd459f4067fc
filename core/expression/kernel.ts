import type { Borrow } from "../model/columns/borrowing.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";
import type { Expression } from "./expression.ts";
import type { GridGrouping } from "./grid-groups.ts";

export interface KernelContext {
  /** What `random()` starts from; one seed gives a cell the same number on every attempt. */
  readonly seed: number;
  /** `js` never uses WebAssembly. */
  readonly compiler: "auto" | "js";
  /** Only on a worker, and only for a statement that has JavaScript. */
  readonly sandbox?: Sandbox;
  /** For the memory of results, where they are known not to be kept for long. */
  readonly borrow?: Borrow;
}

/**
 * Work on each filled cell. A filter or an output is evaluated only for the cells that passed the filters before
 * it, so a dropped cell cannot cause an error. A null does not pass.
 */
export interface Pipeline {
  readonly filters: readonly Expression[];
  readonly outputs: readonly Expression[];
}

/** Which group each position of a block belongs to. */
export type Grouping =
  | { readonly kind: "single" }
  | GridGrouping
  /** A group per position, arbitrary at empty cells. A negative group is skipped. */
  | { readonly kind: "rows"; readonly groups: Int32Array };
