import { once } from "node:events";
import { createServer } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import { getRequestListener } from "@hono/node-server";
import type { Env, Hono } from "hono";
import { refusal } from "../../core/http/error-reply.ts";
import { fail } from "../../core/model/errors.ts";
import type { Admission } from "../../core/service/access/admission.ts";
import { hashOf, looksIssued, type Tokens } from "../../core/service/access/tokens.ts";
import { codeOf } from "../disk.ts";
import { type Exposure, isPrivate, objectionTo, opensConsole } from "./origins.ts";

export interface Listening {
  readonly url: string;
  /** Drops the open connections, which aborts their queries. */
  close(): Promise<void>;
}

/** SciDB's clients put the whole query in the URL. */
const MAX_HEADER_BYTES = 256 * 1024;

export const PRIVATE: Exposure = { host: "127.0.0.1", aliases: [] };

/** Whom a server lets in. One that other machines can reach is never open, and does not start without a token. */
export async function admissionFor(exposure: Exposure, tokens: Tokens, token?: string): Promise<Admission> {
  if (token !== undefined && !looksIssued(token)) return { secretHash: async () => hashOf(token) };
  // Such a token keeps the role that it was made with.
  if (token !== undefined && !(await tokens.holderOf(token))) {
    fail("argument", "The token in --token or $HYPERSLAB_TOKEN was revoked, or was made for another database");
  }
  if (!isPrivate(exposure) && !(await tokens.exist())) {
    const remedy = "make one with 'hyperslab token create NAME --role admin', or give one with --token";
    fail("argument", `A server that other machines can reach needs tokens: ${remedy}`);
  }
  return { isOpenWithoutTokens: token === undefined && isPrivate(exposure) };
}

/** Port 0 takes any free one. */
export async function listen<E extends Env>(app: Hono<E>, port: number, exposure = PRIVATE): Promise<Listening> {
  function answer(request: Request): Response | Promise<Response> {
    const message = objectionTo(request.headers, exposure, opensConsole(request));
    return message === undefined ? app.fetch(request) : refusal(403, { kind: "forbidden", message });
  }
  // An upload may take any time, and a client should be the first to close a connection that it might reuse.
  const settings = { requestTimeout: 0, keepAliveTimeout: 65_000, maxHeaderSize: MAX_HEADER_BYTES };
  const server = createServer(settings, getRequestListener(answer));
  const host = exposure.host.toLowerCase() === "localhost" ? PRIVATE.host : exposure.host;
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const code = codeOf(error) ?? "";
    if (code === "EADDRINUSE") fail("conflict", `Port ${port} is already in use`);
    if (code === "EACCES") fail("argument", `This user may not listen on port ${port}`);
    if (["EADDRNOTAVAIL", "EAFNOSUPPORT", "EINVAL", "ENOTFOUND", "EAI_AGAIN"].includes(code)) {
      fail("argument", `'${host}' is not an address of this machine`);
    }
    throw error;
  }
  return {
    url: `http://${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async close() {
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await closed;
    },
  };
}
