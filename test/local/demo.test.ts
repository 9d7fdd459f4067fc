import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, it, onTestFinished } from "vitest";
import { ZIPCODES_CSV, zipcodeQueries } from "../../examples/zipcodes.ts";
import { openDatabase, queryText } from "../../local/index.ts";
import { temporaryFolders } from "./temporary-folder.ts";

const newFolder = temporaryFolders();

it("counts the postal codes as a plain loop does", async () => {
  const counts = new Map<string, number>();
  for (const line of readFileSync(ZIPCODES_CSV, "utf8").trim().split("\n").slice(1)) {
    const [, latitude, longitude] = line.split(",").map(Number);
    const cell = `${Math.floor(latitude)},${Math.floor(longitude)}`;
    counts.set(cell, (counts.get(cell) ?? 0) + 1);
  }
  const database = await openDatabase(newFolder());
  onTestFinished(database.close);
  const { create, load, grid } = zipcodeQueries(ZIPCODES_CSV);
  const rows = await queryText(database, [create, load, grid, "scan(grid)"].join(";"), { format: "csv+" });
  expect(rows.trim().split("\n").sort()).toEqual([...counts].map(([cell, count]) => `${cell},${count}`).sort());
});

it("runs as a command: 975 cells, of which the fullest is (33, -119) with 522", () => {
  const output = execFileSync(process.execPath, ["--import", "tsx", "examples/demo.ts"], { encoding: "utf8" });
  for (const text of ["{0} 975,42049,522\n", "{33,-119} 522\n", "redimension(", "█"]) expect(output).toContain(text);
});
