// Queries that outlast a call, and sessions that outlast everything else.

import { describe, expect, it, onTestFinished, vi } from "vitest";
import { gc } from "../../core/maintenance/gc.ts";
import { portsOf } from "../../core/maintenance/run-context.ts";
import { expireQueries } from "../../core/service/queries/expiry.ts";
import { expireSessions, SESSION_IDLE_MS } from "../../core/service/sessions/expiry.ts";
import { SessionStore } from "../../core/service/sessions/session-store.ts";
import { memoryCloud } from "../support/memory-cloud.ts";
import { LONG, memoryServer } from "../support/server.ts";
import { callShim, openSession, said } from "./support.ts";

const MANUAL = { redirect: "manual" } as const;
const CANCELLED = [406, expect.stringContaining("SCIDB_LE_QUERY_CANCELLED")];
const ONE = "build(<v:int64>[i=1:1], i)";

const follow = (reply: Response, init?: RequestInit) =>
  fetch(new URL(reply.headers.get("location") ?? "", reply.url), init);

function skipAhead(milliseconds: number): void {
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + milliseconds, shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
}

describe("behind a gateway", () => {
  async function heldQuery() {
    const cloud = await memoryCloud();
    const session = await openSession(cloud.url);
    cloud.gate.allow(0);
    return { ...cloud, ...session, first: await session.execute(LONG, { save: "csv" }, MANUAL) };
  }

  it("redirects until a long query has ended, and then saves its result", async () => {
    const { first, gate, call, url } = await heldQuery();
    const second = await follow(first, MANUAL);
    expect([first.status, second.status]).toEqual([303, 303]);
    gate.open();
    const [status, query_id] = await said(follow(second));
    expect([status, query_id]).toEqual([200, expect.stringMatching(/^\d{19}$/)]);
    expect(await said(call("read_lines"))).toEqual([200, "820\n"]);
    const other = await openSession(url);
    expect(await said(other.call("await_query", { query_id }))).toEqual([404, "Query not found"]);
  });

  it("makes the next query wait its turn, even if nobody waits for the first", async () => {
    const { gate, execute, call } = await heldQuery();
    const waiting = await execute(`store(${ONE}, A)`, {}, MANUAL);
    expect([waiting.status, waiting.headers.get("location")]).toEqual([303, expect.stringMatching(/^execute_query\?/)]);
    gate.open();
    expect((await follow(waiting)).status).toBe(200);
    expect(await said(call("read_lines"))).toEqual([200, "820\n"]);
  });

  it("cancels a query that has moved to the background", async () => {
    const { first, call, gate, text } = await heldQuery();
    expect(await said(call("cancel"))).toEqual([200, ""]);
    expect(await said(follow(first))).toEqual(CANCELLED);
    gate.open();
    expect(await text(ONE)).toBe("1\n");
  });
});

it.each([
  ["cancel", CANCELLED],
  ["release_session", [expect.toBeOneOf([404, 406]), expect.any(String)]],
])("stops a running query at /%s", async (endpoint, answer) => {
  const { url, gate, queries } = await memoryServer();
  const { execute, call } = await openSession(url);
  gate.allow(0);
  const running = execute(LONG);
  await gate.untilHeld();
  expect(await said(call(endpoint))).toEqual([200, ""]);
  expect(await said(running)).toEqual(answer);
  expect(await queries.list(true)).toMatchObject([{ state: "cancelled" }]);
});

it("frees a session whose planner died before its query had a record", async () => {
  const server = await memoryServer();
  const { id, text } = await openSession(server.url);
  const sessions = new SessionStore(server);
  await sessions.replace(await sessions.find(id), { turn: { id: "1", started: Date.now() - 61_000 } });
  expect(await text(ONE)).toBe("1\n");
});

it("reports an outage as one, and keeps the session through it", async () => {
  const { url, table } = await memoryServer();
  const { call, text } = await openSession(url);
  const silenced = vi.spyOn(console, "error").mockImplementation(() => undefined);
  const failing = vi.spyOn(table, "transact").mockRejectedValue(new Error("The table is down"));
  expect(await said(callShim(url, "new_session"))).toEqual([502, "SciDB connection failed"]);
  expect((await call("release_session")).status).toBe(500);
  for (const spy of [silenced, failing]) spy.mockRestore();
  expect(await text(ONE)).toBe("1\n");
});

it("goes on when each write to the table arrives twice, and gives up when none can win", async () => {
  const { url, table } = await memoryServer();
  const { call, text } = await openSession(url);
  const transact = table.transact.bind(table);
  const spy = vi.spyOn(table, "transact").mockImplementation((writes) => transact(writes).then(() => transact(writes)));
  await text(ONE);
  expect(await said(call("read_lines", { n: 1 }))).toEqual([200, "1\n"]);
  spy.mockResolvedValue(false);
  skipAhead(SESSION_IDLE_MS / 2);
  expect(await said(call("cancel"))).toEqual([503, "Out of resources"]);
});

it("says that an output is gone once results have expired", async () => {
  const server = await memoryServer();
  const { text, call } = await openSession(server.url);
  await text(ONE);
  await expireQueries(server, Date.now() + 1000);
  expect(await said(call("read_lines"))).toEqual([410, "Output not saved"]);
});

it("ends only the sessions that have lain idle for a month, with their uploads", async () => {
  const server = await memoryServer();
  const [idle, used] = [await openSession(server.url), await openSession(server.url)];
  await idle.upload("12");
  const path = await used.upload("3");
  skipAhead(SESSION_IDLE_MS - 60_000);
  expect(await expireSessions(server)).toEqual({ records: 0, objects: 0, bytes: 0 });
  await used.call("cancel");
  skipAhead(120_000);
  const { freed } = await gc(portsOf(server.queries.service.engine));
  expect(freed).toMatchObject({ objects: 1, bytes: 2 });
  expect(await said(idle.call("cancel"))).toEqual([404, "Session not found"]);
  expect(await used.text(`input(<v:int64>[i], '${path}', 0, 'csv')`)).toBe("3\n");
});
