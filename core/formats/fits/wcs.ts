// World coordinates. A linear axis has them as its coordinate values. Any other has its pixel numbers, which follow
// the cells through a query, and so tell an export whether the header's projection still holds.

import { LIMITS } from "../../model/limits.ts";
import type { Coordinates } from "../../model/metadata.ts";
import type { Dimension } from "../../model/schema.ts";
import { ticksFrom } from "../../model/ticks.ts";
import { isNumeric } from "../../model/types.ts";
import type { Card, Header } from "./cards.ts";
import { unitsOf } from "./properties.ts";

/** It captures the axes that a keyword is about, and the letter of an alternative system. */
const OF_AXES =
  /^(?:(?:CTYPE|CUNIT|CRVAL|CRPIX|CDELT|CROTA|CNAME|CRDER|CSYER)(\d+)|(?:PC|CD)(\d+)_(\d+)|P[VS](\d+)_\d+)([A-Z]?)$/;
const OF_PROJECTION = /^(L(ON|AT)POLE|[AB]P?_(ORDER|DMAX|\d+_\d+))$/;
const OF_OLD_PIXELS = /^(WCS(AXES|NAME)[A-Z]?|L(ON|AT)POLE[A-Z]|LTV\d+|LTM\d+_\d+)$/;
/** The three that AIPS put there are frames of rest, not algorithms. */
const WITH_ALGORITHM = /^(FELO|.{4}-(?!LSR|HEL|OBS)\w{3})/;
const LATITUDE = /^(DEC-|.LAT|..LT)-/;
const SKY_AXES = [
  ["RA", "DEC"],
  ["GLON", "GLAT"],
];

const plainName = (axis: number): string => "xyz"[axis - 1] ?? `axis${axis}`;
const hasMatrix = ({ values }: Header): boolean => [...values.keys()].some((key) => /^CD\d+_\d+$/.test(key));

function axesIn(keyword: string): number[] {
  const [, ...parts] = OF_AXES.exec(keyword) ?? [];
  return parts.pop() === "" ? parts.filter(Boolean).map(Number) : [];
}

/** The axes, counted from 1, whose world coordinates are not a multiple of their own pixels plus a constant. */
function bentAxes(header: Header): Set<number> {
  const keywords = [...header.values.keys()];
  const types = keywords.filter((keyword) => /^CTYPE\d+$/.test(keyword));
  const isFlat =
    header.number("LONPOLE", 0) === 0 &&
    !keywords.some((keyword) => /^PV\d+_\d+$/.test(keyword)) &&
    types.every((key) => !LATITUDE.test(header.text(key)) || header.number(`CRVAL${axesIn(key)}`, 0) === 0);
  const isBent = (type: string): boolean => WITH_ALGORITHM.test(type) && !(isFlat && type.endsWith("-CAR"));
  const turns = keywords.filter(
    (key) => /^(CROTA\d+|(PC|CD)(\d+)_(?!\3$)\d+)$/.test(key) && header.number(key, 0) !== 0,
  );
  return new Set([
    ...types.filter((keyword) => isBent(header.text(keyword))).flatMap(axesIn),
    ...turns.flatMap((keyword) => (keyword.startsWith("CROTA") ? [1, 2] : axesIn(keyword))),
  ]);
}

/** For each axis, from NAXIS1 on. */
export function axesOf(header: Header, lengths: readonly number[]) {
  const bent = bentAxes(header);
  const described = new Set([...header.values.keys()].filter((key) => !key.startsWith("CTYPE")).flatMap(axesIn));
  return lengths.map((length, index): Pick<Dimension, "name" | "coordinates"> & { isBent: boolean } => {
    const axis = index + 1;
    const along = (first: number, step: number, properties: Coordinates["properties"]): Coordinates | undefined =>
      length <= LIMITS.coordinates && step !== 0 && Number.isFinite(first + step * length)
        ? { type: "double", origin: 0n, ticks: [[first, step, length]], properties }
        : undefined;
    if (bent.has(axis))
      return { name: plainName(axis), coordinates: along(1, 1, { units: "pixel", axis }), isBent: true };
    const type = header.text(`CTYPE${axis}`).split("-")[0].toLowerCase();
    const name = /^(linear|pixels?|)$/.test(type) ? plainName(axis) : type;
    const step = hasMatrix(header)
      ? header.number(`CD${axis}_${axis}`, header.number(`CDELT${axis}`, 1))
      : header.number(`CDELT${axis}`, 1) * header.number(`PC${axis}_${axis}`, 1);
    const first = header.number(`CRVAL${axis}`, 0) + step * (1 - header.number(`CRPIX${axis}`, 0));
    const units = header.text(`CUNIT${axis}`);
    return {
      name,
      coordinates: described.has(axis) ? along(first, step, units ? { units } : {}) : undefined,
      isBent: false,
    };
  });
}

interface Line {
  readonly first: number;
  readonly step: number;
}

/** Nothing unless the values along the dimension are evenly spaced numbers. */
function lineOf({ low, labels, coordinates }: Dimension, length: number): Line | undefined {
  if (!coordinates) return labels || low === 0n ? undefined : { first: Number(low), step: 1 };
  if (!isNumeric(coordinates.type) || length > LIMITS.coordinates || length === 0) return undefined;
  const values = ticksFrom(coordinates.ticks, low - coordinates.origin, length).map((tick) =>
    Number(tick ?? Number.NaN),
  );
  const first = values[0];
  const last = values[length - 1];
  const step = length > 1 ? (last - first) / (length - 1) : 1;
  const slack = Math.max(Math.abs(first), Math.abs(last)) * (coordinates.type === "float" ? 2 ** -22 : 2 ** -40);
  return step !== 0 && values.every((value, at) => Math.abs(first + at * step - value) <= slack)
    ? { first, step }
    : undefined;
}

/** The cards of `old` that are not about world coordinates. */
export function withoutWcs(old: Header): Card[] {
  return [...old.values].filter(
    ([keyword]) => ![OF_AXES, OF_PROJECTION, OF_OLD_PIXELS].some((kind) => kind.test(keyword)),
  );
}

/** Both lists start at NAXIS1. `old` is the header that the cells came with. */
export function wcsCards(dimensions: readonly Dimension[], lengths: readonly number[], old: Header): Card[] {
  const lines = dimensions.map((dimension, index) => lineOf(dimension, lengths[index]));
  const isPixels = (axis: number): boolean => dimensions[axis - 1]?.coordinates?.properties.axis === axis;
  const bent = [...bentAxes(old)];
  const kept = bent.every(
    (axis) => isPixels(axis) && lines[axis - 1]?.step === 1 && Number.isFinite(old.number(`CRPIX${axis}`, 0)),
  )
    ? bent
    : [];
  const isKept = (keyword: string): boolean =>
    OF_PROJECTION.test(keyword)
      ? kept.length > 0
      : axesIn(keyword).length > 0 && axesIn(keyword).every((axis) => kept.includes(axis));
  const names = dimensions.map(({ name }) => name.toUpperCase());
  const sky = SKY_AXES.find((pair) =>
    pair.every((name) => lines[names.indexOf(name)] && dimensions[names.indexOf(name)].coordinates),
  );
  const own = dimensions.flatMap(({ name, coordinates }, index): Card[] => {
    const axis = index + 1;
    const line = lines[index];
    if (!line) return [[`CTYPE${axis}`, name === plainName(axis) ? undefined : names[index]]];
    if (kept.includes(axis)) return [[`CRPIX${axis}`, old.number(`CRPIX${axis}`, 0) + 1 - line.first]];
    // 0 for the longitude, 1 for the latitude, and -1 for any other axis.
    const role = sky?.indexOf(names[index]) ?? -1;
    // Plate carrée is linear only around a point on the equator, and only for 180 degrees to each side.
    const value = [line.first + (line.step * (lengths[index] - 1)) / 2, 0][role] ?? line.first;
    return [
      [`CTYPE${axis}`, role < 0 ? names[index] : `${names[index].padEnd(5, "-")}CAR`],
      [`CUNIT${axis}`, role < 0 ? unitsOf(coordinates?.properties) : "deg"],
      [`CRPIX${axis}`, 1 + (value - line.first) / line.step],
      [`CRVAL${axis}`, value],
      [kept.length > 0 && hasMatrix(old) ? `CD${axis}_${axis}` : `CDELT${axis}`, line.step],
    ];
  });
  return [...new Map([...[...old.values].filter(([keyword]) => isKept(keyword)), ...own])];
}
