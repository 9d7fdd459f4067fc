// From the path and the instance in a query to the files that they mean.

import { collect } from "../../execute/ahead.ts";
import { fail } from "../../model/errors.ts";
import { NULL_DEVICE } from "../../model/paths.ts";
import type { SourceFile } from "../../plan/primitives/file.ts";
import type { ObjectStore } from "../../ports.ts";
import type { Parameter } from "../arguments.ts";
import { anIntegerFrom, aString } from "../parameters.ts";
import { isPart, withListsExpanded } from "./parts.ts";

const COORDINATOR = -2n;
const ALL_INSTANCES = -1n;

export const aPath: Parameter<string> = {
  expected: "the path of a file",
  read: (syntax, context) => aString.read(syntax, context) || fail("argument", "The file's path is empty", syntax.span),
};

/** SciDB's choice of the server that has the file. All workers see the same files, so only -1, many parts, differs. */
export const anInstance: Parameter<"one" | "all"> = {
  expected: "an instance",
  read(syntax, context) {
    if (syntax.kind !== "tuple") {
      return anIntegerFrom(COORDINATOR, "an instance").read(syntax, context) === ALL_INSTANCES ? "all" : "one";
    }
    if (syntax.items.length !== 2) fail("argument", "Expected an instance: a number or a pair of numbers", syntax.span);
    for (const item of syntax.items) anIntegerFrom(0n, "a server or instance number").read(item, context);
    return "one";
  },
};

/** For all instances: the files in the folder `path`, or else that file, or else those whose paths start so. */
export async function filesAt(path: string, instance: "one" | "all", files: ObjectStore): Promise<SourceFile[]> {
  if (path === NULL_DEVICE) return [];
  let found = instance === "all" ? await filesStarting(path.replace(/\/?$/, "/"), files) : [];
  if (found.length === 0 && !(instance === "all" && path.endsWith("/"))) {
    const file = await files.stat(path);
    found = file ? [{ path, size: file.size }] : instance === "all" ? await filesStarting(path, files) : [];
  }
  if (found.length === 0) fail("not-found", `There is no file ${instance === "all" ? "at or under " : ""}'${path}'`);
  return withListsExpanded(found, files);
}

let collator: Intl.Collator | undefined;

/** With `part9` before `part10`. A collator is slow to make, so it waits for its first use. */
export function inNaturalOrder(a: string, b: string): number {
  collator ??= new Intl.Collator("en", { numeric: true });
  return collator.compare(a, b);
}

/** Other programs keep their drafts and notes under names that start with `.` or `_`. */
async function filesStarting(prefix: string, files: ObjectStore): Promise<SourceFile[]> {
  const isData = (key: string): boolean => !/\/[._]/.test(key.slice(prefix.length - 1));
  const isStrayPart = (key: string): boolean => isPart(key) && !isPart(prefix);
  return (await collect(files.list(prefix)))
    .filter(({ key }) => isData(key) && !isStrayPart(key))
    .sort((a, b) => inNaturalOrder(a.key, b.key))
    .map(({ key, size }) => ({ path: key, size }));
}
