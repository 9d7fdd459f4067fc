// These walk the app's own table of routes, so they cover a route from the day that it is added.

import { describe, expect, it } from "vitest";
import { createApp } from "../../core/http/app.ts";
import { audienceOf, needs } from "../../core/http/roles.ts";
import { hasRole, ROLES } from "../../core/model/rights.ts";
import { relay } from "../service/relay.ts";
import { callsTo, refusalOf } from "../support/server.ts";
import { contentsOf, teamServer } from "./support.ts";

const { routes } = createApp({ queries: relay().planner().queries, admission: {} });
const handlers = routes.filter(({ method, path }) => `${method} ${path}` !== "ALL /*");
/** The first handler of each route. */
const ROUTES = handlers
  .filter((route) => route === handlers.find(({ method, path }) => method === route.method && path === route.path))
  .map(({ method, path, handler }) => ({ method, path, audience: audienceOf(handler) }));

it("gives each route the role that it is meant to have", () => {
  const named = ROUTES.filter(({ method }) => method !== "ALL");
  expect(Object.fromEntries(named.map(({ method, path, audience }) => [`${method} ${path}`, audience]))).toEqual({
    "GET /": "anyone",
    "GET /console/main.js": "anyone",
    "GET /console/main.css": "anyone",
    "GET /console/icon.svg": "anyone",
    "GET /v1/caller": "read",
    "POST /v1/parse": "read",
    "POST /v1/query": "read",
    "POST /v1/mapreduce": "read",
    "POST /v1/queries": "read",
    "GET /v1/queries": "read",
    "GET /v1/queries/:id": "read",
    "GET /v1/queries/:id/result": "read",
    "POST /v1/queries/:id/cancel": "read",
    "GET /v1/zarr/*": "read",
    "GET /v1/zarr2/*": "read",
    "GET /v1/files/*": "read",
    "PUT /v1/files/*": "write",
    "GET /v1/folders/*": "read",
    "DELETE /v1/folders/*": "write",
    "POST /v1/downloads/*": "read",
    "POST /v1/uploads/*": "write",
    "GET /v1/tokens": "admin",
    "POST /v1/tokens": "admin",
    "DELETE /v1/tokens/:name": "admin",
    "GET /v1/openapi.json": "read",
    "POST /v1/gc": "admin",
    "POST /v1/check": "admin",
    "GET /v1/chores/:id": "admin",
    "POST /v1/copies": "read",
    "PUT /v1/copies/:id": "read",
    "DELETE /v1/copies/:id": "read",
    "POST /v1/copies/:id/describe": "read",
    "POST /v1/copies/:id/read": "read",
    "POST /v1/copies/:id/deliver": "write",
    "PUT /v1/copies/:id/pieces/:piece": "write",
  });
});

describe.each(ROUTES.filter(({ audience }) => audience !== "anyone"))("$method $path", (route) => {
  const path = route.path.replace(/:[^/]+|\*/g, "a");
  const method = route.method === "ALL" ? "PATCH" : route.method;
  const needed = ROLES.find((role) => role === route.audience) ?? "admin";

  it("refuses strangers and lower roles, changing nothing, and lets the others in", async () => {
    const server = await teamServer();
    const revoked = await server.member("gone", "admin");
    await server.tokens.revoke("gone");
    const before = contentsOf(server);
    const forged = server.as.read.token.replace("read", "admin");
    for (const token of [undefined, "wrong", forged, revoked.token]) {
      const refusal = await refusalOf(callsTo(server.url, token).send(path, { method }));
      expect(refusal).toMatchObject({ status: 401, kind: "unauthorized" });
    }
    for (const role of ROLES.filter((role) => !hasRole({ role }, needed))) {
      const refusal = await refusalOf(server.as[role].send(path, { method }));
      expect(refusal).toMatchObject({ status: 403, message: expect.stringContaining(`needs the ${needed} role`) });
    }
    expect(contentsOf(server)).toEqual(before);
    for (const role of ROLES.filter((role) => hasRole({ role }, needed))) {
      expect([401, 403, 500]).not.toContain((await server.as[role].send(path, { method })).status);
    }
  });
});

it("takes a token only as a bearer's", async () => {
  const { send, as } = await teamServer();
  for (const authorization of ["", "Bearer", as.admin.token, `Basic ${as.admin.token}`]) {
    const reply = await send("/v1/queries", { headers: { authorization } });
    expect([reply.status, reply.headers.get("www-authenticate")]).toEqual([401, "Bearer"]);
  }
});

it("refuses even an admin a route that declares no role", async () => {
  const { app, as } = await teamServer();
  let calls = 0;
  app.get("/forgotten", (c) => c.text(String(++calls)));
  expect(await refusalOf(as.admin.send("/forgotten"))).toMatchObject({
    status: 403,
    message: expect.stringContaining("declares no role"),
  });
  expect(calls).toBe(0);
});

it("asks for no token on a route for anyone, and ignores a wrong one", async () => {
  const { app, url } = await teamServer();
  app.get("/hello", needs("anyone"), (c) => c.text("hello"));
  for (const token of [undefined, "wrong"]) {
    expect(await (await callsTo(url, token).send("/hello")).text()).toBe("hello");
  }
});
