import { expect, it } from "vitest";
import type { CheckReport } from "../../core/maintenance/check/check.ts";
import { copyArray } from "../../core/maintenance/copy/copy.ts";
import type { GcReport } from "../../core/maintenance/gc.ts";
import { choreOnServer, serverCopyEnd } from "../../local/remote/maintenance.ts";
import { appends } from "../maintenance/support.ts";
import { deployed, embedded } from "./servers.ts";

it("an array is copied to the deployment, compacted and checked by its janitor, and copied back", async () => {
  const [here, there] = [embedded, deployed].map(serverCopyEnd);
  await embedded.ask(`create array Sent<v:int64>[i=0:*]; ${appends(12, "Sent")};
    append(build(<v:int64>[k=0:799999], k * k * k * 7919), Sent)`);
  expect((await copyArray({ from: here, to: there, name: "Sent" })).bytes).toBeGreaterThan(4_000_000);

  const { compacted, freed } = await choreOnServer<GcReport>(deployed, { kind: "gc" });
  expect([compacted.versions >= 2, freed.objects > 0]).toEqual([true, true]);
  const report = await choreOnServer<CheckReport>(deployed, { kind: "check", arrays: ["Sent"] });
  expect(report).toMatchObject({ versions: 13, damage: [] });

  await copyArray({ from: there, to: here, name: "Sent", newName: "Returned" });
  const seen = (name: string) =>
    embedded.ask(`versions(${name}); aggregate(allversions(${name}), count(*), max(v), VersionNo)`);
  expect(await seen("Returned")).toBe(await seen("Sent"));
  await Promise.all([deployed.ask("remove(Sent)"), embedded.ask("remove(Sent); remove(Returned)")]);
});
