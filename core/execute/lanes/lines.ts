// Running aggregates along one axis of dense blocks, a piece at a time.

import type { KernelContext } from "../../expression/kernel.ts";
import type { DenseBlock } from "../../model/block.ts";
import { product, shapeOf } from "../../model/box.ts";
import { bytesOf, type Column, int64Column, int64Values } from "../../model/column.ts";
import { bricksIn } from "./bricks.ts";
import { argumentIn, Desk, Results } from "./desk.ts";
import { identityOf, type Measure } from "./monoids.ts";
import { scanning } from "./passes.ts";
import { bitsOf } from "./routine.ts";

const PIECE_CELLS = 1 << 12;

/** Neighbours among cells that are laid out as slabs x steps x stride. Their lines are neighbours too. */
interface Piece {
  readonly firstCell: number;
  readonly cells: number;
  readonly firstLine: number;
  readonly slabs: number;
  readonly stride: number;
}

/** The state of one measure for each of some lines. */
export class LaneLines {
  /** The bits of the states, a column for each plane. */
  readonly planes: readonly Column[];
  private readonly measure: Measure;
  private readonly count: number;

  constructor(measure: Measure, count: number) {
    this.measure = measure;
    this.count = count;
    this.planes = identityOf(measure).map((none) => int64Column(new BigInt64Array(count).fill(bitsOf(none))));
  }

  /** Merges in the planes of later cells. */
  merge(later: readonly Column[]): void {
    const desk = new Desk(this.measure, PIECE_CELLS);
    for (const piece of piecesOf([1, 1, this.count])) {
      putPlanes(desk, later, piece, desk.states);
      this.scanPiece(desk, piece);
    }
  }

  /** Adds the cells of a block that spans all of the lines. `results` gets the result so far at each position. */
  add(block: DenseBlock, axis: number, context: KernelContext, results?: Results): void {
    const cells = argumentIn(block, this.measure, context);
    const shape = shapeOf(block.box);
    const desk = new Desk(this.measure, PIECE_CELLS);
    for (const piece of piecesOf([product(shape.slice(0, axis)), shape[axis], product(shape.slice(axis + 1))])) {
      desk.clear(piece.cells, Boolean(cells.present || cells.missing));
      desk.put(cells, piece.firstCell, 0, piece.cells);
      for (const { monoid, offset } of desk.parts) desk.lift(monoid, desk.states + offset, piece.cells);
      this.scanPiece(desk, piece);
      if (results) desk.finish(piece.cells, results)(0, piece.firstCell, piece.cells);
    }
  }

  scan(block: DenseBlock, axis: number, context: KernelContext): Column {
    const results = new Results(this.measure.result, block.length);
    this.add(block, axis, context, results);
    return results.column();
  }

  private scanPiece(desk: Desk, piece: Piece): void {
    const { cells, slabs, stride } = piece;
    putPlanes(desk, this.planes, piece, desk.spare);
    for (const { monoid, offset } of desk.parts) {
      const scan = desk.routine(`scan ${monoid.name}`, () => scanning(monoid));
      scan(desk.states + offset, (8 * cells) / slabs, desk.spare + offset, slabs, 8 * stride, desk.pitch);
    }
    for (const [index, plane] of this.planes.entries()) {
      const [own, at] = [bytesOfLines(plane, piece), desk.spare + index * desk.pitch];
      own.set(desk.heap.subarray(at, at + own.length));
    }
  }
}

function bytesOfLines(plane: Column, { firstLine, slabs, stride }: Piece): Uint8Array {
  return bytesOf(int64Values(plane).subarray(firstLine, firstLine + slabs * stride));
}

function putPlanes(desk: Desk, planes: readonly Column[], piece: Piece, at: number): void {
  for (const [index, plane] of planes.entries()) desk.heap.set(bytesOfLines(plane, piece), at + index * desk.pitch);
}

function* piecesOf(whole: readonly number[]): Generator<Piece> {
  const [, steps, stride] = whole;
  const sides = [steps * stride, stride, 1].map((inner) => Math.max(1, Math.floor(PIECE_CELLS / inner)));
  for (const { start, shape } of bricksIn({ start: [0, 0, 0], shape: whole }, sides)) {
    const [slab, step, lane] = start;
    const [firstCell, firstLine] = [(slab * steps + step) * stride + lane, slab * stride + lane];
    yield { firstCell, cells: product(shape), firstLine, slabs: shape[0], stride: shape[2] };
  }
}
