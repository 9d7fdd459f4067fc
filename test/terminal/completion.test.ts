import { expect, test } from "vitest";
import { Completer } from "../../local/cli/shell/completion.ts";
import { openLink } from "../../local/terminal/link.ts";
import { memoryServer } from "../support/server.ts";

test("offers calls, arrays, the fields of the arrays at hand, and files", async () => {
  const { url, ask } = await memoryServer({ settings: { regionCells: 2 ** 20 } });
  await ask('create array winds <zonal:double>[zone=-5:5; zenith=0:*]; create array "wet days" <zinc:int8>[i]');
  const completer = new Completer(await openLink({ server: { url } }));
  const offers = async (line: string, earlier = "") => (await completer.complete(line, earlier))[0];
  expect(await completer.complete("store(regr", "")).toEqual([["regrid("], "regr"]);
  expect([await offers("apply(A, b, sqr"), await offers("stde")]).toEqual([["sqrt("], ["stdev("]]);
  expect(await offers("scan(")).toEqual(['"wet days"', "winds"]);
  expect(await offers("  z", "filter(winds,")).toEqual(["zenith", "zonal", "zone"]);
  expect(await offers('filter("wet days", z')).toEqual(["zinc"]);
  expect(await offers("SELECT z")).toEqual(["zenith", "zinc", "zonal", "zone"]);
  expect(await offers("SELECT v FR")).toEqual(["FROM"]);
  expect(await completer.complete("help('a'); import('test/terminal/compl", "")).toEqual([
    ["completion.test.ts'"],
    "compl",
  ]);
  await ask("create array windier <v:double>[i]");
  completer.forget();
  expect(await offers("scan(windi")).toEqual(["windier"]);
});
