// Every stored version as a Zarr store. Each of its files is the result of a query, and so is metered like any other.

import { Hono } from "hono";
import { quoteName } from "../../language/print.ts";
import { fail } from "../../model/errors.ts";
import type { Queries } from "../../service/queries/queries.ts";
import type { Env, RouteContext } from "../context.ts";
import { refusal } from "../error-reply.ts";
import { decodePath } from "../request-path.ts";
import { resultReply } from "../result-reply.ts";
import { needs, takesOnly } from "../roles.ts";

const GONE = 410;
const VERSIONS = { zarr: "v3", zarr2: "v2" };

export function zarrRoutes(queries: Queries): Hono<Env> {
  const routes = new Hono<Env>();
  for (const [route, version] of Object.entries(VERSIONS)) {
    routes.get(`/${route}/*`, needs("read"), (c) => getKey(c, version, queries));
    routes.all(`/${route}/*`, takesOnly("GET, HEAD"));
  }
  return routes;
}

async function getKey(c: RouteContext, version: string, queries: Queries): Promise<Response> {
  const [array, ...path] = segmentsOf(c.req.url);
  const [, name, number = ""] = /^(.*?)(@\d+)?$/s.exec(array ?? "") ?? [];
  const key = path.join("/");
  if (!name || !key) fail("not-found", "This is a Zarr store, whose files are at /v1/zarr/ARRAY@VERSION/KEY");
  const request = { query: `scan(${quoteName(name)}${number})`, format: `zarr:${version},key=${key}` };
  const { signal } = c.req.raw;
  const answer = await queries.run(request, { owner: c.var.caller, signal });
  const { error, result } = answer.record;
  // A client takes a chunk that is not found for one without cells, and must not think that of a removed version.
  if (error?.kind === "not-found" && /\d$/.test(key)) return refusal(GONE, error);
  if (result?.bytes === 0) fail("not-found", `The Zarr store of '${array}' has no '${key}'`);
  return resultReply(answer, queries, { signal, isLastReader: true });
}

/** Those after `/v1/zarr`. */
function segmentsOf(url: string): string[] {
  return new URL(url).pathname.split("/").filter(Boolean).slice(2).map(decodePath);
}
