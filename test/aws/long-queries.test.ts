import { createHash } from "node:crypto";
import { describe, expect, it } from "vitest";
import { queryServer } from "../../local/remote/queries.ts";
import { deployed, embedded } from "./servers.ts";

const POLLING = { timeout: 120_000, interval: 250 };
const ENDLESS = "store(aggregate(build(<v:double>[i=1:20000000000], sin(i)), sum(v)), Endless)";

async function digestOf(chunks: AsyncIterable<Uint8Array>): Promise<{ bytes: number; hash: string }> {
  const hash = createHash("sha256");
  let bytes = 0;
  for await (const chunk of chunks) {
    hash.update(chunk);
    bytes += chunk.length;
  }
  return { bytes, hash: hash.digest("hex") };
}

describe("a long query", () => {
  it("is redirected, goes on in the background, and applies each write once", async () => {
    const write = "store(build(<v:int64>[i=1:40000000], i), Long)";
    const query = `${write}; aggregate(Long, sum(v)); ${write}; aggregate(versions(Long), count(*))`;
    const reply = await deployed.post(query, { format: "csv" }, "/v1/query?wait=0.3");
    const id = reply.headers.get("x-hyperslab-query-id") ?? "";
    expect([reply.status, reply.headers.get("location")]).toEqual([303, `queries/${id}/result`]);
    expect(await (await deployed.follow(reply)).text()).toBe(`${(40e6 * (40e6 + 1)) / 2}\n2\n`);
    const { state, cost } = await deployed.status(id);
    expect(state).toBe("succeeded");
    for (const figure of Object.values(cost)) expect(figure).toBeGreaterThan(0);
  });

  it("gives a result of 50 MB through S3, the same as the embedded server's", async () => {
    const query = "build(<v:int64>[i=1:2500000], 1000000000000000000 + i * 7919)";
    const request = { query, format: "csv" };
    const [cloud, laptop] = await Promise.all([deployed, embedded].map((it) => digestOf(queryServer(it, request))));
    expect([cloud.bytes, cloud.hash]).toEqual([50_000_000, laptop.hash]);
  });

  it.each([
    ["the route", (id: string) => deployed.fetch(`/v1/queries/${id}/cancel`, { method: "POST" })],
    ["the operator", (id: string) => deployed.ask(`cancel('0.${id}')`)],
  ])("is cancelled by %s", async (_, cancel) => {
    const id = await deployed.submit(ENDLESS);
    await expect.poll(async () => (await deployed.status(id)).progress.stages[0]?.done, POLLING).toBeGreaterThan(0);
    expect(await deployed.ask("project(list('queries'), query_id, state)")).toContain(`'0.${id}','running'`);
    await cancel(id);
    await expect.poll(async () => (await deployed.status(id)).state, POLLING).toBe("cancelled");
    expect((await deployed.fetch(`/v1/queries/${id}/result`)).status).toBe(499);
    // The emulator runs one background invocation at a time, so this one ends only if that one has.
    const next = await deployed.fetch(`/v1/queries/${await deployed.submit("show(Endless)")}/result`);
    expect((await deployed.settled(next)).status).toBe(404);
  });
});
