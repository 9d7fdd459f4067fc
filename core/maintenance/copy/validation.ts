// The rules that the records of a copied array must keep. They arrive as JSON that anyone may have written.

import { Buffer } from "node:buffer";
import type { Head, Version } from "../../catalog/records.ts";
import { contains, MAX_COORDINATE, MIN_COORDINATE } from "../../model/box.ts";
import { CALENDARS } from "../../model/cf-calendars.ts";
import { fail } from "../../model/errors.ts";
import { isJsonObject } from "../../model/json.ts";
import { LIMITS } from "../../model/limits.ts";
import type { Coordinates } from "../../model/metadata.ts";
import {
  type Attribute,
  boundsOf,
  COMPRESSIONS,
  type Compression,
  DISTRIBUTIONS,
  type Dimension,
  type Schema,
} from "../../model/schema.ts";
import { isMissing, isNumeric, isType, MAX_MISSING_CODE, zeroOf } from "../../model/types.ts";
import { overlapping } from "../../plan/region.ts";
import type { Tile } from "../../storage/tile.ts";

export function refuse(problem: string): never {
  return fail("argument", `The copy was refused: ${problem}`);
}

/** Whatever goes wrong in taking a message apart is the message's fault. */
export function parsing<T>(parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof TypeError || error instanceof SyntaxError || error instanceof RangeError)) throw error;
    return refuse(`a message is malformed (${error.message})`);
  }
}

export function checkHead({ schema, temporary, distribution, etcomp, oldest, current }: Head): void {
  if (!isName(schema.name)) refuse(`an array's name has 1 to ${LIMITS.nameBytes} bytes`);
  checkSchema(schema);
  if (typeof temporary !== "boolean" || !DISTRIBUTIONS.includes(distribution) || !isCompression(etcomp)) {
    refuse("the array's options are not valid");
  }
  const latest = current?.number ?? 1;
  if (![oldest, latest].every(Number.isSafeInteger) || oldest < 1 || oldest > latest) {
    refuse("the array's version numbers are not valid");
  }
}

/** Tiles are verified against the latest schema, so an older one must read them alike. */
export function checkVersion({ number, timestamp, schema, parts }: Version, latest: Schema): void {
  checkSchema(schema);
  const isAlike = ({ type, nullable }: Attribute, index: number) =>
    latest.attributes[index]?.type === type && latest.attributes[index].nullable === nullable;
  if (!schema.attributes.every(isAlike) || schema.dimensions.length !== latest.dimensions.length) {
    refuse(`the schema of version ${number} does not go with the array's`);
  }
  if (!Number.isSafeInteger(timestamp)) refuse(`version ${number} has no time`);
  const bounds = boundsOf(schema.dimensions.map(withinLabels));
  if (!parts.every(({ box }) => contains(bounds, box))) refuse(`version ${number} has cells outside its dimensions`);
}

export function checkDisjoint(tiles: readonly Tile[]): void {
  if (tiles.some(({ box }) => overlapping(tiles, box).length > 1)) refuse("two tiles of a version overlap");
}

function checkSchema({ attributes, dimensions, metadata }: Schema): void {
  const names = [...attributes, ...dimensions].map(({ name }) => name);
  if (!names.every(isName) || new Set(names).size < names.length) refuse("a schema's names are not valid");
  for (const [what, { length }] of [
    ["attributes", attributes],
    ["dimensions", dimensions],
  ] as const) {
    if (length < 1 || length > LIMITS[what]) refuse(`a schema has ${length} ${what}`);
  }
  const invalid = attributes.find((one) => !isAttribute(one)) ?? dimensions.find((one) => !isDimension(one));
  if (invalid) refuse(`the definition of '${invalid.name}' is not valid`);
  const constants = metadata?.constants ?? [];
  const described = [...attributes, ...(metadata ? [metadata] : [])];
  const isDescribedWell =
    described.every(({ properties = {} }) => isJsonObject(properties)) &&
    constants.every(({ name }) => isName(name)) &&
    [...constants, ...dimensions.flatMap(({ coordinates }) => coordinates ?? [])].every(areCoordinates);
  if (!isDescribedWell) refuse("a schema's metadata is not valid");
}

function areCoordinates({ type, calendar, ticks, properties }: Coordinates): boolean {
  const isRun = (run: readonly number[]) => run.length === 3 && run.every(Number.isFinite) && Number.isInteger(run[2]);
  const isEntry = (entry: unknown): boolean =>
    type === "string" ? typeof entry === "string" : Array.isArray(entry) ? isRun(entry) : Number.isFinite(entry);
  return (
    (isNumeric(type) || type === "datetime" || type === "string") &&
    (calendar === undefined || CALENDARS.includes(calendar)) &&
    ticks.every((entry) => entry === null || isEntry(entry)) &&
    isJsonObject(properties)
  );
}

function isAttribute({ type, nullable, compression, default: value }: Attribute): boolean {
  if (!isType(type) || typeof nullable !== "boolean" || !isCompression(compression)) return false;
  if (value === undefined || !isMissing(value)) return value === undefined || typeof value === typeof zeroOf(type);
  return nullable && Number.isInteger(value.missing) && value.missing >= 0 && value.missing <= MAX_MISSING_CODE;
}

function isDimension({ low, high, chunk = MAX_COORDINATE, overlap, labels = [] }: Dimension): boolean {
  const hasLabels =
    Array.isArray(labels) && labels.length <= LIMITS.labels && labels.every((one) => typeof one === "string");
  return hasLabels && MIN_COORDINATE <= low && low <= high && high <= MAX_COORDINATE && chunk > 0n && overlap >= 0n;
}

function withinLabels(dimension: Dimension): Dimension {
  const { low, labels } = dimension;
  return labels ? { ...dimension, high: low + BigInt(labels.length) - 1n } : dimension;
}

function isName(name: unknown): boolean {
  return typeof name === "string" && name !== "" && Buffer.byteLength(name) <= LIMITS.nameBytes;
}

function isCompression(compression: Compression | undefined): boolean {
  return compression === undefined || COMPRESSIONS.includes(compression);
}
