// Lines cut at a delimiter, with no quotes, escapes or types: what `aio_input` reads.

import { Buffer, isUtf8 } from "node:buffer";
import { asBuffer, LINE_FEED, RETURN, utf8 } from "../ascii.ts";
import type { ByteSource, CellReader, LineLayout, ReadRequest } from "../format.ts";
import { ColumnSink, growAll } from "../reading/column-sink.ts";
import { Problems } from "../reading/problems.ts";
import { LOOKAHEAD_BYTES, parseWindows, type WindowParser } from "../reading/windows.ts";

const BYTE_ORDER_MARK = utf8("\uFEFF");
const [SHORT, LONG] = ["short", "long"].map((word) => Buffer.from(word));
const FIRST_VALUES = 4096;

/** All attributes are nullable strings. The last tells of a line that has too few fields or too many. */
export function lineReader(layout: LineLayout, request: ReadRequest): CellReader {
  return {
    places: [],
    splittable: true,
    isBinary: false,
    async read(file, slice) {
      const isFirst = slice.start === 0;
      let { start } = slice;
      if (!isFirst && !slice.exact) start = await afterLines(file, start - 1, 1, layout, slice.end);
      const from = isFirst ? await afterHeader(file, layout) : start;
      const parser = new LineParser(layout, request, isFirst ? layout.headerLines : 0);
      const end = await parseWindows(file, from, slice.end, parser);
      const rows = { length: parser.rows, columns: parser.sinks.map((sink) => sink.finish(parser.rows)) };
      return { start, end, lines: parser.lines, ...parser.problems.summary(), rows };
    },
  };
}

async function afterHeader(file: ByteSource, layout: LineLayout): Promise<number> {
  const head = asBuffer(await file.read({ offset: 0, length: BYTE_ORDER_MARK.length }));
  return afterLines(file, head.equals(BYTE_ORDER_MARK) ? head.length : 0, layout.headerLines, layout, file.size);
}

/** The search gives up a little past `end`. */
async function afterLines(file: ByteSource, from: number, count: number, { lineEnd }: LineLayout, end: number) {
  let offset = from;
  let left = count;
  while (left > 0 && offset < end) {
    const bytes = await file.read({ offset, length: LOOKAHEAD_BYTES });
    let at = 0;
    for (; at < bytes.length && left > 0; at++) if (bytes[at] === lineEnd) left--;
    offset += at || LOOKAHEAD_BYTES;
  }
  return offset;
}

class LineParser implements WindowParser {
  readonly problems = new Problems(0);
  readonly sinks: readonly ColumnSink[];
  rows = 0;
  lines: number;
  private readonly layout: LineLayout;
  private capacity = 0;

  constructor(layout: LineLayout, { schema }: ReadRequest, linesBefore: number) {
    this.layout = layout;
    this.sinks = schema.attributes.map((attribute) => new ColumnSink(attribute));
    this.lines = linesBefore;
  }

  parse(bytes: Buffer, limit: number, isLast: boolean): number {
    const { lineEnd } = this.layout;
    const whole = isLast ? bytes.length : bytes.lastIndexOf(lineEnd) + 1;
    const knownUtf8 = isUtf8(bytes.subarray(0, whole));
    let start = 0;
    while (start < Math.min(limit, whole) && !this.problems.stopped) {
      let end = start;
      while (end < whole && bytes[end] !== lineEnd) end++;
      const hasReturn = lineEnd === LINE_FEED && end > start && bytes[end - 1] === RETURN;
      this.readLine(bytes, start, hasReturn ? end - 1 : end, knownUtf8);
      start = end + 1;
    }
    return Math.min(start, whole);
  }

  refuse(message: string, column = 1): void {
    this.problems.add({ line: this.lines, column, message, fatal: true });
  }

  private readLine(bytes: Buffer, start: number, end: number, knownUtf8: boolean): void {
    const { sinks, rows: row } = this;
    const { delimiter } = this.layout;
    const width = sinks.length - 1;
    if (row === this.capacity) {
      this.capacity = 2 * row + Math.ceil(FIRST_VALUES / sinks.length);
      growAll(sinks, this.capacity);
    }
    let at = start;
    let count = 0;
    for (; count < width && at <= end; count++, at++) {
      const first = at;
      while (at < end && bytes[at] !== delimiter) at++;
      this.set(count, bytes, first, at, knownUtf8);
    }
    for (let index = count; index <= width; index++) sinks[index].setNull(row, 0);
    if (count < width || at <= end) {
      const error = count < width ? SHORT : Buffer.concat([LONG, bytes.subarray(at - 1, end)]);
      this.set(width, error, 0, error.length, knownUtf8);
    }
    this.rows++;
    this.lines++;
  }

  private set(index: number, bytes: Buffer, start: number, end: number, knownUtf8: boolean): void {
    const fault = this.sinks[index].setField(this.rows, bytes, start, end, knownUtf8);
    if (fault === undefined) return;
    this.sinks[index].setNull(this.rows, 0);
    this.refuse(fault, index + 1);
  }
}
