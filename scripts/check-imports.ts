// `npm run imports [-- ROOT]`

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { FOLDERS, importProblems } from "./import-rules.ts";

const root = process.argv[2] ?? ".";
const paths = [...FOLDERS.keys()]
  .filter((folder) => existsSync(join(root, folder)))
  .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, `${name}`)))
  .filter((path) => /\.[cm]?[jt]sx?$/.test(path));
const problems = paths.flatMap((path) =>
  importProblems(path.replaceAll(sep, "/"), readFileSync(join(root, path), "utf8")),
);

for (const problem of problems) console.error(problem);
console.log(`Checked the imports of ${paths.length} files: ${problems.length} wrong`);
process.exitCode = problems.length > 0 || paths.length === 0 ? 1 : 0;
