import { Hono } from "hono";
import type { Bookmark } from "../../maintenance/check/check.ts";
import type { Chore, Chores } from "../../maintenance/chores.ts";
import { fail } from "../../model/errors.ts";
import type { Env, RouteContext } from "../context.ts";
import { fieldsOf, jsonOf, sizeLimit, wholeNumberIn } from "../json-body.ts";
import { needs, takesOnly } from "../roles.ts";

/** A chore travels as a Lambda's event. */
const limited = sizeLimit("A request for a chore", 100_000);

export function choreRoutes(chores: Chores): Hono<Env> {
  const routes = new Hono<Env>();
  const starting = (choreOf: (request: unknown) => Chore) => async (c: RouteContext) => {
    const body = await c.req.arrayBuffer();
    const status = await chores.start(choreOf(body.byteLength === 0 ? {} : jsonOf(body)));
    return c.json(status, 202, { location: `chores/${status.id}` });
  };

  routes.post("/gc", needs("admin"), limited, starting(gcOf));
  routes.all("/gc", takesOnly("POST"));
  routes.post("/check", needs("admin"), limited, starting(checkOf));
  routes.all("/check", takesOnly("POST"));

  routes.get("/chores/:id", needs("admin"), async (c) => {
    const id = c.req.param("id");
    return c.json((await chores.find(id)) ?? fail("not-found", `There is no chore with the id '${id}'`));
  });
  routes.all("/chores/:id", takesOnly("GET, HEAD"));
  return routes;
}

function gcOf(request: unknown): Chore {
  const [wait] = fieldsOf(request, ["waitSeconds"], '{"waitSeconds": 30}');
  return { kind: "gc", waitSeconds: wait === undefined ? undefined : wholeNumberIn("waitSeconds", wait) };
}

function checkOf(request: unknown): Chore {
  const [arrays, from] = fieldsOf(request, ["arrays", "from"], '{"arrays": ["A"]}');
  if (arrays !== undefined && !(Array.isArray(arrays) && arrays.every((name) => typeof name === "string"))) {
    fail("argument", "'arrays' takes a list of names");
  }
  return { kind: "check", arrays, from: from === undefined ? undefined : bookmarkOf(from) };
}

function bookmarkOf(from: unknown): Bookmark {
  const [head, version, part] = fieldsOf(from, ["head", "version", "part"], `{"from": the "next" of a report}`);
  if (typeof head !== "string") fail("argument", "'from' takes the 'next' of an earlier report");
  return { head, version: wholeNumberIn("version", version), part: wholeNumberIn("part", part) };
}
