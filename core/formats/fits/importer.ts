import { fail } from "../../model/errors.ts";
import type { Importer } from "../importing/importer.ts";
import { chooseHdus, isFirstChoice, notesOnOthers } from "./choice.ts";
import { type Hdu, hdusIn, isGzipped } from "./hdus.ts";
import { describeImages, type ImageSource, readImages } from "./image.ts";
import { metadataOf } from "./properties.ts";
import { describeTable, readTable, type TableSource } from "./table.ts";

export const FITS: Importer<ImageSource | TableSource> = {
  async holdsTable(request, files) {
    const hdus: Hdu[] = [];
    for await (const hdu of hdusIn(await files.open(request.path))) {
      if (isFirstChoice(hdu, request) && (hdu.kind === "table" || hdu.kind === "image")) return hdu.kind === "table";
      hdus.push(hdu);
    }
    return chooseHdus(hdus, request)[0].kind === "table";
  },

  async describe(request, files) {
    const { path, options } = request;
    const file = await files.open(path);
    const hdus: Hdu[] = [];
    for await (const hdu of hdusIn(file)) hdus.push(hdu);
    const chosen = chooseHdus(hdus, request);
    const [{ kind, header }] = chosen;
    if (options.isTable === (kind === "image"))
      fail(
        "schema",
        `Of the files, '${path}' holds ${kind === "image" ? "an image" : "a table"} and the first does not`,
      );
    const { schema, parts, notes } =
      kind === "table" ? await describeTable(chosen[0], request, files) : describeImages(chosen, request);
    // A first header without data speaks of the whole file.
    const cards = metadataOf(hdus[0].kind === "empty" ? [hdus[0].header, header] : [header], options.decode !== false);
    return {
      schema: { ...schema, metadata: cards.metadata },
      parts,
      notes: [...notes, ...cards.notes, ...notesOnOthers(hdus, chosen)],
      isGzipped: await isGzipped(file),
    };
  },

  read: (source, ...rest) => ("images" in source ? readImages(source, ...rest) : readTable(source, ...rest)),
};
