// Imports point one way: down the layers of core/, and from the deployments into core/.

import { isBuiltin } from "node:module";
import { posix } from "node:path";

/** Lowest first. */
const CORE_LAYERS = [
  "model",
  "ports.ts",
  "language",
  "sandbox",
  "expression",
  "aggregates",
  "storage",
  "formats",
  "catalog",
  "plan",
  "execute",
  "operators",
  "engine",
  "service",
  "maintenance",
  "http",
];
const CORE_BUILTINS = ["node:buffer", "node:crypto", "node:timers/promises", "node:v8", "node:vm", "node:zlib"];
const NOT_FOR_CORE = /^(@aws-sdk\/|@smithy\/|aws-|lmdb\b|@hono\/node-server)/;

/** The folders that are checked, and the others that each may import from. */
export const FOLDERS = new Map([
  ["core", []],
  ["local", ["core", "package.json"]],
  ["functions", ["core"]],
  ["infra", ["core", "functions"]],
  // The console knows the engine only by its routes.
  ["web", []],
]);

const COMMENT_LINES = /^\s*(\/\/|\/?\*).*$/gm;
/** The formatter puts every path in double quotes, so `import('path')` is the operator of that name. */
const IMPORTS = /(?:^\s*(?:import|export)\b[^;"'`]*?\bfrom|^\s*import|\b(?:import|require)\()\s*"([^"]+)"/gm;

/** What is wrong with the imports of one file, whose `path` starts at the project's root. */
export function importProblems(path: string, source: string): string[] {
  const [folder, layer] = path.split("/");
  if (folder === "core" && !CORE_LAYERS.includes(layer)) return [`${path} is in none of the layers of core/`];
  return [...source.replace(COMMENT_LINES, "").matchAll(IMPORTS)].flatMap(([, specifier]) => {
    const problem = specifier.startsWith(".") ? fileProblem(path, specifier) : packageProblem(folder, specifier);
    return problem ? [`${path} imports ${specifier}: ${problem}`] : [];
  });
}

function fileProblem(path: string, specifier: string): string | undefined {
  const [folder, layer] = path.split("/");
  const [targetFolder, targetLayer] = posix.join(posix.dirname(path), specifier).split("/");
  if (targetFolder !== folder) {
    return FOLDERS.get(folder)?.includes(targetFolder) ? undefined : `${folder} may not depend on ${targetFolder}`;
  }
  const pointsUp = folder === "core" && CORE_LAYERS.indexOf(targetLayer) > CORE_LAYERS.indexOf(layer);
  return pointsUp ? `${targetLayer} is above ${layer}` : undefined;
}

function packageProblem(folder: string, specifier: string): string | undefined {
  const isOutside = isBuiltin(specifier) ? !CORE_BUILTINS.includes(specifier) : NOT_FOR_CORE.test(specifier);
  return folder === "core" && isOutside ? "core reaches the outside world only through its ports" : undefined;
}
