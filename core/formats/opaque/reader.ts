import type { Buffer } from "node:buffer";
import { boxOf, concatRows, emptyBlock, type SparseBlock } from "../../model/block.ts";
import { contains } from "../../model/box.ts";
import { concatInto } from "../../model/columns/moves.ts";
import { fail, HyperslabError } from "../../model/errors.ts";
import { boundsOf, type Schema } from "../../model/schema.ts";
import { compareText, isType, type Type } from "../../model/types.ts";
import { asBuffer } from "../ascii.ts";
import { canConvert, conformAll } from "../conversion.ts";
import type { ByteSource, CellReader, FileSlice, ReadProblem, ReadRequest, SliceContents } from "../format.ts";
import { coordinateTypes, placedRows } from "../reading/places.ts";
import { checksumOf, type Description, FORMAT_VERSION, FRAME_HEAD_BYTES, PREAMBLE, SIGNATURE } from "./frames.ts";
import { decodeRun } from "./run.ts";

const MAX_FRAME_BYTES = 2 ** 31 - 1;
const CUT_SHORT = "The file is cut short or damaged";

export function opaqueReader(request: ReadRequest): CellReader {
  return {
    places: coordinateTypes(request.schema),
    splittable: false,
    isBinary: true,
    read: (file, slice) => readSlice(request, file, slice),
    async labelsIn(file) {
      const { dimensions } = parseDescription(await readFrame(file, await skipPreamble(file)));
      return dimensions.map(({ labels }) => labels);
    },
  };
}

/** What a slice hands to the next is the types of the file's attributes. */
async function readSlice(request: ReadRequest, file: ByteSource, slice: FileSlice): Promise<SliceContents> {
  const { dimensions, attributes } = request.schema;
  const runs: SparseBlock[] = [];
  const found: ReadProblem[] = [];
  let types = slice.resume as Type[] | undefined;
  let end = slice.start;
  let length = 0;
  try {
    while (end < Math.min(slice.end, file.size)) {
      if (!types) end = await skipPreamble(file);
      const frame = await readFrame(file, end);
      end += FRAME_HEAD_BYTES + frame.length;
      if ((frame.length === 0) !== (end === file.size)) fail("file", CUT_SHORT);
      if (!types) types = typesOf(parseDescription(frame), request.schema);
      else if (frame.length > 0) {
        const run = decodeRun(frame, dimensions.length, types);
        if (!contains(boundsOf(dimensions), boxOf(run))) fail("file", "The file has cells outside the array's bounds");
        runs.push(run);
        length += run.length;
      }
    }
  } catch (error) {
    if (!(error instanceof HyperslabError) || error.kind !== "file") throw error;
    found.push({ line: length, column: 1, message: error.message, fatal: true });
  }
  if (runs.length === 0) runs.push(emptyBlock(dimensions.length, attributes));
  const { columns, ...trouble } = conformAll(concatRows(runs).columns, request, {
    problems: found,
    errors: 0,
    stopped: false,
  });
  const coordinates = dimensions.map((_, axis) =>
    concatInto(
      new BigInt64Array(length),
      runs.map((run) => run.coordinates[axis]),
    ),
  );
  const rows = placedRows({ length, coordinates, columns }, request.schema);
  return { start: slice.start, end, lines: length, ...trouble, resume: types, rows };
}

async function skipPreamble(file: ByteSource): Promise<number> {
  const head = asBuffer(await file.read({ offset: 0, length: PREAMBLE.length }));
  if (head.length < PREAMBLE.length || !head.subarray(0, SIGNATURE.length).equals(SIGNATURE)) {
    fail("file", "The file was not saved by Hyperslab as 'opaque'. SciDB's own opaque files cannot be read");
  }
  const version = head.readUInt32LE(SIGNATURE.length);
  if (version !== FORMAT_VERSION) {
    fail("file", `The file has version ${version} of the opaque format, and this release reads ${FORMAT_VERSION}`);
  }
  return PREAMBLE.length;
}

async function readFrame(file: ByteSource, start: number): Promise<Buffer> {
  const head = asBuffer(await file.read({ offset: start, length: FRAME_HEAD_BYTES }));
  if (head.length < FRAME_HEAD_BYTES) fail("file", CUT_SHORT);
  const offset = start + FRAME_HEAD_BYTES;
  const length = head.readUInt32LE(0);
  if (length > Math.min(file.size - offset, MAX_FRAME_BYTES)) fail("file", CUT_SHORT);
  const frame = length === 0 ? head.subarray(0, 0) : asBuffer(await file.read({ offset, length }));
  if (checksumOf([frame]) !== head.readUInt32LE(4)) fail("file", `The file is damaged after byte ${start}`);
  return frame;
}

function parseDescription(frame: Buffer): Description {
  try {
    const description: Description = JSON.parse(frame.toString());
    const { attributes, dimensions } = description;
    const isSound = dimensions.every(({ name, labels = [] }) => name && labels.every(isLabelInOrder));
    if (isSound && attributes.every(({ type }) => isType(type))) return description;
  } catch {
    // Whatever is wrong with it, the answer is the same.
  }
  return fail("file", "The file is damaged: its description cannot be read");
}

function isLabelInOrder(label: unknown, index: number, labels: readonly string[]): boolean {
  return typeof label === "string" && (index === 0 || compareText(labels[index - 1], label) < 0);
}

function typesOf({ attributes, dimensions }: Description, schema: Schema): Type[] {
  const types = attributes.map(({ type }) => type);
  const wanted = schema.attributes.map(({ type }) => type);
  if (types.length !== wanted.length || !types.every((type, index) => canConvert(type, wanted[index]))) {
    fail("file", `The file holds (${types.join(", ")}), but the array holds (${wanted.join(", ")})`);
  }
  if (dimensions.length !== schema.dimensions.length) {
    fail("file", `The file has ${dimensions.length} dimensions, but the array has ${schema.dimensions.length}`);
  }
  schema.dimensions.forEach(({ name, labels }, axis) => {
    if (!labels || JSON.stringify(labels) === JSON.stringify(dimensions[axis].labels)) return;
    fail("file", `The labels of ${name} are not those that the file was saved with`);
  });
  return types;
}
