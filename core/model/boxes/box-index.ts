import { positionsIn } from "../block.ts";
import { gridPositions, progression } from "../blocks/dense-gather.ts";
import { type Box, type Point, product, stridesOf } from "../box.ts";
import { int64Column } from "../column.ts";
import { takeValues } from "../columns/moves.ts";
import { countBelow, extremes } from "../int64.ts";
import { bucketsOf } from "../sorting/splitters.ts";

/** The most entries in a table of the box that owns each crossing of bands. */
const MAX_TABLE = 1 << 21;

/** A box in band numbers; or, in the tree, the bounds of several. */
interface Node {
  readonly low: readonly number[];
  readonly high: readonly number[];
  /** Which box this is, or -1. */
  readonly index: number;
  readonly children: readonly Node[];
}

/**
 * Finds boxes by position. The faces of the boxes cut each axis into bands that lie wholly inside or outside every
 * box, so the search runs on small band numbers, in a tree of bounding boxes. Unlike the usual R-tree packages, it
 * takes any number of dimensions, and is exact in int64.
 */
export class BoxIndex {
  /** Per axis, the rising coordinates at which a new band starts. */
  private readonly edges: readonly BigInt64Array[];
  private readonly leaves: readonly Node[];
  private readonly root?: Node;
  private owners?: Int32Array;

  constructor(boxes: readonly Box[]) {
    this.edges = (boxes[0]?.low ?? []).map((_, axis) =>
      BigInt64Array.from(new Set(boxes.flatMap(({ low, high }) => [low[axis], high[axis] + 1n]))).sort(),
    );
    this.leaves = boxes.map((box, index) => ({ ...this.inBands(box), index, children: [] }));
    this.root = boxes.length > 0 ? buildTree(this.leaves) : undefined;
  }

  /** The rising indices of the boxes that share a point with `box`. */
  overlapping(box: Box): number[] {
    const { low, high } = this.inBands(box);
    const found: number[] = [];
    const visit = (node: Node): void => {
      if (low.some((band, axis) => band > node.high[axis] || high[axis] < node.low[axis])) return;
      if (node.index >= 0) found.push(node.index);
      node.children.forEach(visit);
    };
    if (this.root) visit(this.root);
    return found.sort((a, b) => a - b);
  }

  /** For disjoint boxes: the index of the one that holds each point, or -1. */
  locate(coordinates: readonly BigInt64Array[]): Int32Array {
    const { length } = coordinates[0];
    const found = new Int32Array(length);
    if (!this.root) return found.fill(-1);
    const bands = this.edges.map((edges, axis) => bandsOf(coordinates[axis], edges));
    const shape = this.edges.map((edges) => edges.length + 1);
    if (product(shape) > MAX_TABLE) {
      for (let i = 0; i < length; i++) found[i] = findHolder(this.root, bands, i);
      return found;
    }
    stridesOf(shape).forEach((stride, axis) => {
      const band = bands[axis];
      for (let i = 0; i < length; i++) found[i] += band[i] * stride;
    });
    this.owners ??= ownersTable(this.leaves, shape);
    return takeValues(this.owners, found);
  }

  private inBands(box: Box): { low: number[]; high: number[] } {
    const bandsAt = (point: Point) => this.edges.map((edges, axis) => countBelow(edges, point[axis] + 1n));
    return { low: bandsAt(box.low), high: bandsAt(box.high) };
  }
}

/** Per value, how many of the rising `edges` are at or below it. */
function bandsOf(values: BigInt64Array, edges: BigInt64Array): Int32Array {
  const { min, max } = values.length > 0 ? extremes(values) : { min: 0n, max: 0n };
  if (max - min >= values.length)
    return bucketsOf([{ column: int64Column(values) }], [int64Column(edges)], values.length);
  // Values that crowd a short range are looked up in a table of it, which is no longer than they are.
  const table = new Int32Array(Number(max - min) + 1);
  let from = 0;
  for (let band = countBelow(edges, min + 1n); from < table.length; band++) {
    const to = band < edges.length ? Number(edges[band] - min) : table.length;
    table.fill(band, from, to);
    from = to;
  }
  return takeValues(table, positionsIn({ low: [min], high: [max] }, [values]));
}

/** Halves the boxes along the axis on which their corners spread most. */
function buildTree(leaves: readonly Node[]): Node {
  if (leaves.length === 1) return leaves[0];
  const [low, high, lastLow] = [[...leaves[0].low], [...leaves[0].high], [...leaves[0].low]];
  for (const leaf of leaves) {
    for (let axis = 0; axis < low.length; axis++) {
      low[axis] = Math.min(low[axis], leaf.low[axis]);
      high[axis] = Math.max(high[axis], leaf.high[axis]);
      lastLow[axis] = Math.max(lastLow[axis], leaf.low[axis]);
    }
  }
  const spreads = lastLow.map((band, axis) => band - low[axis]);
  const widest = spreads.indexOf(Math.max(...spreads));
  const sorted = leaves.toSorted((a, b) => a.low[widest] - b.low[widest]);
  const middle = sorted.length >> 1;
  return { low, high, index: -1, children: [buildTree(sorted.slice(0, middle)), buildTree(sorted.slice(middle))] };
}

function findHolder(node: Node, bands: readonly Int32Array[], point: number): number {
  for (let axis = 0; axis < bands.length; axis++) {
    if (bands[axis][point] < node.low[axis] || bands[axis][point] > node.high[axis]) return -1;
  }
  if (node.index >= 0) return node.index;
  const holder = findHolder(node.children[0], bands, point);
  return holder >= 0 ? holder : findHolder(node.children[1], bands, point);
}

function ownersTable(leaves: readonly Node[], shape: readonly number[]): Int32Array {
  const owners = new Int32Array(product(shape)).fill(-1);
  const strides = stridesOf(shape);
  for (const { low, high, index } of leaves) {
    const grid = strides.map((stride, axis) => progression(low[axis] * stride, stride, high[axis] - low[axis] + 1));
    for (const position of gridPositions(grid)) owners[position] = index;
  }
  return owners;
}
