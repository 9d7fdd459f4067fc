// SciDB's own clients, unchanged, on the deployment and on the embedded server.

import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { serverTokens } from "../../local/remote/tokens.ts";
import { PROJECT, run, stopAll } from "../../localstack/processes.ts";
import { pythonWith } from "../../localstack/virtual-environment.ts";
import { connectLikeR } from "../shim/r-client.ts";
import { callShim, said } from "../shim/support.ts";
import { deployed, embedded } from "./servers.ts";

const python = await pythonWith("scidb-py", "test/scidb-py/requirements.txt");
const { token: writer } = await serverTokens(deployed).create({ name: "clients", role: "write" });
afterAll(async () => {
  stopAll();
  await serverTokens(deployed).revoke("clients");
});

describe.each([
  ["the embedded server", embedded.url, "any"],
  ["the deployment", deployed.url, writer],
])("%s", (_, url, token) => {
  it("serves SciDB-Py", { timeout: 600_000 }, async () => {
    const env = { ...process.env, URL: url, TOKEN: token };
    const report = await run(python, ["-m", "pytest"], { cwd: join(PROJECT, "test/scidb-py"), env });
    expect(report).toMatch(/^\d+ passed/m);
  });

  it("serves requests in SciDBR's shape", async () => {
    const { upload, bytes } = await connectLikeR(url, token);
    const everyByte = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
    const input = `input(<v:uint8>[i=0:15; j=0:15], '${await upload(everyByte)}', -2, '(uint8)')`;
    expect(await bytes(`filter(${input}, v + 1 > 0 and 'a;b' <> '$@?*')`, "(uint8)")).toEqual(everyByte);
  });
});

it("refuses a wrong password on the deployment", async () => {
  const login = callShim(deployed.url, "new_session", { user: "anyone", password: "wrong" });
  expect(await said(login)).toEqual([401, "SciDB authentication failed"]);
});
