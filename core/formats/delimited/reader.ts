import { fail } from "../../model/errors.ts";
import { asBuffer } from "../ascii.ts";
import type { ByteSource, CellReader, FileSlice, ReadRequest } from "../format.ts";
import { alignedUp, type Encoding, encodingFault, encodingOf } from "../reading/encoding.ts";
import { LOOKAHEAD_BYTES, parseWindows } from "../reading/windows.ts";
import { type Dialect, placesOf } from "./dialect.ts";
import { afterLineEnd, isLineEnd, quotesOf } from "./fields.ts";
import { DelimitedParser } from "./parser.ts";

export function delimitedReader(dialect: Dialect, request: ReadRequest): CellReader {
  if (dialect.coordinates === "braces") fail("argument", "dcsv is for display and cannot be loaded. Use csv+");
  return {
    places: placesOf(dialect, request.schema),
    splittable: true,
    isBinary: false,
    async read(file, slice) {
      // Every slice looks at the head of the file, so that all of them agree on its quotes.
      const head = asBuffer(await file.read({ offset: 0, length: LOOKAHEAD_BYTES }));
      const encoding = encodingOf(head);
      const mark = encoding.markBytes;
      const quotes = quotesOf(dialect, encoding.toUtf8(head.subarray(mark)), head.length === file.size);
      const parser = new DelimitedParser(dialect, quotes, request, file.borrow);
      const start = slice.exact || slice.start === 0 ? slice.start : await nextLineStart(file, slice, encoding);
      const fault = encodingFault(head);
      if (fault) parser.refuse(fault);

      const isFirst = start === 0 && slice.end > 0;
      parser.headerIsAhead = isFirst && dialect.header;
      let end = await parseWindows(
        file,
        isFirst ? mark : start,
        isFirst ? Math.max(slice.end, mark + 1) : slice.end,
        parser,
        encoding,
      );
      // Only the first slice knows of the header, so it reads on through any number of blank lines before it.
      while (parser.headerIsAhead && end < file.size && !parser.problems.stopped) {
        end = await parseWindows(file, end, end + 1, parser, encoding);
      }

      return {
        start,
        end,
        lines: parser.lines,
        ...parser.problems.summary(),
        rows: { length: parser.rows, columns: parser.columns() },
      };
    },
  };
}

/** Where the first line at or after `start` begins. The search gives up a little past `end`. */
export async function nextLineStart(file: ByteSource, { start, end }: FileSlice, encoding: Encoding): Promise<number> {
  const { unitBytes } = encoding;
  for (let from = alignedUp(start, encoding) - unitBytes; from < file.size; from += LOOKAHEAD_BYTES) {
    if (from > end) return from;
    const text = encoding.toUtf8(asBuffer(await file.read({ offset: from, length: LOOKAHEAD_BYTES + unitBytes })));
    const at = text.findIndex(isLineEnd);
    if (at < 0 || encoding.bytesBehind(text, at) >= LOOKAHEAD_BYTES) continue;
    return from + encoding.bytesBehind(text, afterLineEnd(text, at));
  }
  return file.size;
}
