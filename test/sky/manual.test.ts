// To write the page's answers anew: `npx vitest run test/sky/manual -u`.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { answeredPage } from "../support/query-script.ts";

const PAGE = join(import.meta.dirname, "../../docs/sky.md");

test("the examples of the page on the sky give the answers that it shows", async () => {
  await expect(await answeredPage(readFileSync(PAGE, "utf8"))).toMatchFileSnapshot(PAGE);
});
