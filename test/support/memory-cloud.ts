// A deployment in memory that keeps to AWS's limits, which the emulator does not. Every invocation is a new planner
// that shares nothing but the stores, and is frozen once it has returned.

import type { APIGatewayProxyEventV2 } from "aws-lambda";
import { Hono } from "hono";
import { expect, onTestFinished } from "vitest";
import { Engine } from "../../core/engine/engine.ts";
import { createApp } from "../../core/http/app.ts";
import { Chores, type ChoreTicket } from "../../core/maintenance/chores.ts";
import { portsOf } from "../../core/maintenance/run-context.ts";
import { Queries } from "../../core/service/queries/queries.ts";
import type { Ticket } from "../../core/service/queries/record.ts";
import { gatewayHandler } from "../../functions/gateway.ts";
import { pack, unpack } from "../../functions/ports/parcel.ts";
import { listen } from "../../local/server/server.ts";
import { callsTo, OPEN, type ServerSetup, SMALL_TASKS, serverPorts } from "./server.ts";

const SYNCHRONOUS_BYTES = 6 * 2 ** 20;
const ASYNCHRONOUS_BYTES = 2 ** 20;
/** Stands for the gateway's 30 seconds, and leaves a call a fifth of a second to wait. */
const GATEWAY_MS = 8200;
const STAGE = "/stage";

export async function memoryCloud({ admission = OPEN, buckets, settings, ...tuning }: ServerSetup = {}) {
  const breaches: string[] = [];
  const invocations: Promise<void>[] = [];
  const { gate, ...ports } = serverPorts(buckets, async (value) =>
    unpack(limited(await pack(value, ports.objects), SYNCHRONOUS_BYTES), ports.objects),
  );

  function breach(what: string): never {
    breaches.push(what);
    throw new Error(what);
  }

  function limited<T>(payload: T, mostBytes: number): T {
    const json = JSON.stringify(payload);
    return Buffer.byteLength(json) > mostBytes ? breach(`A payload has ${json.length} bytes`) : JSON.parse(json);
  }

  async function invocation<T>(handle: (queries: Queries) => Promise<T>): Promise<T> {
    let isFrozen = false;
    const thawed = <Port extends object>(port: Port): Port =>
      new Proxy(port, {
        get: (_, name) => (isFrozen ? breach("Work outlived its invocation") : port[name as keyof Port]),
      });
    const own = {
      ...ports,
      objects: thawed(ports.objects),
      table: thawed(ports.table),
      workers: thawed(ports.workers),
    };
    const engine = new Engine(own, { ...SMALL_TASKS, ...settings });
    return handle(new Queries({ ...own, engine, heartbeatMs: 20, ...tuning, invoke })).finally(() => {
      isFrozen = true;
    });
  }

  /** Every event is delivered twice. */
  async function invoke(ticket: Ticket): Promise<void> {
    const resume = (queries: Queries) =>
      queries.resume(limited(ticket, ASYNCHRONOUS_BYTES), new AbortController().signal);
    invocations.push(invocation(resume), invocation(resume));
  }

  const choresOf = (queries: Queries) => new Chores(portsOf(queries.service.engine), invokeJanitor);

  /** Its time is up at once, so a check takes many invocations. */
  async function invokeJanitor(ticket: ChoreTicket): Promise<void> {
    const allowance = ticket.chore.kind === "check" ? { timeMs: 0 } : {};
    invocations.push(
      invocation((queries) => choresOf(queries).perform(limited(ticket, ASYNCHRONOUS_BYTES), allowance)),
    );
  }

  async function throughGateway(request: Request): Promise<Response> {
    const event = await eventOf(request);
    if (JSON.stringify(event).length > SYNCHRONOUS_BYTES) return new Response("Request Too Long", { status: 413 });
    const cutOff = setTimeout(() => breaches.push("A call outlasted the gateway"), GATEWAY_MS);
    const result = await invocation((queries) => {
      const handler = gatewayHandler(createApp({ queries, admission, chores: choresOf(queries) }).fetch);
      return handler(event, { getRemainingTimeInMillis: () => GATEWAY_MS });
    }).finally(() => clearTimeout(cutOff));
    const { statusCode: status, headers, body } = limited(result, SYNCHRONOUS_BYTES);
    return new Response(body ? Buffer.from(body, "base64") : null, { status, headers: headers as HeadersInit });
  }

  const bucket = new Hono()
    .get("/", async (c) => new Response(new Uint8Array(await ports.objects.get(c.req.query("key") ?? ""))))
    .put("/", async (c) => {
      await ports.objects.putStream(c.req.query("key") ?? "", [new Uint8Array(await c.req.arrayBuffer())]);
      return c.body(null);
    });
  const gateway = new Hono().all(`${STAGE}/*`, (c) => throughGateway(c.req.raw));
  const [s3, api] = await Promise.all([listen(bucket, 0), listen(gateway, 0)]);
  Object.assign(ports.objects, { presign: async (key: string) => `${s3.url}/?key=${encodeURIComponent(key)}` });
  onTestFinished(async () => {
    gate.open();
    await Promise.all([s3.close(), api.close(), ...invocations]);
    expect(breaches).toEqual([]);
  });
  return { ...ports, gate, ...callsTo(api.url + STAGE) };
}

async function eventOf(request: Request): Promise<APIGatewayProxyEventV2> {
  const { pathname, search } = new URL(request.url);
  return {
    rawPath: decodeURIComponent(pathname.slice(STAGE.length)),
    rawQueryString: search.slice(1),
    headers: Object.fromEntries(request.headers),
    requestContext: { domainName: "id.execute-api.example", http: { method: request.method } },
    body: Buffer.from(await request.arrayBuffer()).toString("base64"),
    isBase64Encoded: true,
  } as APIGatewayProxyEventV2;
}
