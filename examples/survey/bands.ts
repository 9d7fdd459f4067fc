// `npx tsx examples/survey/bands.ts`: counts the stars for each combination of bands, by map and reduce, and in AQL.

import { scriptNamed, withStars } from "./stars.ts";

/** The columns beside an aggregate group it, with no GROUP BY. */
const IN_AQL =
  "SELECT bv IS NOT NULL AS c, bayer IS NOT NULL AS b, flamsteed IS NOT NULL AS f, variable IS NOT NULL AS v, gliese IS NOT NULL AS g, count(*) FROM Stars";

await withStars(async (database) => {
  const lines: string[] = [];
  for await (const { bands, stars } of database.mapReduce(await scriptNamed("bands.script.js"))) {
    lines.push(`${bands} ${String(stars).padStart(6)}`);
  }
  console.log("C has a B-V colour; B a Bayer letter; F a Flamsteed number; V a variable's name; G a Gliese number\n");
  console.log(lines.sort().join("\n"));
  console.log(`\n${IN_AQL}\n`);
  process.stdout.write(await database.text(IN_AQL, { language: "aql", format: "csv:l" }));
});
