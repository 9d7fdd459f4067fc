// Telling the encoding of text that is not UTF-8. It is a guess, so it is either announced or left to the user.
// TextDecoder decodes, and chardet ranks the encodings. The rules here say when a ranking can be trusted, since a table
// may have only a few letters that are not ASCII.

import { Buffer, isAscii, isUtf8 } from "node:buffer";
import { analyse } from "chardet";
import { fail } from "../../../model/errors.ts";
import { asBuffer } from "../../ascii.ts";
import { placeOf } from "../values/findings.ts";

const SAMPLE_BYTES = 64 * 1024;
const SHOWN_CHARACTERS = 30;
const LATIN = ["windows-1252", "windows-1250", "windows-1254", "windows-1257"];
const OTHERS = ["windows-1251", "windows-1253", "shift_jis", "gb18030", "euc-kr", "big5"];
/** What no language in the Latin script has. */
const ODDITIES = [
  // A sign inside a word.
  /\p{L}[^\p{L}\0-\x7f’‘´·–—…\u00a0\u00ad°²³«»“”„®™€]|[£¥³¼½¾¦¬¯]\p{Ll}|\p{L}³\p{L}/u,
  // A long run of accents.
  /[^\0-\x7f]{5}/u,
  // A capital inside a word.
  /\p{Ll}(?![A-Z])\p{Lu}/u,
  /[ƒ\x80-\x9f]/u,
];
const ODD = new RegExp(ODDITIES.map(({ source }) => source).join("|"), "gu");

/** As a stream: otherwise Node 20.18.3 and some later versions decode windows-1252 as Latin-1. */
function decode(bytes: Uint8Array, encoding: string): string {
  const decoder = new TextDecoder(encoding);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

interface Survey {
  /** Stretches around the bytes that are not ASCII. */
  readonly sample: Buffer;
  /** The first that is not UTF-8. */
  readonly first?: { readonly line: number; readonly bytes: Buffer };
  readonly isMostlyUtf8: boolean;
}

/** `chunks` end at line ends. */
async function survey(chunks: AsyncIterable<Uint8Array>): Promise<Survey> {
  const stretches: string[] = [];
  let line = 1;
  let size = 0;
  let valid = 0;
  let invalid = 0;
  let first: Survey["first"];
  const linesIn = (text: string): number => text.match(/\r\n?|\n/g)?.length ?? 0;
  for await (const chunk of chunks) {
    const text = asBuffer(chunk).toString("latin1");
    const isDull = isAscii(chunk) || (size >= SAMPLE_BYTES && isUtf8(chunk));
    for (const match of isDull ? [] : text.matchAll(/[ A-Za-z]{0,16}(?:[\x80-\xff]+[ @-~]{0,16})+/g)) {
      const bytes = Buffer.from(match[0], "latin1");
      if (isUtf8(bytes)) valid++;
      else {
        invalid++;
        first ??= { line: line + linesIn(text.slice(0, match.index)), bytes };
      }
      if (size < SAMPLE_BYTES) {
        stretches.push(match[0]);
        size += match[0].length;
      }
    }
    if (first && size >= SAMPLE_BYTES) break;
    line += linesIn(text);
  }
  return { sample: Buffer.from(stretches.join(" "), "latin1"), first, isMostlyUtf8: 2 * valid >= invalid };
}

/** The encoding, and how it reads the first text that is not UTF-8. */
export async function guessCodePage(
  path: string,
  chunks: AsyncIterable<Uint8Array>,
): Promise<{ encoding: string; example: string }> {
  const { sample, first, isMostlyUtf8 } = await survey(chunks);
  if (!first) return { encoding: "utf-8", example: "" };
  const shown = (encoding: string): string => `'${decode(first.bytes, encoding).trim().slice(0, SHOWN_CHARACTERS)}'`;
  const place = placeOf({ path, line: first.line });
  if (isMostlyUtf8) fail("file", `${place}: ${shown("utf-8")} is not valid UTF-8, though other text in the file is`);
  const encoding = likeliest(sample);
  if (encoding) return { encoding, example: shown(encoding) };
  const readings = [...LATIN.slice(0, 2), ...OTHERS]
    .filter((name) => !/[\ufffd\x80-\x9f]/.test(decode(sample, name)))
    .map((name) => `${shown(name)} in ${name}`);
  const choice = readings.length > 0 ? `: it would be ${readings.join(", ")}` : "";
  return fail(
    "file",
    `${place}: The text is not UTF-8, and its code page is unclear${choice}. Set the option encoding`,
  );
}

function likeliest(sample: Buffer): string | undefined {
  const matches = analyse(sample).flatMap(({ name, confidence }) => {
    const encoding = WINDOWS_PAGES.get(name) ?? name.toLowerCase();
    return /^(windows|shift|gb|euc|big|koi)/.test(encoding) ? [{ encoding, confidence }] : [];
  });
  const confidenceIn = (encoding: string): number => matches.find((own) => own.encoding === encoding)?.confidence ?? 0;
  const foreignBytes = sample.reduce((count, byte) => count + (byte >> 7), 0);
  const [latin] = LATIN.map((encoding) => ({ encoding, odd: decode(sample, encoding).match(ODD)?.length ?? 0 }))
    .filter(({ odd }) => 20 * odd <= foreignBytes)
    .map((page) => ({ ...page, odds: (5 + confidenceIn(page.encoding)) * (page.encoding === LATIN[0] ? 2 : 1) }))
    .sort((a, b) => a.odd - b.odd || b.odds - a.odds);
  const best = matches.at(0);
  const rival = matches.find(({ encoding }) => encoding !== matches[0].encoding);
  if (best && best.confidence === 100 && !LATIN.includes(best.encoding) && foreignBytes >= 20) return best.encoding;
  if (latin && /[A-Za-z]|^[^\p{L}]*$/u.test(decode(sample, latin.encoding))) return latin.encoding;
  const isClear = best && foreignBytes >= 40 && best.confidence >= Math.max(20, 1.5 * (rival?.confidence ?? 0));
  return isClear && !LATIN.includes(best.encoding) ? best.encoding : undefined;
}

/** Each reads the letters of the ISO page as that does, and is far more common. */
const WINDOWS_PAGES = new Map([
  ["ISO-8859-1", "windows-1252"],
  ["ISO-8859-2", "windows-1250"],
  ["ISO-8859-7", "windows-1253"],
  ["ISO-8859-8", "windows-1255"],
  ["ISO-8859-9", "windows-1254"],
]);
