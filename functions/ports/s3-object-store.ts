import { randomUUID } from "node:crypto";
import type { Readable } from "node:stream";
import {
  DeleteObjectsCommand,
  GetObjectCommand,
  HeadObjectCommand,
  type HeadObjectCommandOutput,
  PutObjectCommand,
  paginateListObjectsV2,
  type S3Client,
} from "@aws-sdk/client-s3";
import { getSignedUrl } from "@aws-sdk/s3-request-presigner";
import { retrying } from "../../core/execute/resilience/retry.ts";
import { fail } from "../../core/model/errors.ts";
import type { ByteRange, Contents, ObjectInfo, ObjectStore } from "../../core/ports.ts";
import { awsError, isBrokenConnection, statusOf } from "./aws-errors.ts";
import { type ObjectAddress, uploadStream } from "./s3-upload.ts";

export const MAX_KEY_BYTES = 1024;
const MAX_KEYS_PER_DELETE = 1000;
const STALLED_BODY_MS = 20_000;
const PASSING_DELETE_CODES = new Set(["InternalError", "SlowDown", "ServiceUnavailable"]);

export class S3ObjectStore implements ObjectStore {
  constructor(
    private readonly client: S3Client,
    private readonly bucket: string,
  ) {}

  async stat(key: string): Promise<ObjectInfo | undefined> {
    const head = await this.head(key);
    return (
      head && { key, size: head.ContentLength ?? 0, modified: head.LastModified?.getTime() ?? 0, tag: tagOf(head.ETag) }
    );
  }

  async get(key: string, range?: ByteRange, signal?: AbortSignal): Promise<Uint8Array> {
    signal?.throwIfAborted();
    // HTTP cannot spell an empty range, and S3 answers a malformed one with the whole object.
    if (range?.length === 0) return (await this.head(key)) ? new Uint8Array(0) : missing(key);
    const Range = range && `bytes=${range.offset}-${range.offset + range.length - 1}`;
    const input = { ...this.address(key), Range, IfMatch: range?.tag && `"${range.tag}"` };
    const download = async () => {
      const reply = await this.client.send(new GetObjectCommand(input), { abortSignal: signal });
      return readBody(reply.Body as Readable, reply.ContentLength ?? 0);
    };
    try {
      // The SDK's own retries end once the headers have arrived.
      return await retrying(download, [{ when: isBrokenConnection, times: 3 }], signal);
    } catch (error) {
      if (awsError(error).name === "NoSuchKey") missing(key);
      if (statusOf(error) === 412) fail("conflict", `The object '${key}' was replaced while it was being read`);
      if (statusOf(error) === 416) return new Uint8Array(0);
      throw error;
    }
  }

  async put(key: string, contents: Contents): Promise<boolean> {
    const bytes = contents instanceof Uint8Array ? contents : Buffer.concat(contents);
    const writer = randomUUID();
    const input = { ...this.address(key), Body: bytes, IfNoneMatch: "*", Metadata: { writer } };
    try {
      // 409 means that another write of this key was under way; the next attempt learns how it ended.
      const inRace = (error: unknown) => statusOf(error) === 409;
      await retrying(() => this.client.send(new PutObjectCommand(input)), [{ when: inRace, times: 8 }]);
      return true;
    } catch (error) {
      if (statusOf(error) !== 412) throw error;
      // After a lost reply, the object in the way is our own.
      return (await this.head(key))?.Metadata?.writer === writer;
    }
  }

  async putStream(key: string, chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<void> {
    await uploadStream(this.client, this.address(key), chunks);
  }

  async *list(prefix: string): AsyncIterable<ObjectInfo> {
    for await (const page of paginateListObjectsV2({ client: this.client }, { Bucket: this.bucket, Prefix: prefix })) {
      for (const { Key = "", Size = 0, LastModified, ETag } of page.Contents ?? []) {
        yield { key: Key, size: Size, modified: LastModified?.getTime() ?? 0, tag: tagOf(ETag) };
      }
    }
  }

  async delete(keys: readonly string[]): Promise<void> {
    for (let start = 0; start < keys.length; start += MAX_KEYS_PER_DELETE) {
      await this.deleteBatch(keys.slice(start, start + MAX_KEYS_PER_DELETE));
    }
  }

  async presign(key: string, method: "GET" | "PUT", seconds: number): Promise<string> {
    const options = { expiresIn: seconds };
    return method === "GET"
      ? getSignedUrl(this.client, new GetObjectCommand(this.address(key)), options)
      : getSignedUrl(this.client, new PutObjectCommand(this.address(key)), options);
  }

  private address(key: string): ObjectAddress {
    if (Buffer.byteLength(key) > MAX_KEY_BYTES) {
      fail("limit", `The path '${key.slice(0, 40)}…' is longer than the ${MAX_KEY_BYTES} bytes that S3 allows`);
    }
    return { Bucket: this.bucket, Key: key };
  }

  private async head(key: string): Promise<HeadObjectCommandOutput | undefined> {
    try {
      return await this.client.send(new HeadObjectCommand(this.address(key)));
    } catch (error) {
      if (statusOf(error) === 404) return undefined;
      throw error;
    }
  }

  /** S3 answers 200 even when some keys failed, and lists those. */
  private async deleteBatch(keys: readonly string[]): Promise<void> {
    let remaining = keys.map((Key): { Key: string | undefined } => ({ Key }));
    const attempt = async () => {
      const input = { Bucket: this.bucket, Delete: { Objects: remaining, Quiet: true } };
      const { Errors: errors = [] } = await this.client.send(new DeleteObjectsCommand(input));
      if (errors.length === 0) return;
      remaining = errors.map(({ Key }) => ({ Key }));
      const { Key, Code } = errors.find(({ Code = "" }) => !PASSING_DELETE_CODES.has(Code)) ?? errors[0];
      const message = `Could not delete ${errors.length} of ${keys.length} objects; '${Key}' failed with ${Code}`;
      throw Object.assign(new Error(message), { code: Code });
    };
    await retrying(attempt, [{ when: (error) => PASSING_DELETE_CODES.has(awsError(error).code ?? ""), times: 5 }]);
  }
}

function tagOf(etag: string | undefined): string | undefined {
  return etag?.replaceAll('"', "");
}

function missing(key: string): never {
  return fail("not-found", `There is no object '${key}'`);
}

/** Fills a buffer of its own, so that columns can be viewed in place at aligned offsets. */
async function readBody(body: Readable, size: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(size);
  const giveUp = () => body.destroy(Object.assign(new Error("S3 stopped sending an object"), { code: "ETIMEDOUT" }));
  const stall = setTimeout(giveUp, STALLED_BODY_MS);
  try {
    let filled = 0;
    for await (const chunk of body) {
      bytes.set(chunk, filled);
      filled += chunk.length;
      stall.refresh();
    }
    return bytes;
  } finally {
    clearTimeout(stall);
  }
}
