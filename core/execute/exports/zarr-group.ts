// An array laid out as a Zarr group: a variable for each attribute, and for the values along each dimension.

import { cast } from "../../expression/build.ts";
import { attributeAt } from "../../expression/expression.ts";
import { chunksIn } from "../../formats/grid/chunks.ts";
import { namesFor } from "../../formats/importing/names.ts";
import { documentsOf, keyStyleOf, type ZarrVersion } from "../../formats/zarr/documents.ts";
import { encodeFile } from "../../formats/zarr/encoder.ts";
import { chunkKey } from "../../formats/zarr/keys.ts";
import {
  axisValuesOf,
  columnOfCoordinates,
  dependsOnContents,
  fittedChunk,
  typingOf,
  type ZarrVariable,
} from "../../formats/zarr/variables.ts";
import { product } from "../../model/box.ts";
import { boxOfShape, grownSteps } from "../../model/boxes/grid.ts";
import type { Column } from "../../model/column.ts";
import type { Coordinates } from "../../model/metadata.ts";
import { chunkingOf } from "../../model/schema.ts";
import { isText } from "../../model/types.ts";
import { regionsOf } from "../../plan/analysis.ts";
import type { Plan } from "../../plan/plan.ts";
import { map } from "../../plan/primitives/map.ts";
import { totalCells } from "../../plan/region.ts";
import type { Scheduler } from "../scheduler.ts";
import { contentsOf, fromZero, type Rectangle } from "./survey.ts";

export interface ZarrStyle {
  readonly version: ZarrVersion;
  readonly isSharded: boolean;
}

/** A small variable, whose values the planner has. */
interface Companion extends ZarrVariable {
  readonly column: Column;
}

/** Chunks of 8-byte values then fit a Lambda's reply, even if they do not compress. */
const CHUNK_CELLS = 400_000;
const TEXT_CHUNK_CELLS = 2 ** 15;
/** A chunk is written whole, however few cells it has. */
const SPARSE_CHUNK_CELLS = 2 ** 12;
const SPARSE_SHARE = 1 / 1000;
const CHUNKS_IN_A_SHARD = 16;

export class ZarrGroup {
  /** Those of the attributes' variables. */
  readonly names: readonly string[];
  private readonly rectangle: Rectangle;
  private readonly style: ZarrStyle;
  private readonly scheduler: Scheduler;
  private readonly dimensions: readonly string[];
  private readonly constants: readonly string[];

  constructor(rectangle: Rectangle, style: ZarrStyle, scheduler: Scheduler) {
    const { attributes, dimensions, metadata } = rectangle.schema;
    // Names become paths, so they must be plain.
    const names = namesFor([...dimensions, ...attributes, ...(metadata?.constants ?? [])].map(({ name }) => name));
    this.rectangle = rectangle;
    this.style = style;
    this.scheduler = scheduler;
    this.dimensions = names.splice(0, dimensions.length);
    this.names = names.splice(0, attributes.length);
    this.constants = names;
  }

  /** The variables of the attributes at `wanted`, not yet cut into chunks, and a plan with a column for each. */
  async attributes(wanted: readonly number[]): Promise<{ variables: Omit<ZarrVariable, "chunk">[]; plan: Plan }> {
    const { schema, shape } = this.rectangle;
    const surveyed = wanted.filter((index) => dependsOnContents(schema.attributes[index].type));
    const contents = await contentsOf(this.rectangle, surveyed, this.scheduler);
    const variables = wanted.map((index) => ({
      name: this.names[index],
      dimensions: this.dimensions,
      shape,
      ...typingOf(schema.attributes[index], contents[surveyed.indexOf(index)]),
    }));
    const outputs = wanted.map((index, at) => cast(attributeAt(schema.attributes, index), variables[at].type));
    return { variables, plan: map(fromZero(this.rectangle), outputs) };
  }

  /** The same for all attributes, with no more than `most` cells in a file. */
  chunking(most = Number.POSITIVE_INFINITY): Pick<ZarrVariable, "chunk" | "inner"> {
    const { schema, shape, plan } = this.rectangle;
    const own = chunkingOf(schema.dimensions).map(({ length }) => Number(length));
    const isSparse = totalCells(regionsOf(plan)) < SPARSE_SHARE * product(shape);
    const suitable = isSparse
      ? SPARSE_CHUNK_CELLS
      : schema.attributes.some(({ type }) => isText(type))
        ? TEXT_CHUNK_CELLS
        : CHUNK_CELLS;
    if (!this.style.isSharded) return { chunk: fittedChunk(own, shape, Math.min(most, suitable)) };
    const shardCells = Math.min(most, CHUNKS_IN_A_SHARD * suitable);
    const inner = fittedChunk(own, shape, Math.ceil(shardCells / CHUNKS_IN_A_SHARD));
    const room = shape.map((length, axis) => inner[axis] * Math.max(1, Math.ceil(length / inner[axis])));
    return { inner, chunk: grownSteps(inner, room, shardCells) };
  }

  /** All files but the attributes' chunks, each made on demand. The last makes the folder a store. */
  smallFiles(variables: readonly ZarrVariable[]): Map<string, () => Promise<Uint8Array>> {
    const { schema, shape } = this.rectangle;
    const companions = this.companions();
    const files = new Map<string, () => Promise<Uint8Array>>();
    for (const companion of companions.filter((each) => !each.shape.includes(0))) {
      const box = boxOfShape(companion.shape);
      const cells = { kind: "dense", box, length: product(companion.shape), columns: [companion.column] } as const;
      for (const chunk of chunksIn(box, companion.chunk)) {
        files.set(keyOf(companion, chunk.place, this.style.version), () =>
          encodeFile(companion, { ...chunk, cells }, 0),
        );
      }
    }
    const starts = schema.dimensions.flatMap((own, axis) =>
      own.low === 0n || axisValuesOf(own, shape[axis]) ? [] : [[`${this.dimensions[axis]}_start`, own.low]],
    );
    const properties = { ...schema.metadata?.properties, ...Object.fromEntries(starts) };
    for (const [key, bytes] of documentsOf(this.style.version, properties, [...companions, ...variables])) {
      files.set(key, async () => bytes);
    }
    return files;
  }

  private companions(): Companion[] {
    const { schema, shape } = this.rectangle;
    const companion = (name: string, values: Coordinates, low: bigint, own: number[]): Companion => ({
      name,
      dimensions: own.map(() => name),
      shape: own,
      chunk: fittedChunk(own, own, CHUNK_CELLS),
      ...columnOfCoordinates(name, values, low, product(own)),
    });
    const axes = schema.dimensions.flatMap((own, axis) => {
      const values = axisValuesOf(own, shape[axis]);
      return values ? [companion(this.dimensions[axis], values, own.low, [shape[axis]])] : [];
    });
    return [
      ...axes,
      ...(schema.metadata?.constants ?? []).map((own, at) => companion(this.constants[at], own, own.origin, [])),
    ];
  }
}

export function keyOf({ name }: ZarrVariable, place: readonly number[], version: ZarrVersion): string {
  return `${name}/${chunkKey(keyStyleOf(version), place)}`;
}
