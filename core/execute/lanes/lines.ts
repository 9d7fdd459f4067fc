// Running aggregates along one axis of dense blocks, a brick at a time.

import type { KernelContext } from "../../expression/kernel.ts";
import { bitsOf } from "../../expression/wasm/binary.ts";
import type { DenseBlock } from "../../model/block.ts";
import { type Box, product, stridesOf } from "../../model/box.ts";
import { grownSteps } from "../../model/boxes/grid.ts";
import { bytesOf, type Column, int64Column, int64Values } from "../../model/column.ts";
import { type Brick, brickOf, bricksIn } from "./bricks.ts";
import { Desk } from "./desk.ts";
import { identityOf, type Measure } from "./monoids.ts";
import { scanning } from "./passes.ts";
import { type Patch, patchesOf } from "./patches.ts";
import { columnFrom, wholeColumn } from "./results.ts";
import { type Brickwork, stripsOf } from "./strips.ts";

const BRICK_CELLS = 1 << 14;

/** Disjoint blocks, and a box that spans all of the lines and has some of their steps. */
export interface Steps {
  readonly blocks: readonly DenseBlock[];
  readonly box: Box;
  readonly axis: number;
}

/** States that lie on a desk as slabs x steps x stride. Their lines are neighbours, from `firstLine` on. */
interface Piece {
  readonly firstLine: number;
  readonly slabs: number;
  readonly steps: number;
  readonly stride: number;
}

/** The results at each position, for lines that start in the box and of which nothing more will be asked. */
export function scanInLanes({ blocks, box, axis }: Steps, measure: Measure, context: KernelContext): Column {
  const patches = patchesOf(blocks, box.low, measure, context);
  const layout = layoutOf(box);
  const count = product(layout.whole.shape.toSpliced(axis, 1));
  const start = () => new LaneLines(measure, count).scanner(patches, layout.whole, axis);
  return columnFrom(stripsOf(measure, patches, { ...layout, start }));
}

/** Bricks of row-major neighbours. */
function layoutOf(box: Box): Omit<Brickwork, "start"> {
  const whole = brickOf(box, box.low);
  return { whole, sides: grownSteps(Array(whole.shape.length).fill(1), whole.shape, BRICK_CELLS) };
}

/** The state of one measure for each of some lines. */
export class LaneLines {
  /** The bits of the states, a column for each plane. */
  readonly planes: readonly Column[];
  private readonly measure: Measure;
  private readonly count: number;
  private readonly desk: Desk;

  constructor(measure: Measure, count: number) {
    this.measure = measure;
    this.count = count;
    this.desk = new Desk(measure, BRICK_CELLS);
    this.planes = identityOf(measure).map((none) => int64Column(new BigInt64Array(count).fill(bitsOf(none))));
  }

  /** Merges in the planes of later cells. */
  merge(later: readonly Column[]): void {
    const { desk } = this;
    const sources = desk.parts.map(({ offset }) => desk.states + offset);
    desk.occupy();
    for (let firstLine = 0; firstLine < this.count; firstLine += BRICK_CELLS) {
      const piece = { firstLine, slabs: 1, steps: 1, stride: Math.min(BRICK_CELLS, this.count - firstLine) };
      this.putPlanes(later, piece, desk.states);
      this.scanPiece(sources, piece);
    }
  }

  add({ blocks, box, axis }: Steps, context: KernelContext): void {
    const { whole, sides } = layoutOf(box);
    const scan = this.scanner(patchesOf(blocks, box.low, this.measure, context), whole, axis);
    for (const brick of bricksIn(whole, sides)) scan(brick);
  }

  /** Adds the cells, and gives at each position the result so far. */
  scan({ blocks, box, axis }: Steps, context: KernelContext): Column {
    const [patches, layout] = [patchesOf(blocks, box.low, this.measure, context), layoutOf(box)];
    const start = () => this.scanner(patches, layout.whole, axis);
    return wholeColumn(stripsOf(this.measure, patches, { ...layout, start }));
  }

  /** A function that adds the cells of the next brick, and leaves their states on the desk. */
  scanner(patches: readonly Patch[], whole: Brick, axis: number): (brick: Brick) => Desk {
    const { desk } = this;
    const lineStrides = stridesOf(whole.shape.with(axis, 1)).with(axis, 0);
    return (brick) => {
      const { start, shape } = brick;
      desk.putDown(patches, brick);
      const sources = desk.parts.map(({ monoid, offset }) => desk.lift(monoid, desk.states + offset));
      this.scanPiece(sources, {
        firstLine: lineStrides.reduce((line, stride, other) => line + stride * start[other], 0),
        slabs: product(shape.slice(0, axis)),
        steps: shape[axis],
        stride: product(shape.slice(axis + 1)),
      });
      return desk;
    };
  }

  /** `sources` has the address of the states of each part. */
  private scanPiece(sources: readonly number[], piece: Piece): void {
    const { desk } = this;
    const { slabs, steps, stride } = piece;
    this.putPlanes(this.planes, piece, desk.spare);
    for (const [part, { monoid, offset }] of desk.parts.entries()) {
      const scan = desk.routine(`scan ${monoid.name}`, () => scanning(monoid));
      scan(sources[part], desk.states + offset, 8 * steps * stride, desk.spare + offset, slabs, 8 * stride, desk.pitch);
    }
    for (const [index, plane] of this.planes.entries()) {
      const [own, at] = [bytesOfLines(plane, piece), desk.spare + index * desk.pitch];
      own.set(desk.heap.subarray(at, at + own.length));
    }
  }

  private putPlanes(planes: readonly Column[], piece: Piece, at: number): void {
    const { heap, pitch } = this.desk;
    for (const [index, plane] of planes.entries()) heap.set(bytesOfLines(plane, piece), at + index * pitch);
  }
}

function bytesOfLines(plane: Column, { firstLine, slabs, stride }: Piece): Uint8Array {
  return bytesOf(int64Values(plane).subarray(firstLine, firstLine + slabs * stride));
}
