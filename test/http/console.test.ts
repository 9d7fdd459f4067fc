import { expect, it } from "vitest";
import { createApp } from "../../core/http/app.ts";
import { listen } from "../../local/server/server.ts";
import { teamServer } from "../access/support.ts";
import { memoryServer, refusalOf } from "../support/server.ts";

/** It admits nobody, and each of its console's files holds its own name. */
async function closedApp() {
  const { queries, objects } = await memoryServer();
  const consoleFiles = async (name: string) => Buffer.from(name.repeat(200));
  return { objects, app: createApp({ queries, admission: {}, consoleFiles }) };
}

it("serves the console's files to anyone, and nothing beside them", async () => {
  const { app } = await closedApp();
  const page = await app.request("/");
  expect(await page.text()).toBe("index.html".repeat(200));
  expect(page.headers.get("content-security-policy")).toMatch(/^default-src 'none'; .*connect-src 'self';/);
  expect(page.headers.get("content-security-policy")).not.toContain("unsafe");
  for (const path of ["/console/other.js", "/console/..%2Fhyperslab.js", "/v1/caller"]) {
    expect((await app.request(path)).status).toBe(401);
  }
});

it("sends a file compressed, and only if the browser lacks it", async () => {
  const { app } = await closedApp();
  const headers = { "accept-encoding": "gzip" };
  const first = await app.request("/console/main.js", { headers });
  expect(first.headers.get("content-encoding")).toBe("gzip");
  const known = { ...headers, "if-none-match": first.headers.get("etag") ?? "" };
  expect((await app.request("/console/main.js", { headers: known })).status).toBe(304);
});

it("lets the page reach the host of presigned URLs", async () => {
  const { app, objects } = await closedApp();
  Object.assign(objects, { presign: async (key: string) => `https://bucket.example/${key}?signature=1` });
  const policy = (await app.request("/")).headers.get("content-security-policy");
  expect(policy).toContain("connect-src 'self' https://bucket.example;");
});

it("says so if the console was not built", async () => {
  const { send } = await memoryServer();
  expect(await refusalOf(send("/"))).toMatchObject({ status: 404, message: expect.stringContaining("npm run build") });
});

it("lets another site link to the page, but not frame it or link to a route", async () => {
  const server = await listen((await closedApp()).app, 0);
  const statusOf = async (path: string, destination: string) =>
    (await fetch(server.url + path, { headers: { "sec-fetch-site": "cross-site", "sec-fetch-dest": destination } }))
      .status;
  const statuses = [
    await statusOf("/", "document"),
    await statusOf("/", "iframe"),
    await statusOf("/new_session", "document"),
  ];
  await server.close();
  expect(statuses).toEqual([200, 403, 403]);
});

it("tells a caller its name and role", async () => {
  const server = await teamServer();
  const member = await server.member("ada", "write");
  expect(await (await member.send("/v1/caller")).json()).toEqual({ name: "ada", role: "write" });
});

async function parsed(query: string, language = "afl") {
  const { send } = await memoryServer();
  return (await send("/v1/parse", { method: "POST", body: JSON.stringify({ query, language }) })).json();
}

it.each([
  ["afl", true, ["build(<v:double>[i=0:1; j=0:1], ';')", "op_count(A)", "import('a.nc')", "explain('remove(A)')"]],
  [
    "afl",
    false,
    ["create array A<v:double>[i; j]", "filter(store(A, B), true)", "import('a', into: A)", "cancel('1')"],
  ],
  ["aql", true, ["select * from A", "SELECT v FROM (SELECT * FROM A) ORDER BY v DESC LIMIT 2"]],
  ["aql", false, ["select * into B from A", "update A set v = 1", "drop array A", "select * from store(A, B)"]],
])("finds the %s statements whose purity is %s", async (language, pure, texts) => {
  const query = `/* first */ ${texts.join("; -- next\n")};`;
  const statements = texts.map((text) => ({ offset: query.indexOf(text), length: text.length, pure }));
  expect(await parsed(query, language)).toEqual({ statements });
});

it("answers a syntax error with its place", async () => {
  expect(await parsed("list(); scan(A,,)")).toMatchObject({ statements: [], error: { position: { offset: 15 } } });
});
