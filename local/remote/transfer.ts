// Moving the user's files to and from a server. They pass through a folder of their own in its file area.

import { randomUUID } from "node:crypto";
import { openAsBlob } from "node:fs";
import { basename, posix } from "node:path";
import { collect } from "../../core/execute/ahead.ts";
import { inParallel } from "../../core/formats/importing/parallel.ts";
import { fail, toErrorData } from "../../core/model/errors.ts";
import { sourcesAt } from "../../core/operators/files/importing/sources.ts";
import { replacingParts, unlessUnreadable } from "../../core/operators/files/parts.ts";
import { HostFiles } from "../host-files.ts";
import { explained } from "../system-errors.ts";
import { deleteFolder, downloadFile, listFiles, uploadFile } from "./files.ts";
import { type Connection, NoAnswerError } from "./http-call.ts";

const LONGEST_CLEAN_UP_MS = 60_000;

export class RemoteFolder {
  readonly path = `tmp/${randomUUID()}`;

  /** It never fails. Where there is no server, or no right to write, nothing can have been left. */
  async remove(server: Connection): Promise<void> {
    await deleteFolder({ ...server, signal: AbortSignal.timeout(LONGEST_CLEAN_UP_MS) }, this.path).catch(
      (error: unknown) => {
        const { kind, message } = toErrorData(error);
        if (error instanceof NoAnswerError || ["unauthorized", "forbidden", "argument"].includes(kind)) return;
        process.stderr.write(`note: '${this.path}' is left on the server: ${message}\n`);
      },
    );
  }
}

interface Transfer {
  readonly server: Connection;
  onProgress?(bytes: number, total?: number): void;
}

/** Uploads what `paths` name or match, for as long as `use` runs. It gets the copies' paths, and the originals'. */
export async function withUploads(
  transfer: Transfer,
  paths: readonly string[],
  use: (remotes: readonly string[], sources: readonly string[]) => Promise<void>,
): Promise<void> {
  // An s3:// path means the same to the server, which reads it where it lies.
  if (paths.every((path) => path.startsWith("s3://"))) return use(paths, paths);
  const sources = await sourcesAt(paths, new HostFiles("."));
  const folder = new RemoteFolder();
  // Each keeps its name, which may tell its format.
  const remotes = sources.map(
    (path, index) => `${folder.path}/${index}/${basename(path).replace(/^\.\.?$|\p{Cc}/gu, "_")}`,
  );
  try {
    await upload(
      transfer,
      sources.map((path, index) => ({ path, remote: remotes[index] })),
    );
    await use(remotes, sources);
  } finally {
    await folder.remove(transfer.server);
  }
}

/** Each path is that of a file or of a folder. */
export async function upload(
  { server, onProgress }: Transfer,
  copies: readonly { path: string; remote: string }[],
): Promise<void> {
  const files = new HostFiles(".");
  const found = await inParallel(copies, async ({ path, remote }) => {
    const file = await files.stat(path).catch(unlessUnreadable);
    const all = file ? [file] : await collect(files.list(`${path}/`));
    return all.map(({ key, size }) => ({ key, size, remote: remote + key.slice(path.length) }));
  });
  const total = found.flat().reduce((bytes, { size }) => bytes + size, 0);
  let sent = 0;
  const onSent = (bytes: number): void => {
    sent += bytes;
    onProgress?.(sent, total);
  };
  await inParallel(found.flat(), async ({ key, remote }) => {
    await files.get(key, { offset: 0, length: 1 });
    const contents = await openAsBlob(key).catch((error: unknown) => Promise.reject(explained(error, `read '${key}'`)));
    await uploadFile(server, remote, contents, onSent);
  });
}

/** Fetches what `save` has made at `remote`, if anything: a file, a folder, or a list with its parts. */
export async function download({ server, onProgress }: Transfer, remote: string, path: string): Promise<void> {
  const [from, to] = [remote, path].map((own) => own.replace(/\/+$/, ""));
  const name = posix.basename(from);
  const endings = (await listFiles(server, posix.dirname(from)))
    .filter((key) => key.startsWith(name))
    .map((key) => key.slice(name.length))
    .filter((ending) => /^($|\/|\.parts\/)/.test(ending));
  if (endings.some((ending) => ending.split(/[/\\]/).includes("..")))
    fail("file", `The server named a file outside '${path}'`);
  const files = new HostFiles(".");
  const done: string[] = [];
  let received = 0;
  async function* counted(ending: string): AsyncGenerator<Uint8Array> {
    for await (const chunk of downloadFile(server, from + ending)) {
      received += chunk.length;
      onProgress?.(received);
      yield chunk;
    }
  }
  const fetch = (ending: string) => files.putStream(to + ending, counted(ending)).then(() => done.push(to + ending));
  // A list of parts, or the root of a store, comes last, so that half of either does not pass for the whole.
  const isLast = (ending: string): boolean => /^(\/[^/]*)?$/.test(ending);
  await replacingParts(to, files, async () => {
    try {
      for (const last of [false, true])
        await inParallel(
          endings.filter((ending) => isLast(ending) === last),
          fetch,
        );
    } catch (error) {
      await files.delete(done);
      throw error;
    }
  });
}
