// The licences of the packages whose code is in the bundles, which ask to travel with it.

import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

const HEADING = `Hyperslab's bundles contain code from these packages, under these terms. The WebAssembly in numcodecs is
compiled from c-blosc, LZ4, Snappy and Zstandard, which have BSD licences, and from zlib, which has its own.`;

/** `builds` are pairs of the folder in which esbuild ran and its result. */
export function noticesFor(builds) {
  const folders = builds.flatMap(([home, { metafile }]) =>
    Object.keys(metafile.inputs).flatMap((path) => packageOf(resolve(home, path)) ?? []),
  );
  // A family of packages, such as the AWS SDK, has one text for all.
  const namesByText = new Map();
  for (const folder of new Set(folders)) {
    const { name, version, license, author } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const text =
      termsIn(folder) || `Under the licence ${license}. By ${author?.name ?? author ?? `the authors of ${name}`}.`;
    namesByText.set(text, new Set(namesByText.get(text)).add(`${name} ${version}`));
  }
  const sections = [...namesByText].map(([text, names]) => `${[...names].sort().join("\n")}\n\n${text}`).sort();
  return `${[HEADING, ...sections].join(`\n\n${"=".repeat(80)}\n`)}\n`;
}

function packageOf(path) {
  return /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(path)?.[0];
}

function termsIn(folder) {
  const files = readdirSync(folder).filter((name) => /^(licen[cs]e|notice|copying)/i.test(name));
  return files.map((name) => readFileSync(join(folder, name), "utf8").trim()).join("\n\n");
}
