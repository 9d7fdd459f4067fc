// A header's cards as an array's properties, and back.

import { type Json, printJson } from "../../model/json.ts";
import { LIMITS } from "../../model/limits.ts";
import type { ArrayMetadata, Properties } from "../../model/metadata.ts";
import { type CardValue, Header, LONGEST_KEYWORD } from "./cards.ts";

/** What these say is in the schema, or is true only of the file's bytes. */
const LAYOUT =
  /^(SIMPLE|XTENSION|BITPIX|NAXIS\d*|EXTEND|[PG]COUNT|BUNIT|TFIELDS|THEAP|T(TYPE|FORM|UNIT|DIM)\d+|CHECKSUM|DATASUM)$/;
const SCALING = /^(BSCALE|BZERO|BLANK|T(SCAL|ZERO|NULL)\d+)$/;
/** A query may have made these untrue, and the last few would break a header. */
const STALE =
  /^(EXT(NAME|VER)|DATAM(IN|AX)|T(DISP|BCOL|COMM|UCD|[LD]M(IN|AX)|C[A-Z]{3})\d+|Z(IMAGE|TABLE)|GROUPS|END|CONTINUE|HIERARCH)$/;

export function metadataOf(
  headers: readonly Header[],
  isDecoded: boolean,
): { metadata: ArrayMetadata; notes: string[] } {
  const cards = headers
    .flatMap(({ values }) => [...values])
    .filter(([keyword]) => !LAYOUT.test(keyword) && !(isDecoded && SCALING.test(keyword)));
  const long = cards.filter(([, value]) => printJson(value).length > LIMITS.propertyLength);
  return {
    metadata: { properties: Object.fromEntries(cards.filter((card) => !long.includes(card))), constants: [] },
    notes: long.map(([keyword]) => `The ${keyword} of the header is too long, and was left out`),
  };
}

/** Those of the properties that a new header can carry. */
export function headerOf(properties: Properties = {}): Header {
  const cards = Object.entries(properties).flatMap(([name, json = null]) => {
    const upper = name.toUpperCase();
    const isFit = /^[\w.-]+( [\w.-]+)*$/.test(name) && name.length <= LONGEST_KEYWORD && json !== null;
    if (!isFit || [LAYOUT, SCALING, STALE].some((kind) => kind.test(upper))) return [];
    return [[name.length <= 8 ? upper : name, cardValueOf(json)] as const];
  });
  return new Header(cards);
}

function cardValueOf(json: Json): CardValue {
  return typeof json === "object" || (typeof json === "number" && !Number.isFinite(json)) ? printJson(json) : json;
}

export function unitsOf(properties: Properties | undefined): string | undefined {
  return typeof properties?.units === "string" ? properties.units.replace(/^degrees?(_\w+)?$/, "deg") : undefined;
}
