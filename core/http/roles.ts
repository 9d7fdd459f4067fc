// Every route starts by saying whom it is for: `routes.get(path, needs("read"), handler)`.

import type { Handler, MiddlewareHandler } from "hono";
import { matchedRoutes } from "hono/route";
import { fail } from "../model/errors.ts";
import { demandRole, type Role } from "../model/rights.ts";
import type { Caller } from "../service/caller.ts";
import type { Env, RouteContext } from "./context.ts";
import { refusal } from "./error-reply.ts";

/** A route for `anyone` has no caller, and must see to its own safety. */
export type Audience = Role | "anyone";

const DECLARATIONS = new WeakMap<object, Audience>();

export function needs(audience: Audience): MiddlewareHandler<Env> {
  return declared(audience, (c, next) => {
    if (audience !== "anyone") demandRole(c.var.caller, audience, "This route");
    return next();
  });
}

/** Answers a path's other methods. */
export function takesOnly(methods: string): MiddlewareHandler<Env> {
  return declared("read", async () => {
    const reply = refusal(405, { kind: "argument", message: `This route takes only ${methods}` });
    reply.headers.set("allow", methods);
    return reply;
  });
}

export function audienceOf(handler: Handler): Audience | undefined {
  return DECLARATIONS.get(handler);
}

/** Comes just before all routes. It finds out who is calling, and lets nobody through to a route that has no role. */
export function gate(callerOf: (c: RouteContext) => Promise<Caller>): MiddlewareHandler<Env> {
  return async (c, next) => {
    const route = matchedRoutes(c).at(c.req.routeIndex + 1);
    const audience = route && audienceOf(route.handler);
    if (audience !== "anyone") c.set("caller", await callerOf(c));
    if (route && !audience) fail("forbidden", `The route ${route.path} declares no role, so nobody may use it`);
    return next();
  };
}

function declared(audience: Audience, handler: MiddlewareHandler<Env>): MiddlewareHandler<Env> {
  DECLARATIONS.set(handler, audience);
  return handler;
}
