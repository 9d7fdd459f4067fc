// Finding what follows the last row of a CSV file: remarks, and totals.

import type { Buffer } from "node:buffer";
import { asBuffer } from "../../ascii.ts";
import { wholeLines } from "../../delimited/fields.ts";
import type { ByteSource } from "../../format.ts";
import { LOOKAHEAD_BYTES } from "../../reading/windows.ts";
import { isTyped, type Kind } from "./kinds.ts";
import { isComment, type Line, linesOf, type Syntax } from "./syntax.ts";

export interface Footing {
  /** Where the rows end. */
  readonly end: number;
  /** The lines after that, less the empty ones. */
  readonly left: readonly Line[];
  /** The last row, if it may be a total. */
  readonly suspect?: Line;
}

const TOTAL = /^((grand |sub)?totals?|sum|summe|gesamt|totaal|totale|total général):?$/i;
const MOST_LINES = 100;

/** With `count`, just that many lines are left out, besides empty ones. */
export async function footingOf(
  file: ByteSource,
  start: number,
  { syntax, kinds, count }: { syntax: Syntax; kinds: readonly Kind[]; count?: number },
): Promise<Footing> {
  const offset = Math.max(start, file.size - (1 + Math.ceil((count ?? 0) / MOST_LINES)) * LOOKAHEAD_BYTES);
  const tail = asBuffer(await file.read({ offset, length: file.size - offset }));
  const lines = lastLines(tail, offset === start, syntax, count);
  const filled = lines.filter((line) => line.filled.length > 0);
  const cut = (number: number, suspect?: Line): Footing => {
    const left = filled.slice(0, number).reverse();
    return { end: left.length > 0 ? offset + left[0].start : file.size, left, suspect };
  };
  if (count !== undefined) return cut(count);
  const remarks = countRemarks(lines, kinds);
  const last = filled.at(remarks);
  if (!last || kinds.length < 2 || !TOTAL.test(last.filled[0].text)) return cut(remarks);
  const isLikeOthers = kinds.every((kind, index) => kind === "null" || kind === last.cells[index]?.kind);
  const isTotal = !isLikeOthers && last.filled.slice(1).every(({ kind }) => kind === "number");
  return isTotal && last.filled.length > 1 ? cut(remarks + 1) : cut(remarks, last);
}

/** The last line first. Unless they are counted, they stop at one that may be the end of a quoted field. */
function lastLines(tail: Buffer, isWhole: boolean, syntax: Syntax, count?: number): Line[] {
  const matches = [...tail.toString("latin1").matchAll(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g)].slice(isWhole ? 0 : 1);
  const lines: Line[] = [];
  for (const { 0: text, index } of matches.slice(-MOST_LINES - (count ?? 0)).reverse()) {
    const isOpen = syntax.quote !== "" && text.split(syntax.quote).length % 2 === 0;
    if (isOpen && count === undefined) break;
    const bytes = wholeLines(tail.subarray(index, index + text.length), true);
    const [line] = [...linesOf(bytes, syntax), ...linesOf(bytes, { ...syntax, quote: "" })];
    lines.push({ ...line, start: index });
  }
  return lines;
}

/** A lone text is a remark if it could be no row, and is marked as one or set off by an empty line. */
function countRemarks(lines: readonly Line[], kinds: readonly Kind[]): number {
  let remarks = 0;
  let lone = 0;
  for (const line of lines) {
    const { cells, filled } = line;
    if (filled.length === 0) {
      remarks = lone;
      continue;
    }
    const isNoRow = cells.length < kinds.length || isTyped(kinds[0]) || cells[0].text === "```";
    if (filled.length > 1 || cells[0].kind !== "text" || !isNoRow) break;
    if (kinds.length === 1 && !isComment(line)) break;
    lone++;
    if (isComment(line) || /: |^\(\d+ rows?\b.*\)$/.test(cells[0].text)) remarks = lone;
  }
  return remarks;
}
