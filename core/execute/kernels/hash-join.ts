import { type Block, emptyBlock, filledRows, keepCells, type Rows, rowsSet } from "../../model/block.ts";
import { type Box, everywhere, sameBox, volume } from "../../model/box.ts";
import type { FixedColumn } from "../../model/column.ts";
import { JoinTable, type RowPairs, takeOrNulls, takeRising } from "../../model/hashing/join-table.ts";
import type { Plan } from "../../plan/plan.ts";
import { pick } from "../../plan/primitive.ts";
import type { JoinedNode, Meeting } from "../../plan/primitives/hash-join.ts";
import type { LookUpNode } from "../../plan/primitives/look-up.ts";
import { overlapping } from "../../plan/region.ts";
import { collect } from "../ahead.ts";
import { readPieces } from "../exchange/pieces.ts";
import type { Workspace } from "../workspace.ts";
import type { Kernel } from "./kernel.ts";

interface Held {
  readonly rows: Rows;
  readonly table: JoinTable;
}

/** The rows of a meeting: how many there are, and the means to find any stretch of them. */
interface Outcome {
  /** The cells that probe, and those that they meet. */
  readonly cells: Rows;
  readonly others: Rows;
  count(): number;
  pairs(skipped: number, length: number): RowPairs;
}

/** Each task has its own copy of a node, so a table lasts until the task wants another one, or ends. */
const lastHeld = new WeakMap<Plan, { side: number; box: Box; held: Promise<Held> }>();

function hold(node: JoinedNode | LookUpNode, side: number, box: Box, workspace: Workspace): Promise<Held> {
  const last = lastHeld.get(node);
  if (last?.side === side && sameBox(last.box, box)) return last.held;
  const held = workspace.lasting.read(node.inputs[side], box).then((block) => {
    const rows = filledRows(block);
    return { rows, table: new JoinTable(columnsAt(rows, node.sides[side].keys)) };
  });
  lastHeld.set(node, { side, box, held });
  return held;
}

export function columnsAt({ length, columns }: Rows, indices: readonly number[]): Rows {
  return { length, columns: pick(columns, indices) };
}

export async function meet(node: JoinedNode, meeting: Meeting, workspace: Workspace): Promise<Outcome> {
  const { side, probe, against, gives } = meeting;
  const cells = filledRows(await workspace.read(node.inputs[side], probe));
  if (meeting.pairs) {
    const [{ length, columns }] = await collect(readPieces([meeting.pairs], workspace));
    const [rows, partners] = columns.map((column) => (column as FixedColumn).values as Int32Array);
    return {
      cells,
      others: filledRows(await workspace.read(node.inputs[1 - side], against[0])),
      count: () => length,
      pairs: (skipped, length) => ({
        rows: rows.subarray(skipped, skipped + length),
        partners: partners.subarray(skipped, skipped + length),
      }),
    };
  }
  const keys = columnsAt(cells, node.sides[side].keys);
  if (gives !== "lonely") {
    const { rows, table } = await hold(node, 1 - side, against[0], workspace);
    const [matches, lonely] = [table.match(keys), Number(gives === "both")];
    return {
      cells,
      others: rows,
      count: () => table.countPairs(matches, lonely),
      pairs: (skipped, length) => table.pairs(matches, lonely, skipped, length),
    };
  }
  const isLonely = new Uint8Array(cells.length).fill(1);
  for (const box of against) {
    const matches = (await hold(node, 1 - side, box, workspace)).table.match(keys);
    for (let row = 0; row < matches.length; row++) isLonely[row] &= matches[row] >>> 31;
  }
  const rows = rowsSet(isLonely);
  return {
    cells,
    others: emptyBlock(0, node.inputs[1 - side].columns),
    count: () => rows.length,
    pairs: (skipped, length) => ({
      rows: rows.subarray(skipped, skipped + length),
      partners: new Int32Array(length).fill(-1),
    }),
  };
}

export const joinedKernel: Kernel<JoinedNode> = async (node, box, workspace) => {
  const [meeting] = overlapping(node.meetings, box);
  const { side } = meeting;
  const { cells, others, pairs } = await meet(node, meeting, workspace);
  const { rows, partners } = pairs(Number(box.low[0] - meeting.box.low[0]), volume(box));
  const parts = [
    takeRising(columnsAt(cells, node.sides[side].outputs), rows),
    takeOrNulls(columnsAt(others, node.sides[1 - side].outputs), partners),
  ];
  return { kind: "dense", box, length: rows.length, columns: [...parts[side].columns, ...parts[1 - side].columns] };
};

/** Its stage has made sure that the table fits in memory. */
export const lookUpKernel: Kernel<LookUpNode> = async (node, box, workspace) => {
  const [own, other] = node.sides;
  const cells = await workspace.read(node.inputs[0], box);
  const { rows, table } = await hold(node, 1, everywhere(node.inputs[1].rank), workspace);
  const partners = table.match(columnsAt(cells, own.keys));
  const found = takeOrNulls(columnsAt(rows, other.outputs), partners);
  const result: Block = { ...cells, columns: [...pick(cells.columns, own.outputs), ...found.columns] };
  if (node.keepsLeft) return result;
  const keep = (cells.kind === "dense" && cells.present?.slice()) || new Uint8Array(cells.length).fill(1);
  for (let row = 0; row < keep.length; row++) keep[row] &= ~partners[row] >>> 31;
  return keepCells(result, keep);
};
