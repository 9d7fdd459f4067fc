// What every group of routes shares.

import type { Context } from "hono";
import type { Caller } from "../service/caller.ts";

/** What the door that a request came through says about it. */
export interface Door {
  /** How long a call may wait for a query. By default, as long as it takes. */
  readonly longestWaitMs?: number;
}

export interface Env {
  Bindings: Door;
  Variables: { caller: Caller };
}

export type RouteContext = Context<Env>;
