// Calls to the server. URLs are relative, since a gateway may serve the console under a prefix.

export interface Failure {
  readonly kind: string;
  readonly message: string;
  readonly position?: { readonly offset: number; readonly length: number };
}

export class Refusal extends Error {
  readonly failure: Failure;

  constructor(failure: Failure) {
    super(failure.message);
    this.failure = failure;
  }
}

export function failureOf(error: unknown): Failure {
  if (error instanceof Refusal) return error.failure;
  return { kind: "console", message: error instanceof Error ? error.message : String(error) };
}

export interface Caller {
  /** Empty on a server that is open. */
  readonly name: string;
  readonly role: "read" | "write" | "admin";
}

const TOKEN_KEY = "hyperslab.token";

/** Tells of a token that the server no longer takes. */
export const refusals = new EventTarget();

/** The token lasts as long as the browser's tab. */
export function keepToken(token: string | undefined): void {
  if (token === undefined) sessionStorage.removeItem(TOKEN_KEY);
  else sessionStorage.setItem(TOKEN_KEY, token);
}

export const hasToken = (): boolean => sessionStorage.getItem(TOKEN_KEY) !== null;

/** Follows redirects. The browser drops the token from one that leads to S3. */
export async function call(path: string, init: RequestInit = {}): Promise<Response> {
  const headers = new Headers(init.body ? { "content-type": "application/json" } : {});
  if (hasToken()) headers.set("authorization", `Bearer ${sessionStorage.getItem(TOKEN_KEY)}`);
  const reply = await fetch(`v1/${path}`, { ...init, headers, cache: "no-store" }).catch(() => {
    init.signal?.throwIfAborted();
    throw new Refusal({ kind: "network", message: "The server cannot be reached" });
  });
  if (reply.ok) return reply;
  if (reply.status === 401) refusals.dispatchEvent(new Event("unauthorized"));
  // A gateway's own refusals are not in our form.
  const body: { error?: Failure } | undefined = await reply.json().catch(() => undefined);
  throw new Refusal(body?.error ?? { kind: "network", message: `The server answered with the status ${reply.status}` });
}

export async function get<T>(path: string, signal?: AbortSignal): Promise<T> {
  return (await call(path, { signal })).json();
}

export async function post<T>(path: string, body?: object, signal?: AbortSignal): Promise<T> {
  return (await call(path, { method: "POST", body: body && JSON.stringify(body), signal })).json();
}
