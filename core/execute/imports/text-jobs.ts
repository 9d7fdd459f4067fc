// The workers' side of importing CSV and JSON.

import { Buffer } from "node:buffer";
import { wholeLines } from "../../formats/delimited/fields.ts";
import type { ByteSource, FileSlice } from "../../formats/format.ts";
import { ImportFiles } from "../../formats/importing/files.ts";
import { excerpt } from "../../formats/reading/problems.ts";
import type { TableOptions } from "../../formats/tables/options.ts";
import type { Knowledge } from "../../formats/tables/text/columns.ts";
import { HEAD_BYTES, type Layout, layoutOf } from "../../formats/tables/text/layout.ts";
import { type Body, readSlice, type SliceReport } from "../../formats/tables/text/slice.ts";
import { firstBytes, isPlain, type Packing, packingOf, unpacked } from "../../formats/tables/text/unpack.ts";
import { type Findings, noFindings } from "../../formats/tables/values/findings.ts";
import { bytesIn, type SourceFile } from "../../plan/primitives/file.ts";
import type { Piece } from "../../plan/primitives/gather.ts";
import { PieceWriter, withoutCoordinates } from "../exchange/pieces.ts";
import type { Workspace } from "../workspace.ts";

export interface SurveyRequest {
  readonly path: string;
  readonly isJson: boolean;
  readonly options: TableOptions;
  /** Whether it has turned out not to be UTF-8. */
  readonly isForeign: boolean;
  /** How much of it to parse for a first idea of its columns. */
  readonly sampleBytes: number;
}

/** Its `size` is that of its rows alone. */
export interface TextFile extends SourceFile, Pick<Layout, "start" | "csv"> {
  /** The key of its plain copy, if it needs one. */
  readonly copy?: string;
}

export interface Survey {
  readonly file: TextFile;
  readonly packing: Packing;
  /** Absent if the file is empty. */
  readonly layout?: Layout;
  readonly findings: readonly Findings[];
  readonly rowsPerByte: number;
}

type Unpack = (chunks: AsyncIterable<Uint8Array>) => Promise<ByteSource & { copy?: string; isWhole: boolean }>;

export function surveyText(request: SurveyRequest, workspace: Workspace): Promise<Survey> {
  const { stores, signal } = workspace;
  return survey(request, new ImportFiles(stores.files, signal), async (chunks) => {
    const copy = workspace.newScratchKey();
    let size = 0;
    async function* counted(): AsyncGenerator<Uint8Array> {
      for await (const chunk of chunks) {
        size += chunk.length;
        yield chunk;
      }
    }
    await stores.objects.putStream(copy, counted());
    return { ...bytesIn({ path: copy, size }, stores.objects, signal), copy, isWhole: true };
  });
}

/** Writes nothing, and so unpacks only the start of the file. */
export function surveyStart(request: SurveyRequest, files: ImportFiles): Promise<Survey> {
  return survey(request, files, async (chunks) => {
    const start = await firstBytes(chunks, HEAD_BYTES);
    const isWhole = start.length < HEAD_BYTES;
    const bytes = isWhole ? start : wholeLines(start, false);
    return { size: bytes.length, isWhole, read: async ({ offset, length }) => bytes.subarray(offset, offset + length) };
  });
}

async function survey(request: SurveyRequest, files: ImportFiles, unpack: Unpack): Promise<Survey> {
  const { path, isJson, options, isForeign, sampleBytes } = request;
  const given = await files.open(path);
  const packing = await packingOf(given, options.encoding, isForeign);
  const text = isPlain(packing)
    ? { ...bytesIn(given, files.store, files.signal), copy: undefined, isWhole: true }
    : await unpack(unpacked(given, packing));
  const layout = await layoutOf({ ...text, path }, isJson, options);
  const { start = 0, end = 0, csv, columns = [] } = layout ?? {};
  const file = { path, size: end - start, start, csv, copy: text.copy };
  const findings = columns.map(({ header, name, oddFirst }) => ({
    ...noFindings(name, { header, name }, options),
    spoiler: oddFirst === undefined ? undefined : { path, line: 0, text: shortened(oddFirst) },
  }));
  const known = { columns: findings, delimiter: csv?.delimiter ?? ",", options };
  const sample = await readSlice(bodyOf(file, text), { start: 0, end: sampleBytes, exact: true }, known);
  const hasForeignHeader = columns.some(({ header }) => header.includes("\ufffd"));
  if ((sample.isForeign || hasForeignHeader) && !isForeign && !packing.isDeclared) {
    return survey({ ...request, isForeign: true }, files, unpack);
  }
  return {
    file,
    packing,
    layout,
    findings: sample.findings,
    rowsPerByte: sample.rows.length / Math.max(1, sample.end),
  };
}

function shortened(text: string): string {
  const bytes = Buffer.from(text);
  return excerpt(bytes, 0, bytes.length);
}

function bodyOf({ path, size, start, csv }: TextFile, text: ByteSource): Body {
  const read: Body["read"] = async ({ offset, length }) =>
    offset < size ? text.read({ offset: start + offset, length: Math.min(length, size - offset) }) : new Uint8Array(0);
  return { path, size, csv, read };
}

export interface ParsedText extends SliceReport {
  /** One, unless the slice has no rows. */
  readonly pieces: readonly Piece[];
}

export async function parseText(
  { file, slice, known }: { file: TextFile; slice: FileSlice; known: Knowledge },
  workspace: Workspace,
): Promise<ParsedText> {
  const { stores, signal } = workspace;
  const text = bytesIn({ ...file, path: file.copy ?? file.path }, file.copy ? stores.objects : stores.files, signal);
  const { rows, ...report } = await readSlice(bodyOf(file, text), slice, known);
  const writer = new PieceWriter(workspace);
  writer.send(withoutCoordinates(rows), 0);
  return { ...report, pieces: await writer.finish() };
}
