// From the paths in a query to the files, and the Zarr folders, that they mean.

import { RE2JS } from "re2js";
import { collect } from "../../../execute/ahead.ts";
import { formatByName, IMPORT_FORMATS } from "../../../formats/importing/index.ts";
import { inParallel } from "../../../formats/importing/parallel.ts";
import { fail } from "../../../model/errors.ts";
import type { ObjectInfo, ObjectStore } from "../../../ports.ts";
import { isPart, unlessUnreadable, withListsExpanded } from "../parts.ts";
import { inNaturalOrder } from "../paths.ts";

const MARKERS = IMPORT_FORMATS.flatMap(({ markers = [] }) => markers);
const WILDCARD = /[*?[]/;

/** Each path is a file, or else a folder, or else a pattern, or else the start of some files' paths. */
export async function sourcesAt(paths: readonly string[], files: ObjectStore): Promise<string[]> {
  return [...new Set((await inParallel(paths, (path) => sourcesOf(path, files))).flat())];
}

async function sourcesOf(given: string, files: ObjectStore): Promise<string[]> {
  const path = given.replace(/(?<=[^/:])\/+$/, "");
  const stat = (name: string): Promise<ObjectInfo | undefined> => files.stat(name).catch(unlessUnreadable);
  const file = given === path ? await stat(path) : undefined;
  if (file) return (await withListsExpanded([{ path, size: file.size }], files)).map((part) => part.path);
  if ((await Promise.all(MARKERS.map((marker) => stat(`${path}/${marker}`)))).some(Boolean)) return [path];
  const wildcard = path.search(WILDCARD);
  let found = await dataUnder(path.replace(/\/?$/, "/"), files);
  if (found.length === 0 && wildcard >= 0) {
    const pattern = patternOf(path.slice(wildcard));
    found = (await dataUnder(path.slice(0, wildcard), files)).filter((key) => pattern.test(key.slice(wildcard)));
  } else if (found.length === 0 && given === path && !formatByName(path)) found = await dataUnder(path, files);
  if (found.length > 0) return found;
  // A path that may not be read says why.
  if (given === path && wildcard < 0) await files.stat(path);
  return fail("not-found", wildcard < 0 ? `There is no file '${given}'` : `No file matches '${given}'`);
}

/** Other programs keep their drafts and notes under names that start with `.` or `_`. */
async function dataUnder(prefix: string, files: ObjectStore): Promise<string[]> {
  const keys = (await collect(files.list(prefix))).map(({ key }) => key);
  const folderOf = (key: string): string => key.slice(0, Math.max(0, key.lastIndexOf("/")));
  const stores = new Set(keys.filter((key) => MARKERS.some((marker) => key.endsWith(`/${marker}`))).map(folderOf));
  const sourceOf = (key: string): string => {
    const ends = [...key.matchAll(/\//g)].map(({ index }) => index).filter((index) => index >= prefix.length);
    return ends.map((end) => key.slice(0, end)).find((folder) => stores.has(folder)) ?? key;
  };
  const isData = (path: string): boolean =>
    !/\/[._]/.test(`/${path}`.slice(prefix.length)) && (isPart(prefix) || !isPart(path));
  return [...new Set(stores.size > 0 ? keys.map(sourceOf) : keys)].filter(isData).sort(inNaturalOrder);
}

const WILDCARDS = new Map([
  ["**/", "(?:[^/]*/)*"],
  ["**", ".*"],
  ["*", "[^/]*"],
  ["?", "[^/]"],
]);

/** `*`, `?` and `[a-z]` stay within a name, and `**` crosses folders. A folder that matches stands for its files. */
function patternOf(glob: string): RE2JS {
  const source = glob.replace(/\*\*\/?|\[!?[^\]/]+\]|./gsu, (token) => {
    if (token.length < 3 || token[0] !== "[") return WILDCARDS.get(token) ?? RE2JS.quote(token);
    return `[${token
      .slice(1, -1)
      .replace(/[\\^[]/g, "\\$&")
      .replace(/^!/, "^/")}]`;
  });
  try {
    return RE2JS.compile(`^${source}(?:/|$)`, RE2JS.DOTALL);
  } catch {
    return fail("argument", `The pattern '${glob}' has a range of characters that is not valid`);
  }
}
