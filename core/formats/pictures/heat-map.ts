// A picture in text, with its axes and a colour bar. A character is twice as tall as it is wide, so it shows two pixels.

import stringWidth from "string-width";
import { formatDatetime } from "../../model/calendar.ts";
import { scalarAt } from "../../model/column.ts";
import type { Properties } from "../../model/metadata.ts";
import { printable } from "../../model/printable.ts";
import type { Attribute, Dimension } from "../../model/schema.ts";
import { isMissing } from "../../model/types.ts";
import { formatNumber } from "../../model/value-text.ts";
import { valuesOnAxis } from "../tables/axis-values.ts";
import { colourOf, LEVELS, type Scale, valueAt } from "./colours.ts";
import { type Frame, pixelsOf, type Side } from "./frame.ts";
import { clipped, padded } from "./screen-text.ts";

export interface HeatMap {
  readonly attribute: Attribute;
  readonly dimensions: readonly Dimension[];
  readonly frame: Frame;
  readonly scale: Scale;
  /** The characters that the picture itself takes. */
  readonly size: Size;
  /** Of the whole text. */
  readonly columns: number;
  readonly colors: number;
  readonly precision: number;
}

export interface Size {
  readonly columns: number;
  readonly lines: number;
}

const SHADES = "·:░▒▓█";
const LABEL_COLUMNS = 10;
/** For the labels at the left, and for the title, the axis, the colour bar and their labels. */
const MARGINS: Size = { columns: LABEL_COLUMNS + 3, lines: 6 };
const LEAST: Size = { columns: 8, lines: 2 };
const LINES_PER_TICK = 3;
const MOST_COLUMNS_PER_CELL = 8;
const LONGEST_BAR = 60;
const SCALE_DIGITS = 4;
/** A strip is widened until it takes this share of the room. */
const LEAST_SHARE = 1 / 3;

/** The frame and the size that make the most of `room`, with cells as square as they can be. */
export function fitted({ across, down }: Frame, room: Size): Pick<HeatMap, "frame" | "size"> {
  const width = Math.max(LEAST.columns, room.columns - MARGINS.columns);
  const height = 2 * Math.max(LEAST.lines, room.lines - MARGINS.lines);
  const zoom = Math.min(width / across.length, height / down.length, MOST_COLUMNS_PER_CELL);
  const fit = (side: Side, most: number) => {
    const wish = Math.max(1, side.length * zoom, Math.min(side.length * MOST_COLUMNS_PER_CELL, most * LEAST_SHARE));
    const pixels = Math.min(most, Math.round(wish));
    return { side: { ...side, step: Math.ceil(side.length / pixels) }, pixels };
  };
  const [x, y] = [fit(across, width), fit(down, height)];
  return { frame: { across: x.side, down: y.side }, size: { columns: x.pixels, lines: Math.ceil(y.pixels / 2) } };
}

export function drawHeatMap(levels: Uint8Array, map: HeatMap): string {
  const { attribute, dimensions, frame, size, colors } = map;
  const [width, height] = [pixelsOf(frame.across), pixelsOf(frame.down)];
  const levelAt = (column: number, row: number): number =>
    levels[pixelAt(row, 2 * size.lines, height) * width + pixelAt(column, size.columns, width)];
  const left = labelsAlong(frame.down, size.lines, height <= size.lines ? 1 : LINES_PER_TICK, map).map(
    (label) => label && clipped(label, LABEL_COLUMNS),
  );
  const margin = Math.max(...left.map((label = "") => stringWidth(label))) + 1;
  const picture = left.map((label, line) => {
    const pairs = Array.from({ length: size.columns }, (_, column) => [
      levelAt(column, 2 * line),
      levelAt(column, 2 * line + 1),
    ]);
    return `${padded(`${label ?? ""} `, margin, "left")}${label === undefined ? "│" : "┤"}${paint(pairs, colors)}`;
  });
  const room = map.columns - margin - 1;
  const below = spaced(labelsAlong(frame.across, size.columns, 1, map), room);
  const [down, across] = [frame.down, frame.across].map(({ axis }) =>
    titleOf(dimensions[axis].name, dimensions[axis].coordinates?.properties),
  );
  const indent = " ".repeat(margin);
  return [
    clipped(`${titleOf(attribute.name, attribute.properties)} by ${down} and ${across}`, map.columns),
    ...picture,
    `${indent}└${below.marks}`,
    `${indent} ${below.text}`,
    "",
    ...colourBar(map, Math.max(LEAST.columns, Math.min(LONGEST_BAR, room))).map((line) => `${indent} ${line}`),
  ]
    .map((line) => `${line.trimEnd()}\n`)
    .join("");
}

const pixelAt = (place: number, places: number, pixels: number): number =>
  Math.floor(((place + 0.5) * pixels) / places);

function titleOf(name: string, { units }: Properties = {}): string {
  return printable(typeof units === "string" && units !== "" ? `${name} (${units})` : name);
}

/** What each of `places` shows, where that differs from the place before, and no closer together than `gap`. */
function labelsAlong(
  side: Side,
  places: number,
  gap: number,
  { dimensions, frame, precision }: HeatMap,
): (string | undefined)[] {
  const pixels = pixelsOf(side);
  // A line is labelled by the upper of its two pixels.
  const each = side === frame.down ? 2 : 1;
  const shown = Array.from({ length: places }, (_, place) => pixelAt(each * place, each * places, pixels));
  const positions = BigInt64Array.from(shown, (pixel) => {
    return (
      side.low + BigInt(side.isReversed ? Math.min(side.length, (pixels - pixel) * side.step) - 1 : pixel * side.step)
    );
  });
  const values = valuesOnAxis(dimensions[side.axis], positions);
  let next = 0;
  return shown.map((pixel, place) => {
    const value = scalarAt(values, place);
    if (place < next || pixel === shown[place - 1] || isMissing(value)) return undefined;
    next = place + gap;
    if (typeof value === "number") return formatNumber(value, precision);
    const text = values.type === "datetime" ? formatDatetime(BigInt(value)) : String(value);
    return printable(text).replace(/ 00:00:00$/, "");
  });
}

/** As many of the labels as fit side by side, each starting at its mark. */
function spaced(labels: readonly (string | undefined)[], room: number): { marks: string; text: string } {
  const all = labels.map((label) => label && clipped(label, 2 * LABEL_COLUMNS));
  const gap = Math.max(...all.map((label = "") => stringWidth(label))) + 3;
  let marks = "";
  let text = "";
  let next = 0;
  for (const [place, label] of all.entries()) {
    const isShown = label !== undefined && place >= next && place + stringWidth(label) <= room;
    if (isShown) {
      text = padded(text, place, "right") + label;
      next = place + gap;
    }
    marks += isShown ? "┬" : "─";
  }
  return { marks, text };
}

function colourBar({ scale, colors }: HeatMap, length: number): string[] {
  const bar = Array.from({ length }, (_, at) => 1 + Math.round(((LEVELS - 1) * at) / (length - 1)));
  const values = [0, 0.5, 1].map((share) => valueAt(share, scale));
  const inDigits = (digits: number): string[] => values.map((value) => formatNumber(value, digits));
  let digits = SCALE_DIGITS;
  while (digits < 17 && scale.min < scale.max && new Set(inDigits(digits)).size < values.length) digits++;
  const [low, middle, high] = inDigits(digits);
  const start = (length - middle.length) >> 1;
  const isRoomy = low.length < start && start + middle.length + high.length < length;
  const numbers = isRoomy ? low.padEnd(start) + middle : low;
  return [
    paint(
      bar.map((level) => [level, level]),
      colors,
    ),
    `${numbers.padEnd(length - high.length - 1)} ${high}`,
  ];
}

/** Each pair is the upper pixel of a character and the lower. */
function paint(pairs: readonly number[][], colors: number): string {
  if (colors === 0) return pairs.map(shadeOf).join("");
  const characters = pairs.map(([upper, lower]) => {
    if (upper === 0) return lower === 0 ? "\x1b[0m " : `\x1b[0;38;${codeOf(lower, colors)}m▄`;
    return `\x1b[0;38;${codeOf(upper, colors)}${lower === 0 ? "" : `;48;${codeOf(lower, colors)}`}m▀`;
  });
  return `${characters.map((own, at) => (own === characters[at - 1] ? own.at(-1) : own)).join("")}\x1b[0m`;
}

function shadeOf([upper, lower]: readonly number[]): string {
  const level = upper && lower ? (upper + lower) / 2 : upper || lower;
  return level === 0 ? " " : SHADES[Math.floor(((level - 1) * SHADES.length) / LEVELS)];
}

/** Of 256 colours, 216 are a cube whose steps are 0, 95, 135, 175, 215 and 255. */
function codeOf(level: number, colors: number): string {
  if (colors === 24) return `2;${colourOf(level).join(";")}`;
  const [red, green, blue] = colourOf(level).map((part) => (part < 48 ? 0 : Math.max(1, Math.round((part - 55) / 40))));
  return `5;${16 + 36 * red + 6 * green + blue}`;
}
