import { Buffer, isUtf8 } from "node:buffer";
import { Problems } from "../../reading/problems.ts";
import type { WindowParser } from "../../reading/windows.ts";
import { CUT_SHORT } from "../../reading/windows.ts";
import type { Columns } from "./columns.ts";

/** What the parsers of CSV and of JSON share. */
export abstract class RecordParser implements WindowParser {
  readonly problems = new Problems(0);
  /** Whether it stopped at bytes that are not UTF-8. */
  isForeign = false;
  /** How many lines were comments. */
  comments = 0;
  protected readonly columns: Columns;
  protected isLast = false;

  constructor(columns: Columns) {
    this.columns = columns;
  }

  /** The window up to a byte that ends every value, so that no scanner can overrun it. */
  protected abstract usablePart(window: Buffer): Buffer;

  /** Steps over all that lies between records, though not far past `end`. */
  protected abstract skipGap(bytes: Buffer, start: number, end: number): number;

  /** Sets every column in the next row, and tells where the record ends. */
  protected abstract readRecord(bytes: Buffer, start: number): number;

  /** Gives a function that takes a run of ordinary records at once, if one starts there, and tells where it ends. */
  protected batchScanner?(bytes: Buffer, limit: number): ((start: number) => number | undefined) | undefined;

  parse(window: Buffer, limit: number, isLast: boolean): number {
    this.isLast = isLast;
    const { columns } = this;
    const bytes = this.usablePart(window);
    this.isForeign = !isUtf8(bytes);
    if (this.isForeign) {
      const lines = bytes.toString("latin1").split(/\r\n?|\n/);
      columns.line += lines.findIndex((line) => !isUtf8(Buffer.from(line, "latin1")));
      this.refuse("The text is not valid UTF-8");
      return 0;
    }
    const end = Math.min(limit, bytes.length);
    const scanBatch = this.batchScanner?.(bytes, end);
    let at = this.skipGap(bytes, 0, end);
    while (at < end && !this.problems.stopped) {
      columns.makeRoom(at, end - at);
      const next = scanBatch?.(at) ?? this.addRecord(bytes, at);
      if (next === CUT_SHORT) break;
      at = this.skipGap(bytes, next, end);
    }
    return Math.min(at, window.length);
  }

  refuse(message: string): typeof CUT_SHORT {
    this.problems.add({ line: this.columns.line, column: 1, message, fatal: true });
    return CUT_SHORT;
  }

  private addRecord(bytes: Buffer, start: number): number {
    const { columns } = this;
    const { line } = columns;
    const next = this.readRecord(bytes, start);
    if (next === CUT_SHORT) columns.line = line;
    else columns.rows++;
    return next;
  }
}
