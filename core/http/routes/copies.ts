// One route for each call of `CopyEnd`.

import { Hono } from "hono";
import { type CopyEnd, PIECE_BYTES, type Subject } from "../../maintenance/copy/protocol.ts";
import { fail } from "../../model/errors.ts";
import type { Env, RouteContext } from "../context.ts";
import { fieldsOf, jsonOf, sizeLimit, wholeNumberIn } from "../json-body.ts";
import { needs, takesOnly } from "../roles.ts";

const limited = sizeLimit("One call of a copy", PIECE_BYTES);

const sessionOf = (c: RouteContext): string => c.req.param("id") ?? "";

export function copyRoutes(end: CopyEnd): Hono<Env> {
  const routes = new Hono<Env>();
  const done = (c: RouteContext) => () => c.body(null, 204);

  routes.post("/copies", needs("read"), async (c) => c.json({ id: await end.open() }, 201));
  routes.all("/copies", takesOnly("POST"));
  routes.put("/copies/:id", needs("read"), (c) => end.renew(sessionOf(c)).then(done(c)));
  routes.delete("/copies/:id", needs("read"), (c) => end.close(sessionOf(c)).then(done(c)));
  routes.all("/copies/:id", takesOnly("PUT, DELETE"));

  routes.post("/copies/:id/describe", needs("read"), limited, async (c) => {
    return c.json({ key: await end.describe(sessionOf(c), subjectOf(jsonOf(await c.req.arrayBuffer()))) });
  });
  routes.post("/copies/:id/read", needs("read"), limited, async (c) => {
    const example = '{"key": "chunks/ID", "offset": 0, "length": 100}';
    const [key, offset, length] = fieldsOf(jsonOf(await c.req.arrayBuffer()), ["key", "offset", "length"], example);
    const range = { offset: wholeNumberIn("offset", offset), length: wholeNumberIn("length", length) };
    const bytes = await end.read(sessionOf(c), textIn("key", key), range);
    return c.body(new Uint8Array(bytes), 200, { "content-type": "application/octet-stream" });
  });
  routes.post("/copies/:id/deliver", needs("write"), limited, async (c) => {
    const [pieces] = fieldsOf(jsonOf(await c.req.arrayBuffer()), ["pieces"], '{"pieces": [0]}');
    if (!Array.isArray(pieces)) fail("argument", "'pieces' takes a list of numbers");
    return end.deliver(sessionOf(c), pieces).then(done(c));
  });
  for (const call of ["describe", "read", "deliver"]) routes.all(`/copies/:id/${call}`, takesOnly("POST"));

  routes.put("/copies/:id/pieces/:piece", needs("write"), limited, async (c) => {
    const piece = wholeNumberIn("piece", Number(c.req.param("piece")));
    return end.upload(sessionOf(c), piece, new Uint8Array(await c.req.arrayBuffer())).then(done(c));
  });
  routes.all("/copies/:id/pieces/:piece", takesOnly("PUT"));
  return routes;
}

function subjectOf(request: unknown): Subject {
  const [name, id, from, to, definitions] = fieldsOf(
    request,
    ["name", "id", "from", "to", "definitions"],
    '{"name": "A"}',
  );
  if (definitions === true) return { definitions };
  if (id === undefined) return { name: textIn("name", name) };
  return { id: textIn("id", id), from: wholeNumberIn("from", from), to: wholeNumberIn("to", to) };
}

function textIn(field: string, value: unknown): string {
  return typeof value === "string" ? value : fail("argument", `'${field}' takes a string`);
}
