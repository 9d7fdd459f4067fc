import { expect, it } from "vitest";
import { deployed, deployment, Server } from "./servers.ts";

it("serves the console without a token, and lets its page reach the bucket", async () => {
  const stranger = new Server(deployment.url);
  const page = await stranger.fetch("/");
  const files = [...(await page.text()).matchAll(/(?:src|href)="([^"]+)"/g)].map(([, path]) =>
    stranger.fetch(`/${path}`),
  );
  const [icon, styles, script] = await Promise.all(files);
  expect([page, icon, styles, script].map(({ headers }) => headers.get("content-type")?.split(";")[0])).toEqual([
    "text/html",
    "image/svg+xml",
    "text/css",
    "text/javascript",
  ]);
  expect(await script.text()).toContain("Sign in to Hyperslab");
  expect((await stranger.fetch("/v1/caller")).status).toBe(401);

  const { url } = await (await deployed.fetch("/v1/uploads/tmp/a/b", { method: "POST" })).json();
  expect(page.headers.get("content-security-policy")).toContain(`connect-src 'self' ${new URL(url).origin};`);
});
