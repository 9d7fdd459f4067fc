import { describe, expect, it, vi } from "vitest";
import { hashOf } from "../../core/service/access/tokens.ts";
import { serverTokens } from "../../local/remote/tokens.ts";
import { callsTo, memoryServer, refusalOf } from "../support/server.ts";
import { teamServer } from "./support.ts";

const statusFor = async (url: string, token?: string) => (await callsTo(url, token).ask("list()")).status;

describe("an admin", () => {
  it("creates, lists and revokes tokens, of which only hashes are stored", async () => {
    const { url, as, table } = await teamServer();
    const desk = serverTokens({ url, token: as.admin.token });
    const { token, ...summary } = await desk.create({ name: "ci_2@lab.example", role: "write" });
    expect(await statusFor(url, token)).toBe(200);
    expect((await desk.list()).map(({ name }) => name)).toEqual(["admin", "ci_2@lab.example", "read", "write"]);
    expect(await desk.list()).toContainEqual({ name: summary.name, role: "write", created: expect.any(Number) });
    expect(JSON.stringify([...table.items])).not.toContain(token.slice(-16));

    expect(await desk.revoke(summary.name)).toEqual(summary);
    expect(await statusFor(url, token)).toBe(401);
    await expect(desk.revoke(summary.name)).rejects.toMatchObject({ kind: "not-found" });
    const next = await desk.create({ name: summary.name, role: "read" });
    expect([await statusFor(url, token), await statusFor(url, next.token)]).toEqual([401, 200]);
  });

  it.each([
    ['{"name": "read", "role": "admin"}', 409, "already"],
    ['{"name": "a"}', 400, "read, write, admin"],
    ['{"name": "a", "role": "root"}', 400, "read, write, admin"],
    ['{"name": "", "role": "read"}', 400, "name is"],
    ['{"name": "(secret)", "role": "read"}', 400, "name is"],
    ['{"name": "a\\n", "role": "read"}', 400, "name is"],
    ['{"name": 1, "role": "read"}', 400, "name is"],
    ['{"name": "a", "rol": "read"}', 400, "Did you mean 'role'?"],
    ["[]", 400, "JSON object"],
    [" ".repeat(1001), 413, "1000 bytes"],
  ])("is refused the token %.40s", async (body, status, cause) => {
    const { as, tokens } = await teamServer();
    const before = await tokens.list();
    const refusal = await refusalOf(as.admin.send("/v1/tokens", { method: "POST", body }));
    expect(refusal).toMatchObject({ status, message: expect.stringContaining(cause) });
    expect(await tokens.list()).toEqual(before);
  });
});

it("makes a token though the table's first reply is lost", async () => {
  const { url, table, tokens } = await memoryServer();
  const transact = table.transact.bind(table);
  vi.spyOn(table, "transact").mockImplementationOnce((writes) => transact(writes).then(() => transact(writes)));
  expect(await statusFor(url, (await tokens.create({ name: "a", role: "read" })).token)).toBe(200);
});

it("is open just while there are no tokens, though never to a revoked one", async () => {
  const { url, tokens } = await memoryServer();
  const statuses = (...some: (string | undefined)[]) => Promise.all(some.map((token) => statusFor(url, token)));
  expect(await statuses(undefined, "anything")).toEqual([200, 200]);
  const { token } = await tokens.create({ name: "first", role: "read" });
  expect(await statuses(undefined, "anything", token)).toEqual([401, 401, 200]);
  await tokens.revoke("first");
  expect(await statuses(undefined, token)).toEqual([200, 401]);
});

it("is never open with a secret, which is an admin's token", async () => {
  const { url } = await memoryServer({ admission: { secretHash: async () => hashOf("sesame") } });
  expect(await statusFor(url)).toBe(401);
  const { token } = await serverTokens({ url, token: "sesame" }).create({ name: "a", role: "read" });
  expect([await statusFor(url, token), await statusFor(url, "sesame")]).toEqual([200, 200]);
});

it("checks a token with one read, however many there are", async () => {
  const { as, table } = await teamServer();
  const spies = [vi.spyOn(table, "get"), vi.spyOn(table, "query"), vi.spyOn(table, "transact")];
  expect((await as.read.send("/v1/files/dev/null")).status).toBe(200);
  expect(spies.map(({ mock }) => mock.calls.length)).toEqual([1, 0, 0]);
});
