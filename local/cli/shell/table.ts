// A result as columns that line up. It is read from the format `tsv+:l`, so a folder and a server look alike.

import stringWidth from "string-width";
import { asBuffer, LINE_FEED } from "../../../core/formats/ascii.ts";
import { clipped, padded } from "../../../core/formats/pictures/screen-text.ts";
import { printable, printableLines } from "../../../core/model/printable.ts";

export const TABLE_FORMAT = "tsv+:l";

export type Style = (style: "bold" | "dim", text: string) => string;

interface Column {
  /** The header comes first. */
  readonly cells: readonly { readonly text: string; readonly isNull: boolean }[];
  readonly isNumeric: boolean;
  width: number;
}

const NULL = /^(\\N|\?\d+)$/;
const NUMBER = /^-?(\d[\d.]*(e[+-]\d+)?|inf|nan)$/;
const ESCAPED = new Map(Object.entries({ t: "\t", n: "\n", r: "\r" }));
const GAP = "  ";
const MORE = "…";
/** Text is cut down to this, but no further, before columns are left out. */
const LEAST_TEXT_COLUMNS = 30;

const unescaped = (field: string): string => field.replace(/\\(.)/gs, (_, letter) => ESCAPED.get(letter) ?? letter);

/** `lines` has the header and some rows. Gives the text, and how many columns had no room. */
export function drawTable(lines: readonly string[], room: number, style: Style): { text: string; hidden: number } {
  const rows = lines.map((line) => line.split("\t"));
  // One text of several lines, as from help, is there to be read.
  const prose = rows.length === 2 && rows[1].length <= 2 ? unescaped(rows[1][rows[1].length - 1]) : "";
  if (prose.includes("\n")) return { text: `${wrapped(printableLines(prose.trimEnd()), room)}\n`, hidden: 0 };
  const all = rows[0].map((_, index) =>
    columnOf(
      rows.map((row) => row[index] ?? ""),
      room,
    ),
  );
  const columns = fitting(all, room);
  const hidden = all.length - columns.length;
  const lineOf = (cell: (column: Column, isLast: boolean) => string): string =>
    `${[...columns.map((column) => cell(column, hidden === 0 && column === columns.at(-1))), ...(hidden > 0 ? [MORE] : [])].join(GAP)}\n`;
  const [header, ...body] = rows.map((_, row) =>
    lineOf(({ cells, width, isNumeric }, isLast) => {
      const { text, isNull } = cells[row];
      const fitted = padded(clipped(text, width), isLast && !isNumeric ? 0 : width, isNumeric ? "left" : "right");
      return row === 0 ? style("bold", fitted) : isNull ? style("dim", fitted) : fitted;
    }),
  );
  return { text: [header, lineOf(({ width }) => style("dim", "─".repeat(width))), ...body].join(""), hidden };
}

/** At spaces. */
function wrapped(text: string, room: number): string {
  return text.replace(new RegExp(`(?=.{${room + 1}})(.{1,${room}}) |.+`, "g"), (line, start) =>
    start ? `${start}\n` : line,
  );
}

function columnOf(fields: readonly string[], room: number): Column {
  const cells = fields.map((field, row) => {
    if (row > 0 && NULL.test(field)) return { text: field.replace("\\N", "null"), isNull: true };
    // Measuring is slow, and no more than this could show.
    const text = printable(unescaped(field.slice(0, 64 * room)));
    return { text: /^(null|\?\d+)$/.test(text) ? `'${text}'` : text, isNull: false };
  });
  const isNumeric = cells.slice(1).every(({ text, isNull }) => isNull || NUMBER.test(text));
  return { cells, isNumeric, width: cells.reduce((most, { text }) => Math.max(most, stringWidth(text)), 1) };
}

/** The first columns that fit. Text gives way, the widest first, and a number is never cut. */
function fitting(all: readonly Column[], room: number): Column[] {
  const narrowest = ({ isNumeric, width }: Column): number => (isNumeric ? width : Math.min(width, LEAST_TEXT_COLUMNS));
  const spare = (some: readonly Column[], widthOf: (column: Column) => number): number =>
    some.reduce(
      (left, column) => left - widthOf(column) - GAP.length,
      room + (some.length < all.length ? -MORE.length : GAP.length),
    );
  const columns = all.slice(0, room);
  while (columns.length > 1 && spare(columns, narrowest) < 0) columns.pop();
  for (const column of columns) if (!column.isNumeric) column.width = Math.min(column.width, room);
  for (let excess = -spare(columns, ({ width }) => width); excess > 0; excess--) {
    const [widest] = columns.filter((column) => column.width > narrowest(column)).sort((a, b) => b.width - a.width);
    if (widest) widest.width--;
  }
  return columns;
}

/** Calls `show` with the header and up to `most` rows as soon as it has them, and counts the rest. Nothing if there is no result. */
export async function readRows(
  chunks: AsyncIterable<Uint8Array>,
  most: number,
  show: (lines: string[]) => Promise<void>,
): Promise<number | undefined> {
  let start: Uint8Array[] | undefined = [];
  let lines = 0;
  const showStart = async (): Promise<void> => {
    const text = start && Buffer.concat(start).toString();
    start = undefined;
    if (text) await show(text.split("\n", Math.min(lines, most + 1)));
  };
  for await (const chunk of chunks) {
    const bytes = asBuffer(chunk);
    start?.push(bytes);
    for (let at = bytes.indexOf(LINE_FEED); at >= 0; at = bytes.indexOf(LINE_FEED, at + 1)) lines++;
    if (lines > most) await showStart();
  }
  await showStart();
  return lines === 0 ? undefined : lines - 1;
}
