// The examples of docs/extending.md. To write their answers anew: `npx vitest run test/definitions/manual -u`.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { collect } from "../../core/execute/ahead.ts";
import { connect } from "../../local/index.ts";
import { teamServer } from "../access/support.ts";
import { answeredPage } from "../support/query-script.ts";
import { refusalOf } from "../support/server.ts";

const PAGE = join(import.meta.dirname, "../../docs/extending.md");
const page = readFileSync(PAGE, "utf8");
const [stars] = /store\(.*Stars\)$/m.exec(page) ?? [""];
const [script] = /(?<=^```js\n)[^`]+/m.exec(page) ?? [""];

it("the queries give the answers that the page shows", async () => {
  await expect(await answeredPage(page)).toMatchFileSnapshot(PAGE);
});

it("the script runs from TypeScript and over HTTP, and only a writer can store its rows", async () => {
  const { url, as } = await teamServer({ settings: { regionCells: 4 } });
  const db = await connect(url, { token: as.write.token });
  onTestFinished(() => db.close());
  await db.run(stars);
  const rows = await collect(db.mapReduce(script, { params: { least: 9 } }));
  expect(new Set(rows)).toEqual(new Set(["g", "r"].map((band) => ({ band, bright: 2n }))));
  await db.mapReduceInto('The "counts"', script, { params: { least: 10 } });
  expect(await db.text('sort("The ""counts""", band)', { format: "csv" })).toBe("'g',2\n'r',1\n");

  const post = (body: object) => as.read.send("/v1/mapreduce", { method: "POST", body: JSON.stringify(body) });
  expect(await (await post({ script, params: { least: 30 }, format: "csv" })).text()).toBe("'g',1\n");
  expect(await refusalOf(post({ script, into: "Counts" }))).toMatchObject({ status: 403 });
  expect(await refusalOf(post({ script: 1 }))).toMatchObject({ status: 400, kind: "argument" });
  const writing = script.replace("SELECT band, flux FROM Stars", "store(Stars, Other)");
  expect(await refusalOf(post({ script: writing }))).toMatchObject({ status: 403 });
});
