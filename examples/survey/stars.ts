// The 118,216 stars of the Hipparcos catalog, as Olaf Frohn's d3-celestial has them (BSD licence). Its positions and
// colours are from XHIP (Anderson and Francis, 2012), and its designations from catalogs that its readme lists.

import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Client, connect } from "../../local/index.ts";

interface Star {
  readonly id: number;
  readonly properties: { readonly mag: number; readonly bv: string };
  /** GeoJSON has longitudes from -180 to 180. */
  readonly geometry: { readonly coordinates: readonly [longitude: number, dec: number] };
}

type Designations = Readonly<Record<"bayer" | "flam" | "var" | "gl", string>>;

const require = createRequire(import.meta.url);

/** A line of JSON for each star, without the keys that it has no value for. */
function starLines(): string[] {
  const stars: readonly Star[] = require("d3-celestial/data/stars.14.json").features;
  const designations: Record<number, Designations | undefined> = require("d3-celestial/data/starnames.json");
  return stars.map(({ id, properties: { mag, bv }, geometry }) => {
    const [longitude, dec] = geometry.coordinates;
    const { bayer, flam: flamsteed, var: variable, gl: gliese } = designations[id] ?? {};
    const star = { hip: id, ra: longitude < 0 ? longitude + 360 : longitude, dec, mag, bv: bv && Number(bv) };
    return JSON.stringify({ ...star, bayer, flamsteed, variable, gliese }, (_, value) =>
      value === "" ? undefined : value,
    );
  });
}

/** Runs `work` on a database that has the table Stars, in a folder that is deleted afterwards. */
export async function withStars(work: (database: Client, folder: string) => Promise<void>): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), "hyperslab-stars-"));
  const database = await connect(join(folder, "database"));
  try {
    await writeFile(join(folder, "stars.jsonl"), starLines().join("\n"));
    await database.import(join(folder, "stars.jsonl"), "Stars");
    await work(database, folder);
  } finally {
    await database.close();
    await rm(folder, { recursive: true });
  }
}

export const scriptNamed = (name: string): Promise<string> => readFile(new URL(name, import.meta.url), "utf8");
