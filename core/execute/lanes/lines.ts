// Running aggregates along one axis of dense blocks, a brick at a time.

import type { KernelContext } from "../../expression/kernel.ts";
import { bitsOf } from "../../expression/wasm/binary.ts";
import type { DenseBlock } from "../../model/block.ts";
import { type Box, product, stridesOf } from "../../model/box.ts";
import { grownSteps } from "../../model/boxes/grid.ts";
import { bytesOf, type Column, int64Column, int64Values } from "../../model/column.ts";
import { type Brick, brickOf, bricksIn } from "./bricks.ts";
import { Desk, type Finished } from "./desk.ts";
import { finishesInPassing, identityOf, type Measure } from "./monoids.ts";
import { scanning } from "./passes.ts";
import { type Patch, patchesOf } from "./patches.ts";
import { columnFrom, wholeColumn } from "./results.ts";
import { type Brickwork, stripsOf } from "./strips.ts";

/** With room for one step of a band of lines, whose states can then stay on the desk. */
const BRICK_CELLS = 3 << 14;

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
  const start = () => new LaneLines(measure, count).scanner(patches, layout.whole, axis, true);
  return columnFrom(stripsOf(measure, patches, { ...layout, start }, context.borrow));
}

/** Bricks of row-major neighbours. */
function layoutOf(box: Box): Omit<Brickwork, "start"> {
  const whole = brickOf(box, box.low);
  return { whole, sides: grownSteps(Array(whole.shape.length).fill(1), whole.shape, BRICK_CELLS) };
}

/** The state of one measure for each of some lines. */
export class LaneLines {
  private readonly measure: Measure;
  private readonly count: number;
  private readonly desk: Desk;
  /** The bits of the states, a column for each plane. Absent while all that matter are the identity, or on the desk. */
  private stored?: readonly Column[];
  /** The lines whose states are on the desk, among its spare planes. */
  private atHand?: Lines;

  constructor(measure: Measure, count: number) {
    this.measure = measure;
    this.count = count;
    this.desk = new Desk(measure, BRICK_CELLS);
    this.desk.onLeaving = () => this.putAway();
  }

  get planes(): readonly Column[] {
    this.putAway();
    return this.storedPlanes();
  }

  /** Merges in the planes of later cells. */
  merge(later: readonly Column[]): void {
    const { desk } = this;
    const sources = desk.parts.map(({ offset }) => desk.states + offset);
    desk.occupy();
    for (let firstLine = 0; firstLine < this.count; firstLine += BRICK_CELLS) {
      const stride = Math.min(BRICK_CELLS, this.count - firstLine);
      this.putPlanes(later, { first: firstLine, count: stride }, desk.states);
      this.scanPiece(sources, { firstLine, slabs: 1, steps: 1, stride });
    }
  }

  add({ blocks, box, axis }: Steps, context: KernelContext): void {
    const { whole, sides } = layoutOf(box);
    const patches = patchesOf(blocks, box.low, this.measure, context);
    for (const brick of bricksIn(whole, sides))
      this.scanPiece(this.putDown(patches, brick), pieceOf(brick, whole, axis));
  }

  /** Adds the cells, and gives at each position the result so far. */
  scan({ blocks, box, axis }: Steps, context: KernelContext): Column {
    const [patches, layout] = [patchesOf(blocks, box.low, this.measure, context), layoutOf(box)];
    const start = () => this.scanner(patches, layout.whole, axis);
    return wholeColumn(stripsOf(this.measure, patches, { ...layout, start }));
  }

  /** A function that adds the cells of the next brick, and leaves their results on the desk. */
  scanner(patches: readonly Patch[], whole: Brick, axis: number, linesEnd = false): (brick: Brick) => Finished {
    const { desk, measure } = this;
    const isOnePass = measure.parts.length === 1 && finishesInPassing(measure);
    return (brick) => {
      this.scanPiece(this.putDown(patches, brick), pieceOf(brick, whole, axis), isOnePass);
      // The states of lines that have ended need not be put away.
      if (linesEnd && brick.start[axis] + brick.shape[axis] === whole.shape[axis]) this.atHand = undefined;
      return isOnePass ? { desk, address: desk.values } : desk.finish(product(brick.shape));
    };
  }

  /** Gives the address of the states of each part. */
  private putDown(patches: readonly Patch[], brick: Brick): number[] {
    const { desk } = this;
    desk.putDown(patches, brick);
    return desk.parts.map(({ monoid, offset }) => desk.lift(monoid, desk.states + offset));
  }

  /** If it `finishes`, the results take the place of the desk's values. */
  private scanPiece(sources: readonly number[], { firstLine, slabs, steps, stride }: Piece, finishes = false): void {
    const { desk } = this;
    const measure = finishes ? this.measure : undefined;
    this.bringToHand({ first: firstLine, count: slabs * stride });
    for (const [part, { monoid, offset }] of desk.parts.entries()) {
      const scan = desk.routine(`scan ${(measure ?? monoid).name}`, () => scanning(monoid, measure));
      const target = finishes ? desk.values : desk.states + offset;
      scan(sources[part], target, 8 * steps * stride, desk.spare + offset, slabs, 8 * stride, desk.pitch);
    }
  }

  private bringToHand(lines: Lines): void {
    if (lines.first === this.atHand?.first && lines.count === this.atHand.count) return;
    this.putAway();
    if (this.stored) this.putPlanes(this.stored, lines, this.desk.spare);
    else this.putIdentity(lines);
    this.atHand = lines;
  }

  private putAway(): void {
    const { atHand, desk } = this;
    if (!atHand) return;
    for (const [index, plane] of this.storedPlanes().entries()) {
      const [own, at] = [bytesOfLines(plane, atHand), desk.spare + index * desk.pitch];
      own.set(desk.heap.subarray(at, at + own.length));
    }
    this.atHand = undefined;
  }

  private storedPlanes(): readonly Column[] {
    this.stored ??= identityOf(this.measure).map((none) =>
      int64Column(new BigInt64Array(this.count).fill(bitsOf(none))),
    );
    return this.stored;
  }

  private putIdentity({ count }: Lines): void {
    const { heap, spare, pitch } = this.desk;
    for (const [plane, none] of identityOf(this.measure).entries()) {
      new BigInt64Array(heap.buffer, spare + plane * pitch, count).fill(bitsOf(none));
    }
  }

  private putPlanes(planes: readonly Column[], lines: Lines, at: number): void {
    const { heap, pitch } = this.desk;
    for (const [index, plane] of planes.entries()) heap.set(bytesOfLines(plane, lines), at + index * pitch);
  }
}

interface Lines {
  readonly first: number;
  readonly count: number;
}

function pieceOf({ start, shape }: Brick, whole: Brick, axis: number): Piece {
  const lineStrides = stridesOf(whole.shape.with(axis, 1)).with(axis, 0);
  return {
    firstLine: lineStrides.reduce((line, stride, other) => line + stride * start[other], 0),
    slabs: product(shape.slice(0, axis)),
    steps: shape[axis],
    stride: product(shape.slice(axis + 1)),
  };
}

function bytesOfLines(plane: Column, { first, count }: Lines): Uint8Array {
  return bytesOf(int64Values(plane).subarray(first, first + count));
}
