import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { importProblems } from "../../scripts/import-rules.ts";
import { temporaryFolders } from "./temporary-folder.ts";

const newFolder = temporaryFolders();

it.each([
  ["core/model/a.ts", 'import type { P } from "../ports.ts";', "ports.ts is above model"],
  ["core/plan/deep/a.ts", 'import {\n  a,\n  b,\n} from "../../execute/b.ts";', "execute is above plan"],
  ["core/storage/a.ts", 'export * from "../http/app.ts";', "http is above storage"],
  ["core/http/a.ts", 'const x = await import("../../local/disk.ts");', "core may not depend on local"],
  ["core/http/a.ts", 'import "node:fs";', "only through its ports"],
  ["core/http/a.ts", 'import { readFile } from "fs/promises";', "only through its ports"],
  ["core/http/a.ts", 'import { S3 } from "@aws-sdk/client-s3";', "only through its ports"],
  ["web/a.tsx", 'import { a } from "../core/model/a.ts";', "web may not depend on core"],
  ["core/misc/a.ts", "", "none of the layers"],
  ["functions/a.ts", 'import { a } from "../local/a.ts";', "functions may not depend on local"],
])("%s may not have %j", (path, source, problem) => {
  expect(importProblems(path, source)).toEqual([expect.stringContaining(problem)]);
});

it.each([
  ["core/http/a.ts", 'import { a } from "../model/a.ts";\nimport { Hono } from "hono";\nimport "node:zlib";'],
  ["core/model/a.ts", '// import { a } from "../http/a.ts";\nexport const words = ["from", "node:fs"];'],
  ["local/a.ts", 'import { a } from "../core/http/app.ts";\nimport "node:fs";'],
])("%s may have %j", (path, source) => {
  expect(importProblems(path, source)).toEqual([]);
});

it("fails as a command when an import points up", () => {
  const root = newFolder();
  mkdirSync(join(root, "core/model"), { recursive: true });
  const statusWith = (source: string) => {
    writeFileSync(join(root, "core/model/a.ts"), source);
    return spawnSync(process.execPath, ["--import", "tsx", "scripts/check-imports.ts", root]).status;
  };
  expect([statusWith('import "./b.ts";'), statusWith('import "../http/app.ts";')]).toEqual([0, 1]);
});
