// Maintenance over HTTP, on a local server and on a deployment that keeps to AWS's limits.

import { describe, expect, it, onTestFinished, vi } from "vitest";
import type { CheckReport } from "../../core/maintenance/check/check.ts";
import { Chores } from "../../core/maintenance/chores.ts";
import { copyArray } from "../../core/maintenance/copy/copy.ts";
import { CopyService } from "../../core/maintenance/copy/copy-service.ts";
import type { GcReport } from "../../core/maintenance/gc.ts";
import { choreOnServer, serverCopyEnd } from "../../local/remote/maintenance.ts";
import { memoryWorkers } from "../support/engine.ts";
import { eventually } from "../support/gated-workers.ts";
import { memoryCloud } from "../support/memory-cloud.ts";
import { memoryServer, refusalOf } from "../support/server.ts";
import { databaseWith, garbageIn, layoutOf, on, stoppedClock } from "./support.ts";

const STORE = "store(build(<v:int64>[i=0:3], i), A)";

describe.each([
  ["a server", memoryServer],
  ["a deployment", memoryCloud],
])("%s", (_, start) => {
  it("collects and checks", async () => {
    const server = await start();
    const database = on({ ...server, workers: memoryWorkers(server) });
    await database.run(`${STORE}; ${STORE}; remove_versions(A)`);
    expect((await choreOnServer<GcReport>(server, { kind: "gc" })).freed.objects).toBe(2);
    const [{ key }] = (await layoutOf(server))[0].tiles;
    await server.objects.delete([key]);
    const { damage } = await choreOnServer<CheckReport>(server, { kind: "check" });
    expect(damage).toMatchObject([{ key, neededBy: "A@2" }]);
    await expect(choreOnServer(server, { kind: "check", arrays: ["B"] })).rejects.toMatchObject({ kind: "not-found" });
  });
});

it("a tile larger than a Lambda's payload goes to a deployment and back, through a failure", async () => {
  const [here, cloud, back] = [
    await databaseWith("store(build(<v:double>[i=0:799999], sin(i)), A)", {}),
    await memoryCloud(),
    await databaseWith("list()", {}),
  ];
  vi.spyOn(cloud.objects, "put").mockRejectedValueOnce(new Error("The store is busy"));
  const log = vi.spyOn(console, "error").mockReturnValue();
  onTestFinished(() => log.mockRestore());
  const sent = await copyArray({ from: new CopyService(here), to: serverCopyEnd(cloud), name: "A" });
  expect([sent.tiles, sent.bytes > 6 * 2 ** 20, log.mock.calls.length]).toEqual([1, true, 1]);
  expect(await copyArray({ from: serverCopyEnd(cloud), to: new CopyService(back), name: "A" })).toEqual(sent);
  expect(await back.run("aggregate(filter(A, v = sin(i)), count(*))", "csv")).toBe("800000\n");
});

it.each([
  ["/v1/gc", '{"waitSeconds": -1}', "whole number"],
  ["/v1/gc", '{"wait": 1}', "no field 'wait'"],
  ["/v1/check", '{"arrays": "A"}', "list of names"],
  ["/v1/check", '{"from": {"head": 1}}', "earlier report"],
  ["/v1/copies/ID/describe", "[]", "JSON object"],
  ["/v1/copies/ID/describe", '{"id": "../x", "from": 1, "to": 2}', "not the id"],
  ["/v1/copies/ID/read", '{"key": 1, "offset": 0, "length": 1}', "string"],
  ["/v1/copies/ID/read", `{"key": "chunks/${"0".repeat(32)}", "offset": 0, "length": 5000000}`, "at most"],
  ["/v1/copies/ID/deliver", '{"pieces": [7]}', "not been uploaded"],
  ["/v1/copies/ID/deliver", '{"pieces": []}', "numbers of 1 to"],
])("POST %s refuses %s", async (route, body, cause) => {
  const server = await memoryServer();
  const path = route.replace("ID", await serverCopyEnd(server).open());
  const refusal = await refusalOf(server.send(path, { method: "POST", body }));
  expect(refusal).toMatchObject({ status: 400, message: expect.stringContaining(cause) });
});

it("a chore whose janitor has died ends as cancelled", async () => {
  const skip = stoppedClock();
  const chores = new Chores(await databaseWith("list()"), async () => undefined);
  const { id } = await chores.start({ kind: "gc" });
  expect(await chores.find(id)).toEqual({ id });
  skip(3_600_000);
  expect((await chores.find(id))?.error?.kind).toBe("cancelled");
});

it("a server collects on its timer", async () => {
  const database = await databaseWith(`${STORE}; remove(A)`);
  const chores = new Chores(database);
  onTestFinished(() => chores.close());
  chores.collectEvery(10);
  await eventually(async () => expect(await garbageIn(database)).toEqual([]));
});
