// The examples of docs/aql.md are one query script. To write their answers anew: `npx vitest run test/aql/manual -u`.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { answeredPage } from "../support/query-script.ts";

const PAGE = join(import.meta.dirname, "../../docs/aql.md");

test("the examples of the AQL page give the answers that it shows", async () => {
  await expect(await answeredPage(readFileSync(PAGE, "utf8"))).toMatchFileSnapshot(PAGE);
});
