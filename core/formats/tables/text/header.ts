// Finding the header among the first lines of a CSV file.

import type { TableOptions } from "../options.ts";
import { isTyped, type Kind } from "./kinds.ts";
import { type Cell, commonest, isComment, type Line } from "./syntax.ts";

export interface Heading {
  /** Lines that are no part of the table. */
  readonly titles: readonly Line[];
  readonly header?: Line;
  /** A line under the header that gives each column's unit. */
  readonly units?: Line;
  /** For each field; empty where it has none. */
  readonly headers: readonly string[];
  readonly kinds: readonly Kind[];
}

/** A header is looked for no further down than this. */
const MOST_TITLES = 100;
const UNIT = new RegExp(
  String.raw`^([([].*[)\]]|.{0,4}[%‰°µμ²³\p{Sc}].{0,6}|(` +
    "([kcmn]?[mgslLWJV]|h|K|Hz|[hk]?Pa|m?bar|deg_?[CF]?|degrees?\\w*|min|sec|UTC|pp[mb]|kWh|knots)" +
    String.raw`(\^?-?\d)?([/ .]|$))+)$`,
  "u",
);
const YEAR = /^(19|20)\d\d$/;

export function headingOf(all: readonly Line[], options: TableOptions): Heading {
  const lines = all.filter(({ filled }) => filled.length > 0);
  const body = lines.slice(lines.length >> 1).filter((line) => !isComment(line) || line.cells.length > 1);
  const table = new Table(body.length > 0 ? body : lines);
  const isTitle = (line: Line, index: number): boolean => table.isTitle(line, lines.slice(index + 1, MOST_TITLES));
  const start = options.skip === undefined ? lines.findIndex((line, index) => !isTitle(line, index)) : 0;
  const [first, ...rest] = lines.slice(Math.max(0, start));
  const titles = lines.slice(0, Math.max(0, start));
  const below = new Table(rest.length > 0 ? rest : [first]);
  const { kinds } = below;
  const isHeader =
    rest.length === 0
      ? !first.cells.some(({ kind }) => isTyped(kind))
      : hasRowNames(first, rest) || below.isHeader(first, rest);
  if (!(options.header ?? isHeader)) {
    return { titles, headers: first.cells.map(() => ""), kinds };
  }
  const headers = first.cells.map(({ text }, index) => (index === 0 ? text.replace(/^#\s*(?=\S)/, "") : text));
  if (headers[0] === "#" && headers.length === below.width + 1) headers.shift();
  if (hasRowNames(first, rest)) headers.unshift("");
  const units = rest.length > 1 && new Table(rest.slice(1)).isUnits(rest[0]) ? rest[0] : undefined;
  return { titles, header: first, units, headers, kinds };
}

/** R's `write.table` starts each row with its name, and has no header for those. */
function hasRowNames(header: Line, rows: readonly Line[]): boolean {
  const names = rows.map(({ cells }) => cells[0]);
  const isQuoted = [...header.cells, ...names].every(({ quoting }) => quoting === "proper");
  return (
    rows.length > 0 &&
    rows.every(({ cells }) => cells.length === header.cells.length + 1) &&
    rows.some(({ cells }) => cells.at(-1)?.text) &&
    new Set(names.map(({ text }) => text)).size === rows.length &&
    (isQuoted || (rows.length > 2 && names.every(({ text }, index) => text === String(index + 1))))
  );
}

/** What some rows look like, to compare other lines with. */
class Table {
  readonly width: number;
  readonly kinds: readonly Kind[];
  /** The fields that hold something other than text. */
  private readonly typed: readonly number[];

  constructor(rows: readonly Line[]) {
    this.width = commonest(rows.map(({ cells }) => cells.length)) ?? 1;
    this.kinds = Array.from({ length: this.width }, (_, index) => {
      const kinds = rows.map(({ cells }) => cells[index]?.kind ?? "null").filter((kind) => kind !== "null");
      return commonest(kinds.reverse()) ?? "null";
    });
    this.typed = [...this.kinds.keys()].filter((index) => isTyped(this.kinds[index]));
  }

  isTitle(line: Line, later: readonly Line[]): boolean {
    const next = later.at(0);
    if (!next) return false;
    if (isComment(line) && !this.isRow(line)) {
      const isAsWide = line.cells.length - Number(line.cells[0].text === "#" && line.cells.length > this.width);
      return this.width === 1 || isAsWide !== this.width || isComment(next) || this.isNames(next);
    }
    const index = later.findIndex((other) => this.isNames(other) || this.isFullText(other));
    if (index < 0) return line.cells.length === 1 && this.width > 1 && this.isRow(next);
    const better = later[index];
    const above = [line, ...later.slice(0, index)];
    // Data frames leave the header of their index empty.
    const filled = line.filled.length + Number(line.cells[0].text === "");
    if (2 * filled <= better.filled.length && !(this.isRow(line) && line.cells.length >= this.width && filled > 1)) {
      return true;
    }
    if (this.typed.length === 0) return false;
    if (line.cells.length < this.width || line.filled.length > better.cells.length || line.cells[0].text.endsWith(":"))
      return true;
    const hasGap = [...above, better].some((each, at) => at > 0 && each.start > above[at - 1].end);
    return hasGap && !above.some((each) => this.typed.every((at) => each.cells[at]?.kind === this.kinds[at]));
  }

  isHeader({ cells }: Line, rows: readonly Line[]): boolean {
    const heads = this.typed.filter((index) => index < cells.length && cells[index].kind !== "null");
    if (heads.length === 0 || heads.some((index) => cells[index].kind !== this.kinds[index])) return true;
    const isYear = (own: Line["cells"]) => (index: number) => YEAR.test(own[index]?.text ?? "");
    if (cells[0].kind === "text" && heads.every(isYear(cells))) return !heads.every(isYear(rows[0].cells));
    // A data frame's columns are numbered unless they are named.
    return cells[0].text === "" && cells.slice(1).every(({ text }, index) => text === String(index));
  }

  /** Over text, a letter could as well be a value, so a unit there must stand in brackets. */
  isUnits({ cells, filled }: Line): boolean {
    const isUnit = ({ text, kind }: Cell, index: number): boolean =>
      kind === "null" ||
      (UNIT.test(text) && !/\d\d|^\W?\d/.test(text) && (isTyped(this.kinds[index]) || /^[([]/.test(text)));
    const isNamed = this.typed.some((index) => cells[index]?.kind === "text");
    const isDashes = this.typed.length > 0 && filled.length > 1 && filled.every(({ text }) => text === "-");
    return this.width > 1 && (isDashes || (isNamed && cells.every(isUnit)));
  }

  private isRow({ cells }: Line): boolean {
    return this.typed.some((index) => cells[index]?.kind === this.kinds[index]);
  }

  private isNames(line: Line): boolean {
    const named = this.typed.filter((index) => line.cells[index]?.kind === "text");
    return (
      this.isFull(line) &&
      2 * named.length >= this.typed.length &&
      named.length > 0 &&
      !this.isRow(line) &&
      !this.isUnits(line)
    );
  }

  private isFullText(line: Line): boolean {
    return this.typed.length === 0 && this.isFull(line);
  }

  private isFull(line: Line): boolean {
    return (
      line.cells.length >= this.width && 2 * line.filled.length > this.kinds.filter((kind) => kind !== "null").length
    );
  }
}
