import { Hono } from "hono";
import { checkTokenRequest, type TokenAdmin } from "../../service/access/tokens.ts";
import type { Env } from "../context.ts";
import { fieldsOf, jsonOf, sizeLimit } from "../json-body.ts";
import { needs, takesOnly } from "../roles.ts";

const MAX_REQUEST_BYTES = 1000;
const EXAMPLE = '{"name": "ci", "role": "write"}';

export function tokenRoutes(tokens: TokenAdmin): Hono<Env> {
  const routes = new Hono<Env>();

  routes.get("/caller", needs("read"), (c) => c.json({ name: c.var.caller.name, role: c.var.caller.role }));
  routes.all("/caller", takesOnly("GET, HEAD"));

  routes.get("/tokens", needs("admin"), async (c) => c.json({ tokens: await tokens.list() }));
  routes.post("/tokens", needs("admin"), sizeLimit("A request for a token", MAX_REQUEST_BYTES), async (c) => {
    const [name, role] = fieldsOf(jsonOf(await c.req.arrayBuffer()), ["name", "role"], EXAMPLE);
    return c.json(await tokens.create(checkTokenRequest({ name, role })), 201, { "cache-control": "no-store" });
  });
  routes.all("/tokens", takesOnly("GET, HEAD, POST"));

  routes.delete("/tokens/:name", needs("admin"), async (c) => c.json(await tokens.revoke(c.req.param("name"))));
  routes.all("/tokens/:name", takesOnly("DELETE"));
  return routes;
}
