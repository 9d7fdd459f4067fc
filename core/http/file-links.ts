// A link lets its holder send or fetch one file, without a token and, on AWS, without passing through Lambda.

import { Buffer } from "node:buffer";
import { createHmac, timingSafeEqual } from "node:crypto";
import { fail } from "../model/errors.ts";
import type { ObjectStore } from "../ports.ts";
import { noSuchFile } from "../service/access/file-area.ts";
import type { Caller } from "../service/caller.ts";
import { URL_SECONDS } from "./object-reply.ts";
import { pathOf } from "./request-path.ts";

type Method = "GET" | "PUT";

export interface FileLink {
  readonly url: string;
  readonly method: Method;
  /** Milliseconds since 1970. */
  readonly expires: number;
}

/** Gives the store's own URLs where it has them, and else URLs of the file routes, signed with `secret`. */
export class FileLinks {
  private readonly files: ObjectStore;
  private readonly secret?: Uint8Array;

  constructor(files: ObjectStore, secret?: Uint8Array) {
    this.files = files;
    this.secret = secret;
  }

  /** `POST /v1/uploads/PATH` and `POST /v1/downloads/PATH` */
  async issue(request: Request, method: Method): Promise<FileLink> {
    const path = pathOf(request);
    if (method === "GET" && !(await this.files.stat(path))) throw noSuchFile(path);
    const expires = Date.now() + URL_SECONDS * 1000;
    const presigned = await this.files.presign(path, method, URL_SECONDS);
    if (presigned) return { url: presigned, method, expires };
    const url = new URL(`/v1/files/${path.split("/").map(encodeURIComponent).join("/")}`, request.url);
    const signature = this.sign(method, url, String(expires)) ?? fail("argument", `There can be no link to '${path}'`);
    url.search = new URLSearchParams({ expires: String(expires), signature }).toString();
    return { url: url.href, method, expires };
  }

  /** Stands in for a token's holder, if the request is just what a link that is still valid allows. */
  holderOf(request: Request): Caller | undefined {
    return this.allows(request) ? { name: "(link)", role: request.method === "PUT" ? "write" : "read" } : undefined;
  }

  private allows(request: Request): boolean {
    if (!request.url.includes("signature=")) return false;
    const url = new URL(request.url);
    const [expires, given] = ["expires", "signature"].map((name) => url.searchParams.get(name) ?? "");
    const wanted = this.sign(request.method, url, expires);
    if (wanted === undefined || Buffer.byteLength(given) !== wanted.length) return false;
    return timingSafeEqual(Buffer.from(given), Buffer.from(wanted)) && Number(expires) > Date.now();
  }

  private sign(method: string, { pathname }: URL, expires: string): string | undefined {
    return this.secret && createHmac("sha256", this.secret).update(`${method} ${pathname} ${expires}`).digest("hex");
  }
}
