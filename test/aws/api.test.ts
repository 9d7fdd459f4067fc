import { describe, expect, it } from "vitest";
import { s3Client } from "../../functions/ports/clients.ts";
import { S3ObjectStore } from "../../functions/ports/s3-object-store.ts";
import { uploadFile } from "../../local/remote/files.ts";
import { connection, deployed, deployment, Server } from "./servers.ts";

const everyByte = (size: number) =>
  Buffer.alloc(
    size,
    Uint8Array.from({ length: 256 }, (_, i) => i),
  );
const download = async (reply: Response) => Buffer.from(await (await deployed.follow(reply)).arrayBuffer());

async function refusalOf(reply: Response) {
  expect(reply.headers.get("content-type")).toContain("application/json");
  return { status: reply.status, ...(await reply.json()).error };
}

describe.each([
  ["the HTTP API", deployment.url],
  ["the Function URL", deployment.functionUrl],
])("%s", (_, url) => {
  const { token } = deployment;
  const member = new Server(url, token);

  it.each([
    ["no token", undefined],
    ["a wrong token", "x".repeat(token.length)],
    ["the start of the token", token.slice(0, -1)],
    ["the token and more", `${token}x`],
  ])("refuses %s on every route, and changes nothing", async (_, wrong) => {
    const stranger = new Server(url, wrong);
    const replies = [
      await stranger.post("create array Refused <v:double>[i=0:1]"),
      await stranger.fetch("/v1/files/refused", { method: "PUT", body: "x" }),
      await stranger.fetch("/v1/files/refused"),
      await stranger.fetch("/v1/caller"),
      await stranger.fetch("/no-such-route"),
    ];
    for (const reply of replies) expect(await refusalOf(reply)).toMatchObject({ status: 401, kind: "unauthorized" });
    expect((await member.post("show(Refused)")).status).toBe(404);
    expect((await member.fetch("/v1/files/refused")).status).toBe(404);
  });

  it("answers with the token", async () => {
    expect(await member.ask("build(<v:int64>[i=1:3], i * i)")).toBe("1\n4\n9\n");
  });

  it.each([0, 1, 3_000_000])("returns a binary file of %i bytes intact", async (size) => {
    await member.upload("binary/bytes", everyByte(size));
    expect(everyByte(size).equals(await download(await member.fetch("/v1/files/binary/bytes")))).toBe(true);
  });
});

describe("files", () => {
  const objects = new S3ObjectStore(s3Client(connection), deployment.outputs.Bucket);

  it.each(["a b+c", "é雪", "100%", "%41"])("stores the name %s as it is", async (name) => {
    await deployed.upload(`names/${encodeURIComponent(name)}`, Buffer.from(name));
    expect(Buffer.from(await objects.get(`files/names/${name}`)).toString()).toBe(name);
  });

  it("takes a file too large for Lambda through a link, and sends it by a redirect", async () => {
    await uploadFile(deployed, "large", new Blob([everyByte(7_000_000)]));
    const reply = await deployed.fetch("/v1/files/large");
    expect(reply.status).toBe(303);
    expect(everyByte(7_000_000).equals(await download(reply))).toBe(true);
  });

  it("refuses text that the gateway would garble", async () => {
    const init = { method: "PUT", headers: { "content-type": "text/csv" }, body: Buffer.from("caf\xe9", "latin1") };
    expect(await refusalOf(await deployed.fetch("/v1/files/latin1.csv", init))).toMatchObject({ status: 400 });
  });
});

describe("a caller's mistake", () => {
  it.each([
    ["build(<v:double>[i=0:1], ", 400, "syntax"],
    ["scan(Absent)", 404, "not-found"],
    ["build(<v:int64>[i=0:1], 1 / i)", 400, "value"],
    ["input(<v:double>[i=0:*], 'absent.csv', -2, 'csv')", 404, "not-found"],
  ])("%s is %i and JSON", async (query, status, kind) => {
    expect(await refusalOf(await deployed.settled(await deployed.post(query)))).toMatchObject({
      status,
      kind,
      message: expect.any(String),
    });
  });

  it("in the request itself is 4xx and JSON", async () => {
    const notJson = await deployed.fetch("/v1/query", { method: "POST", body: "{" });
    expect(await refusalOf(notJson)).toMatchObject({ status: 400, kind: "argument" });
    expect(await refusalOf(await deployed.fetch("/v1/query"))).toMatchObject({ status: 405 });
    expect(await refusalOf(await deployed.fetch("/v1/absent"))).toMatchObject({ status: 404 });
  });
});
