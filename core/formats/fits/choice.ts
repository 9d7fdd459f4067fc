// Which of a file's HDUs make the array.

import { fail } from "../../model/errors.ts";
import type { ImportRequest } from "../importing/importer.ts";
import { listedAtLength } from "../importing/listing.ts";
import { listIn } from "../tables/options.ts";
import type { Hdu } from "./hdus.ts";

const wishesIn = ({ options: { hdu } }: ImportRequest): string[] | undefined => listIn(hdu?.toString());

function isCalled({ number, name }: Hdu, wish: string): boolean {
  if (/^\d+$/.test(wish)) return Number(wish) === number;
  return [name.toUpperCase(), ...(number === 0 ? ["PRIMARY"] : [])].includes(wish.toUpperCase());
}

/** The first HDU that passes is the first that is chosen, so the rest of the file need not be read to find it. */
export function isFirstChoice(hdu: Hdu, request: ImportRequest): boolean {
  const wish = wishesIn(request)?.[0];
  return wish === undefined ? hdu.kind !== "empty" : isCalled(hdu, wish);
}

/** One table, or images of one shape. */
export function chooseHdus(hdus: readonly Hdu[], request: ImportRequest): Hdu[] {
  const { path } = request;
  const all = `It has ${listedAtLength(hdus.map(titleOf))}`;
  const named = wishesIn(request)?.map((wish) => {
    const [hdu, other] = hdus.filter((each) => isCalled(each, wish));
    if (other) fail("argument", `'${path}' has several HDUs named '${wish}'; choose by number. ${all}`);
    return hdu ?? fail("argument", `'${path}' has no HDU '${wish}'. ${all}`);
  });
  if (named?.length === 0) fail("argument", "Expected a number or a name for the option hdu");
  const first = hdus.find((hdu) => isFirstChoice(hdu, request)) ?? fail("file", `'${path}' has headers, but no data`);
  const chosen = [...new Set(named ?? [first])];
  const cure = hdus.some((hdu) => !chosen.includes(hdu) && hdu.kind !== "empty") ? `. Set the option hdu. ${all}` : "";
  for (const { kind, number } of chosen) {
    const unfit = kind === "empty" ? "empty" : typeof kind === "object" && kind.unfit;
    if (unfit) fail("file", `Cannot import HDU ${number} of '${path}': it is ${unfit}${cure}`);
  }
  const isAlike = ({ kind, lengths }: Hdu): boolean => kind === "image" && `${lengths}` === `${first.lengths}`;
  if (chosen.length === 1 || chosen.every(isAlike)) return chosen;
  return fail(
    "argument",
    `Only images of one shape can be imported together, not ${listedAtLength(chosen.map(titleOf))}`,
  );
}

export function notesOnOthers(hdus: readonly Hdu[], chosen: readonly Hdu[]): string[] {
  const others = hdus.filter((hdu) => hdu.kind !== "empty" && !chosen.includes(hdu));
  return others.length > 0 ? [`Left out the HDUs ${listedAtLength(others.map(titleOf))}; the option hdu chooses`] : [];
}

function titleOf({ number, name, kind, lengths }: Hdu): string {
  const contents = { empty: "empty", image: `image, ${lengths.join(" x ")}`, table: `table, ${lengths[1]} rows` };
  return `${number}${name && ` '${name}'`} [${typeof kind === "string" ? contents[kind] : kind.unfit}]`;
}
