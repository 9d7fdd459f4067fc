// `npx tsx examples/survey/coverage.ts [FOLDER]`: maps the stars on the sky, and writes coverage.png and coverage.fits.

import { join } from "node:path";
import { afl } from "../../local/index.ts";
import { scriptNamed, withStars } from "./stars.ts";

/** In degrees. It must divide the side of a patch. */
const PIXEL_SIZE = 2;

const [picture, image] = ["coverage.png", "coverage.fits"].map((name) => join(process.argv[2] ?? ".", name));

await withStars(async (database, folder) => {
  await database.mapReduceInto("Pixels", await scriptNamed("coverage.script.js"), { params: { size: PIXEL_SIZE } });
  // An import makes coordinate values of the two columns, and those become the image's world coordinates.
  const table = join(folder, "pixels.parquet");
  await database.run(afl`save(Pixels, ${table}, format: 'parquet')`);
  await database.import(table, "Coverage", { dims: "dec, ra" });
  await database.run(afl`save(Coverage, ${image}, format: 'fits')`);
  await database.run(afl`save(xgrid(Coverage, 5, 5), ${picture}, format: 'png:max=30')`);
  process.stdout.write(await database.text("scan(Coverage)", { format: "heatmap:max=30" }));
  console.log(`\nWrote ${picture} and ${image}`);
});
