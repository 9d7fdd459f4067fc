import type { Rows } from "../../../model/block.ts";
import { fail } from "../../../model/errors.ts";
import { LIMITS } from "../../../model/limits.ts";
import { growAll } from "../../reading/column-sink.ts";
import type { TableOptions } from "../options.ts";
import { titled } from "../table.ts";
import { ColumnReader, type Surroundings } from "../values/column-reader.ts";
import { type Example, type Findings, noFindings, type Reading, readingsOf, signatureOf } from "../values/findings.ts";
import { ValueReader } from "../values/value-reader.ts";
import { USUAL_MARKERS, Words } from "../values/words.ts";

/** What is known of a table so far. */
export interface Knowledge {
  readonly columns: readonly Findings[];
  /** That of its first file, whose custom tells decimal marks apart. */
  readonly delimiter: string;
  readonly options: TableOptions;
}

const FIRST_CELLS = 4096;

/** The columns of one pass over a slice. Its parser sets every one of them in each row. */
export class Columns implements Surroundings {
  readonly path: string;
  readonly options: TableOptions;
  readonly values: ValueReader;
  readonly markers: Surroundings["markers"];
  readonly findings: Findings[];
  /** Of the picked columns. */
  readonly readers: ColumnReader[] = [];
  /** How many lines, and how many rows, lie before the present one. */
  line = 0;
  rows = 0;
  /** How many rows there is room for. */
  capacity = 0;
  fault?: Example;
  private readonly delimiter: string;
  private readonly readings: Reading[] = [];
  private readonly byKey = new Map<string, ColumnReader | undefined>();

  constructor(path: string, { columns, delimiter, options }: Knowledge) {
    this.path = path;
    this.options = options;
    this.delimiter = delimiter;
    this.values = new ValueReader(options.dates === undefined);
    this.markers = options.nulls ? new Words([[options.nulls, "sure"]]) : USUAL_MARKERS;
    this.findings = columns.map((column) => ({ ...column }));
    for (const [index, reading] of readingsOf(columns, delimiter, options).entries()) {
      this.addReader(this.findings[index], reading);
    }
  }

  /** Nothing for a column that is not picked. One that is new has been null so far. */
  readerFor(key: string): ColumnReader | undefined {
    if (this.byKey.has(key)) return this.byKey.get(key);
    if (this.findings.length >= LIMITS.attributes) {
      fail("limit", `'${this.path}' has more columns than the ${LIMITS.attributes} that an array may have`);
    }
    const findings = noFindings(key, titled([key])[0], this.options);
    this.findings.push(findings);
    const reader = this.addReader(findings, readingsOf([findings], this.delimiter, this.options)[0]);
    this.grow(this.capacity);
    for (let row = 0; reader && row < this.rows; row++) reader.takeNull(row);
    return reader;
  }

  /** Makes room for the next row. The rows so far took `bytesRead`. */
  makeRoom(bytesRead: number, bytesLeft: number): void {
    if (this.rows < this.capacity) return;
    const least = Math.max(Math.ceil(FIRST_CELLS / (1 + this.readers.length)), this.capacity >> 2);
    this.grow(this.capacity + Math.max(least, bytesRead && Math.ceil((1.05 * bytesLeft * this.rows) / bytesRead)));
  }

  /** Of the readings that were used. */
  signature(): string {
    return signatureOf(this.findings, this.readings);
  }

  /** Whether they are still the ones that the findings call for. */
  isSettled(): boolean {
    return this.signature() === signatureOf(this.findings, readingsOf(this.findings, this.delimiter, this.options));
  }

  /** For each column, the first marker that was taken for a null. */
  nullsTaken(): (Example | undefined)[] {
    return this.findings.map(({ key }) => this.byKey.get(key)?.marker);
  }

  finish(): Rows {
    return { length: this.rows, columns: this.readers.flatMap((reader) => reader.finish(this.rows)) };
  }

  private addReader(findings: Findings, reading: Reading): ColumnReader | undefined {
    const reader = findings.isPicked ? new ColumnReader(findings, reading, this) : undefined;
    this.readings.push(reading);
    this.byKey.set(findings.key, reader);
    if (reader) this.readers.push(reader);
    return reader;
  }

  private grow(capacity: number): void {
    const sinks = this.readers.flatMap((reader) => reader.sinks);
    growAll(capacity === this.capacity ? (this.readers.at(-1)?.sinks ?? []) : sinks, capacity, undefined, sinks.length);
    this.capacity = capacity;
  }
}
