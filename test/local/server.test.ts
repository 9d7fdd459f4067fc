// Nothing here binds any address but loopback: the rules for other addresses are tested apart from the socket.

import { get, type IncomingMessage, Server } from "node:http";
import { hostname } from "node:os";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { Tokens } from "../../core/service/access/tokens.ts";
import { run as serve } from "../../local/cli/commands/serve.ts";
import { objectionTo } from "../../local/server/origins.ts";
import { admissionFor, PRIVATE } from "../../local/server/server.ts";
import { memoryPorts } from "../support/engine.ts";
import { memoryServer } from "../support/server.ts";
import { temporaryFolders } from "./temporary-folder.ts";

const newFolder = temporaryFolders();
const SHARED = { host: "0.0.0.0", aliases: ["Data.example"] };

describe("hyperslab serve", () => {
  beforeEach(() => {
    vi.stubEnv("HYPERSLAB_TOKEN", "");
    const listen = vi.spyOn(Server.prototype, "listen").mockImplementation((_port, host) => {
      throw new Error(`Would listen on ${host}`);
    });
    return () => listen.mockRestore();
  });
  const start = (...flags: string[]) => serve(["--db", newFolder(), ...flags]);

  it.each([
    ["--host", "0.0.0.0"],
    ["--host", "::"],
    ["--host", "0"],
    ["--host", "localhost.example"],
    ["--allow-host", "proxy.example"],
  ])("refuses %s %s without tokens", async (...flags) => {
    await expect(start(...flags)).rejects.toThrow("needs tokens");
    await expect(start(...flags, "--token", "sesame")).rejects.toThrow("Would listen");
  });

  it.each([["127.0.0.1"], ["127.8.9.10"], ["::1"], ["LOCALHOST", "127.0.0.1"]])(
    "needs none on %s",
    async (...hosts) => {
      await expect(start("--host", hosts[0])).rejects.toThrow(`Would listen on ${hosts.at(-1)}`);
    },
  );

  it.each(["", "localhost:80", "http://localhost"])("refuses --host %j", async (host) => {
    await expect(start("--host", host)).rejects.toThrow("no scheme or port");
  });
});

it("keeps a shared server closed when its last token is revoked", async () => {
  const tokens = new Tokens(memoryPorts());
  await tokens.create({ name: "a", role: "read" });
  expect(await admissionFor(SHARED, tokens)).toEqual({ isOpenWithoutTokens: false });
  expect(await admissionFor(PRIVATE, tokens)).toEqual({ isOpenWithoutTokens: true });
});

it("does not make an admin of a stored token that it is started with", async () => {
  const tokens = new Tokens(memoryPorts());
  const { token } = await tokens.create({ name: "a", role: "read" });
  expect(await admissionFor(PRIVATE, tokens, token)).toEqual({ isOpenWithoutTokens: false });
  await tokens.revoke("a");
  await expect(admissionFor(PRIVATE, tokens, token)).rejects.toThrow("was revoked");
});

it.each([
  [{}, 200],
  [{ host: "LocalHost:9" }, 200],
  [{ host: "[::1]:9" }, 200],
  [{ host: "localhost:9", origin: "http://localhost:9", "sec-fetch-site": "same-origin" }, 200],
  [{ "sec-fetch-site": "none" }, 200],
  [{ host: "other.example" }, 403],
  [{ host: "localhost.other.example:9" }, 403],
  [{ host: "127.0.0.1.other.example" }, 403],
  [{ host: "192.0.2.1" }, 403],
  [{ host: "other.example", origin: "http://other.example", "sec-fetch-site": "same-origin" }, 403],
  [{ origin: "https://other.example" }, 403],
  [{ origin: "null" }, 403],
  [{ host: "localhost:9", origin: "http://localhost:10" }, 403],
  [{ "sec-fetch-site": "cross-site" }, 403],
  [{ "sec-fetch-site": "same-site" }, 403],
])("answers the headers %j with %i on loopback", async (headers, status) => {
  const { url } = await memoryServer();
  const reply = await new Promise<IncomingMessage>((resolve) => get(`${url}/v1/queries`, { headers }, resolve));
  expect(reply.resume().statusCode).toBe(status);
});

it("answers to its addresses, its machine's name and its aliases when it is shared", () => {
  const objection = (headers: Record<string, string>) => objectionTo(new Headers(headers), SHARED);
  for (const host of ["192.0.2.1:80", "[2001:db8::1]", hostname(), "data.example"]) {
    expect(objection({ host })).toBeUndefined();
  }
  expect(objection({ host: "127.0.0.1:8080", origin: "https://data.example" })).toBeUndefined();
  expect(objection({ host: "other.example" })).toContain("--allow-host");
  expect(objection({ host: "192.0.2.1", origin: "http://192.0.2.2" })).toContain("other sites");
});
