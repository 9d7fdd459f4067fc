// Long queries, which must behave alike on a server that stays up and on a deployment.

import { randomBytes } from "node:crypto";
import { buffer, text } from "node:stream/consumers";
import { describe, expect, it, vi } from "vitest";
import type { Cost } from "../../core/execute/cost.ts";
import { downloadFile, uploadFile } from "../../local/remote/files.ts";
import { queryServer } from "../../local/remote/queries.ts";
import { eventually } from "../support/gated-workers.ts";
import { memoryCloud } from "../support/memory-cloud.ts";
import { LONG, memoryServer, refusalOf } from "../support/server.ts";

const STORE = "store(build(<v:int64>[i=1:40], i), A)";
const ENDED = "?wait=60";

describe.each([
  ["a server", memoryServer],
  ["a deployment", memoryCloud],
])("on %s", (_, start) => {
  it("a small query writes nothing", async () => {
    const { ask, table, objects } = await start({ heartbeatMs: 60_000 });
    const writes = [vi.spyOn(table, "transact"), vi.spyOn(objects, "put"), vi.spyOn(objects, "putStream")];
    expect(await (await ask("build(<v:int64>[i=7:7], i)")).text()).toBe("7\n");
    for (const write of writes) expect(write).not.toHaveBeenCalled();
  });

  it("a call that has waited long enough is redirected, as often as it takes", async () => {
    const { url, post, gate, ask } = await start();
    gate.allow(1);
    const first = await post("/v1/query?wait=0.05", `${STORE}; ${LONG}`);
    const location = new URL(first.headers.get("location") ?? "", `${url}/v1/query`);
    const second = await fetch(`${location}?wait=0.05`, { redirect: "manual" });
    expect([first.status, second.status]).toEqual([303, 303]);
    expect(new URL(second.headers.get("location") ?? "", location)).toEqual(location);
    gate.open();
    expect(await (await fetch(location)).text()).toBe("820\n");
    expect(await (await ask("aggregate(versions(A), count(*))", { redirect: "follow" })).text()).toBe("1\n");
  });

  it("a submitted query shows its progress and cost, and keeps its result", async () => {
    const { submit, status, result, gate, send } = await start();
    gate.allow(2);
    const id = await submit(`create array B <v:int64>[i=0:1]; filter(build(<v:int64>[i=1:64], i), v * v = 1600)`);
    const progress = { statements: 2, finished: 1, stages: [{ job: "render", done: 2, total: 16 }] };
    await eventually(async () => expect(await status(id)).toMatchObject({ id, state: "running", progress }));
    expect(await (await send("/v1/queries")).json()).toMatchObject({ queries: [{ id, cost: { workerTasks: 6 } }] });
    gate.open();
    for (const _ of [1, 2]) expect(await (await result(id)).text()).toBe("40\n");
    expect(await status(id)).toMatchObject({ state: "succeeded", result: { bytes: 3 }, progress: { finished: 2 } });
    expect(await (await send("/v1/queries")).json()).toEqual({ queries: [] });
    expect(await (await send("/v1/queries?ended=true")).json()).toMatchObject({ queries: [{ id }] });
  });

  it.each(["", STORE])("a submitted '%s' has no result", async (query) => {
    const { submit, result } = await start();
    expect((await result(await submit(query))).status).toBe(204);
  });

  it("a failure in the background is told as it would have been at once", async () => {
    const { ask, post, submit, result } = await start();
    const query = `${" ".repeat(2e6)}\nbuild(<v:int64>[i=1:40], 1 / (i - 30))`;
    const refusal = await refusalOf(result(await submit(query)));
    expect(refusal).toMatchObject({ status: 400, kind: "value", position: { line: 2 } });
    expect(await refusalOf(ask(query, { redirect: "follow" }))).toEqual(refusal);
    const atOnce = await refusalOf(post("/v1/queries", "scan("));
    expect(atOnce).toMatchObject({ status: 400, kind: "syntax", position: { offset: 5 } });
  });

  it.each(["route", "operator"])("the cancel %s stops the tasks and the statements that follow", async (way) => {
    const { ask, post, submit, status, result, gate, objects } = await start();
    gate.allow(1);
    const id = await submit(`${STORE}; create array B <v:int64>[i=0:1]`);
    await gate.untilHeld();
    const listed = await ask("project(filter(list('queries'), regex(query_string, 'store.*')), query_id)", {
      redirect: "follow",
    }).then((reply) => reply.text());
    expect(listed).toBe(`'0.${id}'\n`);
    await (way === "route" ? post(`/v1/queries/${id}/cancel`, "") : ask(`cancel(${listed})`));
    expect(await refusalOf(result(id))).toMatchObject({ status: 499, kind: "cancelled" });
    expect([(await status(id, ENDED)).state, gate.held]).toEqual(["cancelled", 0]);
    expect(await (await ask("list()")).text()).toBe("");
    expect(await refusalOf(ask(`cancel(${listed})`))).toMatchObject({ status: 404 });
    await eventually(() => expect([...objects.objects.keys()].filter((key) => key.includes("scratch"))).toEqual([]));
  });

  it("a query is stopped at the ceiling, and reports what it cost", async () => {
    const { ask } = await start({ settings: { maxQueryDollars: 0.001 } });
    const reply = await ask("store(build(<v:int64>[i=1:100000], i), A)", { redirect: "follow" });
    expect(await refusalOf(reply)).toMatchObject({ kind: "limit", message: expect.stringContaining("is $0.001") });
    expect(Number(reply.headers.get("x-hyperslab-dollars"))).toBeGreaterThan(0.001);
    expect(Number(reply.headers.get("x-hyperslab-tasks"))).toBeLessThan(250);
    expect(await (await ask("list()")).text()).toBe("");
  });

  it("the client moves files and results that are larger than a Lambda's payload", async () => {
    const { url } = await start({ settings: { sliceBytes: 2 ** 24 } });
    const lines = Buffer.from(`${randomBytes(400_000).toString("hex")}\n`.repeat(9));
    await uploadFile({ url }, "/in/é #1", new Blob([lines]));
    expect(lines.equals(await buffer(downloadFile({ url }, "in/é #1")))).toBe(true);
    const query = "input(<s:string>[i=0:*], 'in/é #1', -2, 'tsv')";
    expect(lines.equals(await buffer(queryServer({ url }, { query, format: "tsv" })))).toBe(true);
  });

  it("the client shows progress, and then the result and its cost", async () => {
    const { url, gate } = await start();
    const onCost = vi.fn<(cost: Cost) => void>();
    gate.allow(0);
    expect(await text(queryServer({ url, onProgress: gate.open, onCost }, { query: LONG, format: "csv" }))).toBe(
      "820\n",
    );
    expect(onCost.mock.calls).toMatchObject([[{ dollars: expect.toSatisfy((dollars) => dollars > 0) }]]);
  });

  it("the client cancels, even before it knows the query's id", async () => {
    const { url, gate, send } = await start();
    const interruption = new AbortController();
    gate.allow(0);
    const answer = text(queryServer({ url, signal: interruption.signal }, { query: STORE }));
    await gate.untilHeld();
    interruption.abort();
    await expect(answer).rejects.toMatchObject({ name: "AbortError" });
    const states = async () => (await (await send("/v1/queries?ended=true")).json()).queries;
    await eventually(async () => expect(await states()).toMatchObject([{ state: "cancelled" }]));
    expect(gate.held).toBe(0);
  });
});

it("the gateway's limit redirects a call that asked for no limit", async () => {
  const { ask, gate, result } = await memoryCloud();
  gate.allow(0);
  const reply = await ask(LONG);
  expect(reply.status).toBe(303);
  gate.open();
  expect(await (await result(reply.headers.get("x-hyperslab-query-id") ?? "")).text()).toBe("820\n");
});
