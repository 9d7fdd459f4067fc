// Takes the records of CSV and TSV in batches, with WebAssembly that knows the common spellings of values.
// It judges nothing: any other field is left over for the parser to read, and so is a record of an odd shape.

import { LIMITS } from "../../../model/limits.ts";
import { DOUBLE_QUOTE, SINGLE_QUOTE } from "../../ascii.ts";
import type { ColumnSink } from "../../reading/column-sink.ts";
import type { FieldReader } from "../fields.ts";
import {
  ADDRESS,
  BATCH_FIELDS,
  INPUT_BYTES,
  LEFTOVER,
  LEFTOVER_BYTES,
  memoryWithTables,
  PROGRESS,
  RULE,
  RULE_BYTES,
  SLACK_BYTES,
  WINDOW_BYTES,
} from "./memory.ts";
import { compileGather, compileRecords, type ScanRecords, type Syntax } from "./records.ts";
import { type DoubtfulText, flagsOf, kindOf, type Rule, rangeOf, widthOf } from "./rules.ts";

export interface ScanningParser {
  readonly doubtfulTexts: readonly DoubtfulText[];
  /** One for each field of a record. They may change as it learns, but their sinks may not. */
  rules(): readonly Rule[];
  /** Called in the order of the file. `line` counts from the start of the batch. */
  readLeftover(row: number, line: number, field: number, start: number): void;
}

export interface Batch {
  readonly rows: number;
  readonly lines: number;
  /** Where the next record begins. */
  readonly end: number;
}

/** A shorter batch costs more than it saves, so the parser is given ever more records before the next. */
const WORTHWHILE_ROWS = 3;
const LONGEST_PAUSE = 256;

/** One serves all parsers, since each has it to itself until it has read the bytes at hand. */
class Machine {
  readonly memory = memoryWithTables();
  readonly bytes = new Uint8Array(this.memory.buffer);
  readonly view = new DataView(this.memory.buffer);
  readonly gather = compileGather(this.memory);
  private readonly loops = new Map<string, ScanRecords>();

  loopFor(syntax: Syntax): ScanRecords {
    const key = JSON.stringify(syntax);
    const loop = this.loops.get(key) ?? compileRecords(syntax, this.memory);
    this.loops.set(key, loop);
    return loop;
  }

  word(address: number): number {
    return this.view.getInt32(address, true);
  }
}

let sharedMachine: Machine | undefined;

/** For one pass over `bytes`, during which no other scanner may be used. */
export class RecordScanner {
  private readonly bytes: Uint8Array;
  private readonly parser: ScanningParser;
  private readonly machine: Machine;
  private readonly loop: ScanRecords;
  private rules: readonly Rule[] = [];
  private batchRows = 0;
  /** The part of `bytes` in which records may begin, of that which the machine holds. */
  private window = { start: 0, end: 0 };
  private pause = 0;
  private lastPause = 0;

  constructor(bytes: Uint8Array, { delimiter, quotes, isTsv }: FieldReader, parser: ScanningParser) {
    sharedMachine ??= new Machine();
    this.bytes = bytes;
    this.parser = parser;
    this.machine = sharedMachine;
    const opening = [...(quotes.single ? [SINGLE_QUOTE] : []), ...(quotes.double ? [DOUBLE_QUOTE] : [])];
    this.loop = this.machine.loopFor({ delimiter, quotes: isTsv ? [] : opening, hasEscapes: isTsv });
    const doubtful = new Int32Array(this.machine.memory.buffer, ADDRESS.doubtfulTexts, 256).fill(0);
    for (const { first, length } of parser.doubtfulTexts) doubtful[first] |= length ? 1 << Math.min(length, 31) : ~1;
  }

  /** Sets rows from `firstRow` on, from records that begin before `limit`. Nothing if the parser must read the next. */
  scan(start: number, limit: number, firstRow: number, capacity: number): Batch | undefined {
    if (this.pause-- > 0) return undefined;
    if (start >= this.window.end) this.load(start);
    const { machine, window } = this;
    const shift = ADDRESS.input - window.start;
    const inputEnd = Math.min(this.bytes.length, window.start + INPUT_BYTES);
    const mostRows = Math.min(this.batchRows, capacity - firstRow);
    const rulesEnd = ADDRESS.rules + RULE_BYTES * this.rules.length;
    const rows = this.loop(start + shift, Math.min(limit, window.end) + shift, inputEnd + shift, mostRows, rulesEnd);
    const isShort = rows < Math.min(WORTHWHILE_ROWS, mostRows);
    this.pause = this.lastPause = isShort ? Math.min(2 * this.lastPause + 1, LONGEST_PAUSE) : 0;
    if (rows === 0) return undefined;
    for (let field = 0; field < this.rules.length; field++) this.deliverValues(field, firstRow, rows);
    this.deliverRest(firstRow, rows, shift);
    const progress = (offset: number): number => machine.word(ADDRESS.progress + offset);
    return { rows, lines: progress(PROGRESS.lines), end: progress(PROGRESS.at) - shift };
  }

  private load(start: number): void {
    const input = this.bytes.subarray(start, start + INPUT_BYTES);
    const inputEnd = ADDRESS.input + input.length;
    this.machine.bytes.fill(0, inputEnd, inputEnd + SLACK_BYTES).set(input, ADDRESS.input);
    this.window = { start, end: start + WINDOW_BYTES };
    const rules = this.parser.rules();
    if (rules.length > LIMITS.attributes) return;
    this.batchRows = Math.floor(BATCH_FIELDS / rules.length);
    for (const [field, rule] of rules.entries()) if (rule !== this.rules[field]) this.writeRule(field, rule);
    this.rules = rules;
  }

  private writeRule(field: number, rule: Rule): void {
    const { view } = this.machine;
    const address = ADDRESS.rules + RULE_BYTES * field;
    const first = field * this.batchRows;
    const set = (offset: number, word: number): void => view.setInt32(address + offset, word, true);
    set(RULE.kind, kindOf(rule));
    set(RULE.flags, flagsOf(rule));
    set(RULE.width, widthOf(rule));
    set(RULE.values, ADDRESS.values + 8 * first);
    set(RULE.missing, ADDRESS.missing + first);
    set(RULE.nanoseconds, ADDRESS.nanoseconds + 4 * first);
    set(RULE.hasNulls, 0);
    const { min, max } = rangeOf(rule);
    view.setBigInt64(address + RULE.min, min, true);
    view.setBigInt64(address + RULE.max, max, true);
  }

  /** All but text. */
  private deliverValues(field: number, firstRow: number, rows: number): void {
    const { machine } = this;
    const { sink, fraction } = this.rules[field];
    const rule = ADDRESS.rules + RULE_BYTES * field;
    const run = (offset: number, width: number): Uint8Array =>
      new Uint8Array(machine.bytes.buffer, machine.word(rule + offset), width * rows);
    if (sink && !sink.isText) sink.setValues(firstRow, run(RULE.values, machine.word(rule + RULE.width)));
    fraction?.setValues(firstRow, run(RULE.nanoseconds, 4));
    if (machine.word(rule + RULE.hasNulls) === 0) return;
    sink?.setMissing(firstRow, run(RULE.missing, 1));
    fraction?.setMissing(firstRow, run(RULE.missing, 1));
  }

  /** A sink takes texts only in the order of their rows, so those before a leftover go first. */
  private deliverRest(firstRow: number, rows: number, shift: number): void {
    const { machine, rules } = this;
    const delivered = rules.map(() => 0);
    const deliverTextsUpTo = (row: number, field: number): void => {
      const { sink } = rules[field];
      if (sink?.isText && delivered[field] < row) this.deliverTexts(sink, field, firstRow, delivered[field], row);
      delivered[field] = row + 1;
    };
    const end = machine.word(ADDRESS.progress + PROGRESS.leftovers);
    for (let at = ADDRESS.leftovers; at < end; at += LEFTOVER_BYTES) {
      const row = machine.word(at + LEFTOVER.row);
      const field = (machine.word(at + LEFTOVER.rule) - ADDRESS.rules) / RULE_BYTES;
      if (rules[field].sink === undefined) continue;
      deliverTextsUpTo(row, field);
      this.parser.readLeftover(
        firstRow + row,
        machine.word(at + LEFTOVER.line),
        field,
        machine.word(at + LEFTOVER.start) - shift,
      );
    }
    for (let field = 0; field < rules.length; field++) deliverTextsUpTo(rows, field);
  }

  private deliverTexts(sink: ColumnSink, field: number, firstRow: number, from: number, to: number): void {
    const { gather, bytes } = this.machine;
    const slots = ADDRESS.values + 8 * field * this.batchRows;
    const size = gather(slots + 8 * from, slots + 8 * to, sink.textBytesBefore(firstRow + from));
    const ends = new Uint32Array(bytes.buffer, ADDRESS.gatheredEnds, to - from);
    sink.setTexts(firstRow + from, ends, new Uint8Array(bytes.buffer, ADDRESS.gatheredText, size));
  }
}
