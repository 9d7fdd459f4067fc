// Telling the user what was made of the values.

import { listed } from "../../importing/listing.ts";
import { type Example, type Findings, placeOf, type Reading } from "../values/findings.ts";
import { Fit, Seen, TIMES, WITH_COMMA, WITH_POINT } from "../values/fits.ts";

export interface ReadColumn extends Findings {
  readonly reading: Reading;
  /** The first marker that was taken for a null. */
  readonly marker?: Example;
}

const MOST_SPOILERS = 12;

export function notesOn(columns: readonly ReadColumn[]): string[] {
  const about = (test: (column: ReadColumn) => unknown, sentence: (names: string) => string): string[] => {
    const names = columns.filter(test).map(({ name }) => name);
    return names.length > 0 ? [sentence(listed(names))] : [];
  };
  const has = (fit: number, seen: number) => (column: ReadColumn) => column.reading.fit & fit && column.seen & seen;
  const hasThousands = (column: ReadColumn) =>
    has(WITH_POINT, Seen.comma | Seen.space)(column) || has(WITH_COMMA, Seen.point | Seen.space)(column);
  const markers = listed([...new Set(columns.flatMap(({ marker }) => marker?.text ?? []))]);
  const spoilt = columns.flatMap(({ name, spoiler, reading, forced }) =>
    spoiler && !forced && reading.type === "string"
      ? [`${name} is text because of ${spoiler.text} at ${placeOf(spoiler)}`]
      : [],
  );
  const isMixed = ({ reading, fits, seen, spoiler, forced }: ReadColumn) =>
    reading.type === "string" && !spoiler && !forced && seen & Seen.value && fits & (WITH_COMMA | TIMES);
  return [
    ...about(has(WITH_COMMA, Seen.comma), (names) => `Read decimal commas in ${names}`),
    ...about(hasThousands, (names) => `Read separators between thousands in ${names}`),
    ...about(has(Fit.dayFirst, Seen.order), (names) => `Read the day before the month in ${names}`),
    ...about(has(Fit.monthFirst, Seen.order), (names) => `Read the month before the day in ${names}`),
    ...about(has(TIMES, Seen.shortYear), (names) => `Took years of two digits for 1969 to 2068 in ${names}`),
    ...about(
      ({ marker }) => marker,
      (names) => `Took ${markers} for null in ${names}; the option nulls overrides this`,
    ),
    ...spoilt.slice(0, MOST_SPOILERS).map((note) => `${note}; see the option types and the option nulls`),
    ...about(
      isMixed,
      (names) =>
        `Kept ${names} as text, for want of one decimal mark or time zone; see the option decimal and the option types`,
    ),
  ];
}
