// Adds the operator that docs/contributing.md walks through, and runs the query script that the page gives for it.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { OPERATORS } from "../../core/operators/index.ts";
import type { Operator } from "../../core/operators/operator.ts";
import { ROOT } from "../../scripts/bundle.mjs";
import { temporaryFolders } from "../local/temporary-folder.ts";
import { memoryDatabase, TINY_TASKS } from "../support/engine.ts";
import { replay } from "../support/query-script.ts";
import { blocksIn, readPage } from "./pages.ts";

const newFolder = temporaryFolders();

test("the operator of the contributing page gives the answers that the page shows", async () => {
  const page = readPage("docs/contributing.md");
  const [source = "", script = ""] = ["ts", "aql"].map((language) => page.match(blocksIn(language))?.[0]);
  const file = join(newFolder(), "flip.ts");
  writeFileSync(file, source.replaceAll('from "', `from "${join(ROOT, "core/operators/shape")}/`));
  const { flip }: { flip: Operator } = await import(file);

  const registry = OPERATORS as Map<string, Operator>;
  expect(registry.has(flip.name), "the page needs an operator that is not built in").toBe(false);
  registry.set(flip.name, flip);
  onTestFinished(() => void registry.delete(flip.name));

  expect(await replay(script)).toBe(script);
  expect(await replay(script, memoryDatabase(TINY_TASKS))).toBe(script);
  expect(await memoryDatabase().run(flip.example, { format: "csv" })).toBe("2\n1\n0\n12\n11\n10\n");
});
