// Calls to a server. This uses node:http because `fetch` gives up on a reply that takes five minutes to start.

import { request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import type { ReadableStream } from "node:stream/web";
import { setTimeout as sleep } from "node:timers/promises";
import { fail, HyperslabError } from "../../core/model/errors.ts";
import { type Failure, spanOf } from "../../core/service/failure.ts";

export interface Connection {
  readonly url: string;
  readonly token?: string;
  readonly signal?: AbortSignal;
}

export interface Call {
  readonly method: "GET" | "POST" | "PUT" | "DELETE";
  readonly body?: Blob;
  /** Told the length of each piece of the body as it goes. */
  readonly onSent?: (bytes: number) => void;
}

export interface Reply {
  readonly url: URL;
  readonly message: IncomingMessage;
}

const MAX_REDIRECTS = 20;
const THROTTLED = 429;
const MAX_THROTTLES = 7;
const FIRST_PAUSE_MS = 100;

export class NoAnswerError extends HyperslabError {}

/** Calls a route, such as `/v1/query?wait=1`. The reply may be a redirect or a refusal. */
export async function callRoute(connection: Connection, route: string, call: Call): Promise<Reply> {
  const { origin, pathname } = httpUrl(connection.url);
  // A call that the gateway throttles has had no effect, so any may be repeated.
  for (let throttles = 0; ; throttles++) {
    const reply = await callUrl(connection, origin + pathname.replace(/\/+$/, "") + route, call);
    if (reply.message.statusCode !== THROTTLED) return reply;
    reply.message.resume();
    if (throttles === MAX_THROTTLES) fail("limit", "The server is throttling calls; try again later");
    await sleep(Math.random() * FIRST_PAUSE_MS * 2 ** throttles, undefined, { signal: connection.signal });
  }
}

export function asJson(value: object): Blob {
  return new Blob([JSON.stringify(value)], { type: "application/json" });
}

/** The JSON that a route answers with. */
export async function askRoute<T>(
  connection: Connection,
  route: string,
  method: Call["method"],
  request?: object,
): Promise<T> {
  const reply = await callRoute(connection, route, { method, body: request && asJson(request) });
  return answerIn(await text(await followed(connection, reply)));
}

export function answerIn<T>(body: string): T {
  return parse<T>(body) ?? fail("internal", `The server's answer is not JSON: ${body.slice(0, 300)}`);
}

export function callUrl(connection: Connection, address: string | URL, { method, body, onSent }: Call): Promise<Reply> {
  const { token, signal } = connection;
  if (token && !/^[!-~]+$/.test(token)) fail("argument", "A token consists of visible ASCII characters");
  const url = httpUrl(String(address));
  // The token is for the server alone, and an emulator's S3 may share the server's origin.
  const isTrusted = url.origin === httpUrl(connection.url).origin && !url.searchParams.has("X-Amz-Signature");
  const headers = {
    ...(token && isTrusted && { authorization: `Bearer ${token}` }),
    ...(body && { "content-length": body.size, "content-type": body.type || "application/octet-stream" }),
  };
  const send = url.protocol === "https:" ? httpsRequest : httpRequest;
  return new Promise((resolve, reject) => {
    const request = send(url, { method, headers, signal }, (message) => resolve({ url, message }));
    request.on("error", (error: NodeJS.ErrnoException) => {
      const message = `No answer from ${url.origin}: ${error.message || error.code}`;
      reject(signal?.aborted ? error : new NoAnswerError("not-found", message));
    });
    if (!body) return void request.end();
    Readable.fromWeb(body.stream() as ReadableStream)
      .on("error", (error) => {
        reject(new HyperslabError("file", `Cannot read what is to be sent: ${error.message}`));
        request.destroy();
      })
      .on("data", (chunk: Uint8Array) => onSent?.(chunk.length))
      .pipe(request);
  });
}

/** The body that a reply leads to. The server's errors are thrown as they were there. */
export async function followed(connection: Connection, first: Reply): Promise<AsyncIterable<Uint8Array>> {
  let reply = first;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const { statusCode = 0, headers } = reply.message;
    if (statusCode < 300) return bodyOf(reply.message, connection.signal);
    if (statusCode >= 400 || !headers.location) throw await errorOf(reply.message);
    reply.message.resume();
    reply = await callUrl(connection, httpUrl(headers.location, reply.url), { method: "GET" });
  }
  return fail("limit", `The server redirected the call more than ${MAX_REDIRECTS} times`);
}

async function* bodyOf(message: IncomingMessage, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
  try {
    yield* message;
  } catch {
    signal?.throwIfAborted();
    fail("cancelled", "The connection broke off before the end of the reply");
  }
}

export function httpUrl(address: string, base?: URL): URL {
  const url = URL.canParse(address, base?.href) ? new URL(address, base) : undefined;
  if (url?.protocol === "http:" || url?.protocol === "https:") return url;
  return fail("argument", `'${address}' is not a URL that starts with http:// or https://`);
}

async function errorOf(message: IncomingMessage): Promise<HyperslabError> {
  const body = await text(message);
  const error = parse<{ error?: Failure }>(body)?.error;
  if (error?.message) return new HyperslabError(error.kind, error.message, spanOf(error));
  return new HyperslabError("internal", `The server answered ${message.statusCode}: ${body.slice(0, 300)}`);
}

function parse<T>(json: string): T | undefined {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
