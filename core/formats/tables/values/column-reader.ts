import { Buffer } from "node:buffer";
import type { Column } from "../../../model/column.ts";
import { LIMITS } from "../../../model/limits.ts";
import { isFloat, isNumeric, packZoned } from "../../../model/types.ts";
import { MINUS, utf8, ZERO } from "../../ascii.ts";
import { isTime } from "../../conversion.ts";
import type { Rule } from "../../delimited/scanner/rules.ts";
import { ColumnSink } from "../../reading/column-sink.ts";
import { missingCodeOf, spells } from "../../reading/nulls.ts";
import { excerpt } from "../../reading/problems.ts";
import { scanInteger, scanned } from "../../reading/scan.ts";
import type { TableOptions } from "../options.ts";
import { fractionOf } from "../table.ts";
import type { Example, Findings, Reading } from "./findings.ts";
import { Fit, Seen, TIMES, TYPED, WITH_COMMA, WITH_POINT } from "./fits.ts";
import { isDigit, undecorated } from "./numbers.ts";
import { secondsOfSerial } from "./times.ts";
import type { ValueReader } from "./value-reader.ts";
import { type Markers, USUAL_MARKERS } from "./words.ts";

/** What a file's syntax says about a value. */
export const Form = {
  bare: 0,
  /** Among text it is text, even if it is empty or spells a null. */
  quoted: 1,
  /** It is no number, whatever it spells. */
  text: 2,
  /** A number or a truth value of JSON. */
  literal: 3,
} as const;

/** What the readers of one slice share. */
export interface Surroundings {
  readonly path: string;
  readonly options: TableOptions;
  readonly values: ValueReader;
  readonly markers: Markers;
  line: number;
  /** The first value that its column's reading could not take. */
  fault?: Example;
}

const NAMIBIA = utf8("NA");
const LARGEST_EXACT = 1e15;
const ZONED_ZERO = Number(packZoned(0n, 0));
const ZONED_SECOND = Number(packZoned(1n, 0)) - ZONED_ZERO;
/** Such as `$12`, `12 %` or `about 12`. */
const DECORATED_NUMBER = /^(\p{Sc}\s?|[<>~(]|\p{Ll}+ )?-?\p{Nd}[\p{Nd}.,．]*(\s?[%\p{Sc})-]| [\p{L}°/]{1,4})?$/u;
const LONGEST_DECORATED = 40;

/** Collects one column in one reading, and notes in its findings all that might call for another. */
export class ColumnReader {
  /** The first marker that was taken for a null. */
  marker?: Example;
  readonly isTime: boolean;
  /** By which a scanner takes only the values that can tell nothing new. */
  rule: Rule = { scans: false };
  private readonly findings: Findings;
  private readonly reading: Reading;
  private readonly around: Surroundings;
  private readonly sink: ColumnSink;
  private readonly fraction?: ColumnSink;
  private readonly isReal: boolean;
  /** Whether a value in the common spelling can tell nothing new, so that it need only be scanned. */
  private scans = false;

  constructor(findings: Findings, reading: Reading, around: Surroundings) {
    const attribute = { name: findings.name, type: reading.type, nullable: true };
    this.findings = findings;
    this.reading = reading;
    this.around = around;
    this.sink = new ColumnSink(attribute);
    this.fraction = reading.hasFraction ? new ColumnSink(fractionOf(attribute)) : undefined;
    this.isTime = isTime(reading.type);
    this.isReal = isFloat(reading.type);
    this.review();
  }

  get isAskedForText(): boolean {
    return this.findings.forced === "string";
  }

  get sinks(): ColumnSink[] {
    return this.fraction ? [this.sink, this.fraction] : [this.sink];
  }

  finish(rows: number): Column[] {
    return this.sinks.map((sink) => sink.finish(rows));
  }

  /** Takes a value in a common spelling that starts at `start`, and tells where it ends; -1 if there is none. */
  scan(row: number, bytes: Buffer, start: number): number {
    if (!this.scans) return -1;
    if (this.isTime) return this.sink.scan(row, bytes, start);
    const first = bytes[start] === MINUS ? start + 1 : start;
    if (bytes[first] === ZERO && isDigit(bytes[first + 1])) return -1;
    const end = this.sink.scan(row, bytes, start);
    if (Math.abs(scanned[0]) >= LARGEST_EXACT) return -1;
    // While a decimal comma is not ruled out, each point is news.
    return this.isReal && this.findings.fits & WITH_COMMA && scanInteger(bytes, start) !== end ? -1 : end;
  }

  takeNull(row: number, code = 0): void {
    this.sink.setNull(row, code);
    this.fraction?.setNull(row, code);
  }

  take(row: number, bytes: Buffer, start: number, end: number, form: number): void {
    const { findings, sink } = this;
    if (start === end) {
      if (sink.isText && form !== Form.bare) this.setText(row, bytes, start, end);
      else this.takeNull(row);
      return;
    }
    const isText = form === Form.text && !findings.forced;
    if (!isText && form !== Form.literal && this.takeMarker(row, bytes, start, end, form)) return;
    if (findings.fits === Fit.text && sink.isText) {
      this.setText(row, bytes, start, end);
      return;
    }
    if ((this.isTime || !isText) && this.scan(row, bytes, start) === end) return;
    const wanted =
      (findings.fits | this.reading.fit) & (isText ? TIMES | Fit.text : form === Form.bare ? -1 : ~Fit.code);
    const fits = this.around.values.fits(wanted, bytes, start, end);
    if (fits === 0) {
      this.takeUnusual(row, bytes, start, end);
      return;
    }
    this.learn(fits, bytes, start, end, isText);
    if (fits & this.reading.fit || sink.isText) this.setValue(row, bytes, start, end);
    else this.refuse(row, bytes, start, end);
  }

  private takeMarker(row: number, bytes: Buffer, start: number, end: number, form: number): boolean {
    const { markers } = this.around;
    const isUsual = markers === USUAL_MARKERS;
    const code = isUsual ? missingCodeOf(bytes, start, end) : -1;
    const marker = markers.find(bytes, start, end);
    if (marker === undefined && code < 0) return false;
    this.findings.seen |= Seen.marker;
    const isCode = isUsual && this.reading.fit === Fit.code && spells(NAMIBIA, bytes, start, end);
    if (this.sink.isText && (marker !== "sure" || form !== Form.bare || isCode)) this.setText(row, bytes, start, end);
    else {
      this.marker ??= this.example(bytes, start, end);
      this.takeNull(row, Math.max(0, code));
    }
    return true;
  }

  private learn(fits: number, bytes: Buffer, start: number, end: number, isString = false): void {
    const { findings } = this;
    const seen = this.around.values.seen | Seen.value;
    if ((findings.fits & ~fits) === 0 && (seen & ~findings.seen) === 0) return;
    const hadValues = findings.seen & Seen.value;
    const isSpoilt = findings.fits & TYPED && !(findings.fits & fits & TYPED);
    if (isSpoilt && (hadValues || looksLikeNumber(bytes, start, end))) {
      const example = this.example(bytes, start, end);
      findings.spoiler ??= isString ? { ...example, text: `the string ${example.text}` } : example;
    }
    if (seen & (Seen.point | Seen.comma | Seen.order)) findings.doubtful ??= this.example(bytes, start, end);
    findings.fits &= fits;
    findings.seen |= seen;
    this.review();
  }

  private review(): void {
    const { reading, findings, around } = this;
    if (around.options.nulls?.length) this.scans = false;
    else if (this.isTime) this.scans = (findings.seen & Seen.noZone) !== 0;
    else if (reading.type === "bool") this.scans = true;
    else this.scans = (reading.fit & (this.isReal ? WITH_POINT : WITH_POINT | WITH_COMMA)) !== 0;
    this.rule = this.ruleForNow();
  }

  private ruleForNow(): Rule {
    const { sink, fraction } = this;
    const { fits, seen } = this.findings;
    const common = { sink, fraction, emptyIsNull: true, isWary: true };
    if (sink.isText) return { ...common, scans: fits === Fit.text };
    if (this.isTime) {
      const scans = (seen & Seen.value) !== 0 && !this.around.options.nulls?.length;
      return {
        ...common,
        scans,
        takesZoneless: (seen & Seen.noZone) !== 0,
        takesFractions: (seen & Seen.fraction) !== 0,
      };
    }
    const tooLarge = this.isReal || fits & (Fit.real | Fit.commaReal) ? LARGEST_EXACT : undefined;
    return { ...common, scans: this.scans && !(this.isReal && fits & WITH_COMMA), tooLarge };
  }

  /** Stores what the value reader has just made of the text. */
  private setValue(row: number, bytes: Buffer, start: number, end: number): void {
    const { values } = this.around;
    const { fit, type } = this.reading;
    if (this.sink.isText) this.setText(row, bytes, start, end);
    else if (fit === Fit.bool) this.sink.set(row, values.truth);
    else if (this.isTime) {
      const { time } = values;
      const seconds = time.seconds(fit);
      this.sink.setWide(row, type === "datetime" ? seconds : seconds * ZONED_SECOND + ZONED_ZERO + time.offsetSeconds);
      this.fraction?.set(row, time.nanoseconds);
    } else {
      const { plain, length } = fit & WITH_COMMA ? values.withComma : values.withPoint;
      if (this.sink.setField(row, plain, 0, length, true) !== undefined) this.refuse(row, bytes, start, end);
    }
  }

  private setText(row: number, bytes: Buffer, start: number, end: number): void {
    if (this.sink.setField(row, bytes, start, end, true) !== undefined) this.refuse(row, bytes, start, end);
  }

  /** Where the type was asked for, spellings count that would be too rash to infer it from. */
  private takeUnusual(row: number, bytes: Buffer, start: number, end: number): void {
    const { type, fit } = this.reading;
    if (end - start > LONGEST_DECORATED || !(isNumeric(type) || this.isTime)) {
      this.setText(row, bytes, start, end);
      return;
    }
    const text = bytes.toString("utf8", start, end);
    const seconds = type === "datetime" ? secondsOfSerial(text) : undefined;
    const plain = Buffer.from(undecorated(text));
    const fits = this.around.values.fits(this.findings.fits | fit, plain, 0, plain.length);
    if (fits !== 0) this.learn(fits, bytes, start, end);
    if (fits & fit) this.setValue(row, plain, 0, plain.length);
    else if (seconds !== undefined) this.sink.setWide(row, seconds);
    // `input` knows 20240325 and seconds since 1970, but would guess at the order of other dates.
    else if (/^\d+$/.test(text)) this.setText(row, bytes, start, end);
    else this.refuse(row, bytes, start, end);
  }

  private refuse(row: number, bytes: Buffer, start: number, end: number): void {
    this.takeNull(row);
    if (this.around.fault) return;
    const { name } = this.findings;
    const example = this.example(bytes, start, end);
    const text =
      end - start > LIMITS.fieldBytes
        ? `A value of ${name} is longer than ${LIMITS.fieldBytes} bytes`
        : `${example.text} is not a valid ${this.reading.type} for ${name}`;
    this.around.fault = { ...example, text };
  }

  private example(bytes: Buffer, start: number, end: number): Example {
    return { path: this.around.path, line: this.around.line, text: excerpt(bytes, start, end) };
  }
}

/** Not like a code or a version, which nobody expects to be a number. */
function looksLikeNumber(bytes: Buffer, start: number, end: number): boolean {
  const text = end - start > LONGEST_DECORATED ? "" : bytes.toString("utf8", start, end);
  return DECORATED_NUMBER.test(text) && !/^0\d|^\d+\.\d+\./.test(text);
}
