// `npm run demo`: loads real points, counts them on a grid, and draws the grid.

import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { type Database, openDatabase, queryText } from "../local/index.ts";
import { colorBits } from "../local/terminal/output.ts";
import { ZIPCODES_CSV, zipcodeQueries } from "./zipcodes.ts";

const colors = colorBits();
const styled = (code: number, text: string) => (colors > 0 ? `\x1b[${code}m${text}\x1b[0m` : text);

async function run(database: Database, query: string, format?: string): Promise<string> {
  console.log(`${styled(2, "AFL%")} ${styled(36, query.replaceAll("\n", "\n     "))};`);
  return (await queryText(database, query, { format })).trimEnd();
}

async function demo(database: Database): Promise<void> {
  const queries = zipcodeQueries(relative(".", ZIPCODES_CSV));
  const heading = (text: string) => console.log(`\n${styled(1, text)}\n`);

  heading("Load the postal codes of the United States");
  await run(database, queries.create);
  await run(database, queries.load);

  heading("Count them on a one-degree grid");
  await run(database, queries.grid);
  console.log(await run(database, queries.totals));
  console.log(await run(database, queries.crowded));

  heading("Draw the grid");
  const format = `heatmap:log,width=${process.stdout.columns || 80},height=40,colors=${colors}`;
  console.log(`\n${await run(database, queries.view, format)}\n`);
}

const folder = await mkdtemp(join(tmpdir(), "hyperslab-demo-"));
const database = await openDatabase(folder);
try {
  await demo(database);
} finally {
  await database.close();
  await rm(folder, { recursive: true });
}
