// Data and queries for an empty database. All of it is computed, so nothing is downloaded.

import { run, type Watch } from "../api/queries.ts";
import { deleteFolder, temporaryFolder } from "../api/upload.ts";

export const SAMPLE_ARRAY = "Planet";

/** Waves across the globe, ever shorter and lower, in directions that the golden angle spreads evenly. */
const TERRAIN = Array.from({ length: 28 }, (_, wave) => {
  const frequency = 2.2 * 1.125 ** wave;
  const height = Math.sin(5 + 1.7 * wave);
  const turn = 2.39996 * wave;
  const across = Math.sqrt(1 - height ** 2);
  const [x, y, z] = [across * Math.cos(turn), across * Math.sin(turn), height].map((own) =>
    (frequency * own).toFixed(2),
  );
  return `${(0.91 ** wave).toFixed(3)} * sin(${x} * x + ${y} * y + ${z} * z + ${wave ** 2 % 7})`;
}).join(" + ");

/** A year on an invented planet, and as a second version the same year when it has warmed. */
export async function createSample(watch: Watch): Promise<void> {
  const folder = temporaryFolder();
  const places = "apply(build(<lat:double>[j=0:179; i=0:359], j - 89.5), lon, i - 179.5)";
  const globe = `apply(${places}, x, cos(radians(lat)) * cos(radians(lon)), y, cos(radians(lat)) * sin(radians(lon)), z, sin(radians(lat)))`;
  const land = `apply(${globe}, elevation, round(1100 * (${TERRAIN}) - 600))`;
  const months = "build(<time:datetime>[m=1:12], datetime('2025-' + iif(m < 10, '0', '') + string(m) + '-15'))";
  const season = "z * cos((m - 7) * pi() / 6) * iif(elevation > 0, 9 + min(elevation / 60, 12.0), 5.0)";
  const surface = "iif(elevation > 0, 4 - elevation / 170, elevation / 1500 - 2)";
  const cells = `apply(cross_join(${months}, ${land}), temperature, round(100 * (29 - 42 * z * z + ${season} + ${surface})) / 100)`;
  const warming =
    "temperature + round(100 * (0.8 + 2.5 * pow(sin(radians(coord(lat))), 4) + iif(elevation > 0, 0.9, 0.0))) / 100";
  // Coordinate values come only from files, so the cells pass through one.
  const query = `save(project(${cells}, time, lat, lon, temperature, elevation), '${folder}/planet.parquet', format: 'parquet:coordinates=none');
    import('${folder}/planet.parquet', dims: 'time, lat, lon', into: ${SAMPLE_ARRAY});
    store(project(apply(${SAMPLE_ARRAY}, warmer, ${warming}), warmer, elevation), ${SAMPLE_ARRAY})`;
  try {
    await run({ query, format: "none" }, watch);
  } finally {
    await deleteFolder(folder);
  }
}

export interface Example {
  readonly title: string;
  readonly query: string;
  /** Whether it reads the sample array. */
  readonly needsSample?: boolean;
}

export const EXAMPLES: readonly Example[] = [
  {
    title: "Two waves meet",
    query: "build(<height:double>[y=-300:299; x=-500:499],\n  sin(hypot(x - 140, y) / 9) + sin(hypot(x + 140, y) / 9))",
  },
  {
    title: "A billion cells to zoom into",
    query: "build(<pattern:int64>[y=0:32767; x=0:32767], bit_xor(x, y))",
  },
  {
    title: "A random walk of a million steps",
    query: "cumulate(build(<step:double>[t=1:1000000], sin(pow(t, 2.3))), sum(step) as position)",
  },
  {
    title: "The range of the seasons",
    query: `project(
  apply(aggregate(${SAMPLE_ARRAY}, max(temperature) as summer, min(temperature) as winter, lat, lon),
    swing, summer - winter),
  swing)`,
    needsSample: true,
  },
  {
    title: "Temperature by latitude, on land",
    query: `aggregate(filter(${SAMPLE_ARRAY}, elevation > 0), avg(temperature), lat)`,
    needsSample: true,
  },
];
