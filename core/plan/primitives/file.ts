import type { ByteSource, ReadRequest } from "../../formats/format.ts";
import { readerFor } from "../../formats/index.ts";
import type { Box } from "../../model/box.ts";
import type { Borrow } from "../../model/columns/borrowing.ts";
import type { Span } from "../../model/errors.ts";
import { boundsOf } from "../../model/schema.ts";
import type { ObjectStore } from "../../ports.ts";
import type { Node, Primitive } from "../primitive.ts";
import { firstPositions, regionOf } from "../region.ts";
import type { Destination } from "./scatter.ts";

export interface SourceFile {
  readonly path: string;
  readonly size: number;
}

export function bytesIn(
  { path, size }: SourceFile,
  files: ObjectStore,
  signal?: AbortSignal,
  borrow?: Borrow,
): ByteSource {
  return { size, borrow, read: (range) => files.get(path, { ...range, borrow }, signal) };
}

/**
 * The records of some files, end to end at positions 0, 1, 2...
 * If the format says where its cells stand, their places are the first columns.
 */
export interface FileNode extends Node<"file"> {
  readonly files: readonly SourceFile[];
  readonly request: ReadRequest;
  readonly span?: Span;
  /** With this the result is the cells themselves, sent to their places by the tasks that parse them. */
  readonly routing?: Routing;
}

export interface Routing {
  readonly destination: Destination;
  /** Disjoint boxes that fill all space, one for each bucket. */
  readonly covers: readonly Box[];
}

export function fileRecords(files: readonly SourceFile[], request: ReadRequest, span?: Span): FileNode {
  const columns = [...readerFor(request).places, ...request.schema.attributes];
  return { kind: "file", rank: 1, columns, inputs: [], files, request, span };
}

/** The same as a scatter of records whose places are coordinates. */
export function routed(records: FileNode, routing: Routing): FileNode {
  const rank = routing.destination.dimensions.length;
  return { ...records, rank, columns: records.columns.slice(rank), routing };
}

export const TYPICAL_FIELD_BYTES = 8;

export const FILE: Primitive<FileNode> = {
  needs: () => [],
  regions({ files, request, routing }) {
    const bytes = files.reduce((total, { size }) => total + size, 0);
    const records = bytes / (TYPICAL_FIELD_BYTES * request.schema.attributes.length);
    return routing ? [regionOf(boundsOf(routing.destination.dimensions), Math.ceil(records))] : firstPositions(records);
  },
};
