import { text } from "node:stream/consumers";
import { Hono } from "hono";
import { expect, it, onTestFinished, vi } from "vitest";
import { connect } from "../../local/library/client.ts";
import { queryServer } from "../../local/remote/queries.ts";
import { listen } from "../../local/server/server.ts";
import { memoryServer } from "../support/server.ts";

const ask = (url: string, token?: string) => text(queryServer({ url, token }, { query: "scan(absent)" }));

async function serve(app: Hono): Promise<string> {
  const server = await listen(app, 0);
  onTestFinished(server.close);
  return server.url;
}

it("throws the server's errors with their places", async () => {
  await expect(ask(`${(await memoryServer()).url}/`)).rejects.toMatchObject({
    kind: "not-found",
    span: { start: 5, end: 11 },
  });
});

it("a connection sends $HYPERSLAB_TOKEN unless it is given a token", async () => {
  vi.stubEnv("HYPERSLAB_TOKEN", "usual");
  onTestFinished(() => void vi.unstubAllEnvs());
  const url = await serve(new Hono().all("*", (c) => c.text(`${c.req.header("authorization")}`)));
  const sent = async (token?: string) => (await connect(url, { token })).text("scan(A)");
  expect([await sent(), await sent("own")]).toEqual(["Bearer usual", "Bearer own"]);
});

it("follows redirects, showing the token only to the server", async () => {
  const store = await serve(new Hono().get("/result", (c) => c.text(`token: ${c.req.header("authorization")}`)));
  const app = new Hono()
    .post("/stage/v1/query", (c) => c.redirect("/poll", 303))
    .get("/poll", (c) => (c.req.header("authorization") === "Bearer t" ? c.redirect(`${store}/result`) : c.notFound()));
  expect(await ask(`${await serve(app)}/stage`, "t")).toBe("token: undefined");
});

it("sends a call again if it is throttled", async () => {
  let calls = 0;
  const app = new Hono().post("/v1/query", async (c) => c.text(await c.req.text(), ++calls < 3 ? 429 : 200));
  expect([await ask(await serve(app)), calls]).toEqual(['{"query":"scan(absent)"}', 3]);
});

it("explains replies that are not ours, and addresses that do not work", async () => {
  await expect(ask(await serve(new Hono().all("*", (c) => c.text("Busy", 503))))).rejects.toThrow("answered 503: Busy");
  await expect(ask(await serve(new Hono().all("*", (c) => c.redirect("/", 303))))).rejects.toThrow(
    "more than 20 times",
  );
  await expect(ask("no-scheme")).rejects.toThrow("not a URL");
  const gone = await listen(new Hono(), 0);
  await gone.close();
  await expect(ask(gone.url)).rejects.toThrow(`No answer from ${gone.url}`);
});

it("says when a port is taken", async () => {
  const { port } = new URL(await serve(new Hono()));
  await expect(listen(new Hono(), Number(port))).rejects.toThrow(`Port ${port} is already in use`);
});
