// Lets a query on a server use the user's files. A folder there mirrors a folder here, so that patterns, prefixes and
// lists of parts mean the same on both sides. What the query reads is copied there first, and what it writes back after.

import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { collect } from "../../core/execute/ahead.ts";
import { quoteString } from "../../core/language/print.ts";
import { fail, HyperslabError, toErrorData } from "../../core/model/errors.ts";
import { isUrl, NULL_DEVICE } from "../../core/model/paths.ts";
import { sourcesAt } from "../../core/operators/files/importing/sources.ts";
import { unlessUnreadable } from "../../core/operators/files/parts.ts";
import { filesAt } from "../../core/operators/files/paths.ts";
import type { QueryRequest } from "../../core/service/queries/record.ts";
import { HostFiles } from "../host-files.ts";
import type { Connection } from "../remote/http-call.ts";
import { download, RemoteFolder, upload } from "../remote/transfer.ts";
import { type PathLiteral, pathLiteralsIn, type Use } from "./named-paths.ts";
import type { ProgressLine } from "./progress.ts";

const isWithin = (path: string, folder: string): boolean => relative(folder, path).split(sep)[0] !== "..";

export class LocalFiles {
  private readonly folder = new RemoteFolder();
  private readonly files = new HostFiles(".");
  /** As the query spells them. */
  private readonly local = new Set<string>();
  private readonly written = new Set<string>();
  /** The files and folders to send. */
  private readonly sources = new Set<string>();
  private readonly query: string;
  private readonly literals: readonly PathLiteral[];
  /** The folder that is mirrored. */
  private root = process.cwd();

  private constructor(request: QueryRequest) {
    this.query = request.query;
    this.literals = pathLiteralsIn(request);
  }

  /** Nothing if all of its paths are the server's. */
  static async namedBy(request: QueryRequest): Promise<LocalFiles | undefined> {
    const found = new LocalFiles(request);
    const uses = found.literals.flatMap(({ paths, use }) => paths.map((path) => ({ path, use })));
    const plain = uses.filter(({ path }) => path !== "" && path !== NULL_DEVICE && !isUrl(path));
    for (const { path, use } of plain) if (use === "write" || use === "store") await found.addWritten(path, use);
    for (const { path, use } of plain) if (use !== "write" && use !== "store") await found.addRead(path, use);
    for (const path of found.local)
      while (!isWithin(dirname(resolve(path)), found.root)) found.root = dirname(found.root);
    return found.local.size > 0 ? found : undefined;
  }

  /** Gives the output of `run`, which gets the query with the server's paths in it. */
  async *around(run: (query: string) => AsyncIterable<Uint8Array>, server: Connection, progress: ProgressLine) {
    const fetchWritten = async (): Promise<void> => {
      const onProgress = (bytes: number) => progress.showTransfer("download", bytes);
      for (const path of this.written) await download({ server, onProgress }, this.remoteOf(path), path);
    };
    try {
      const onProgress = (sent: number, total?: number) => progress.showTransfer("upload", sent, total);
      await upload(
        { server, onProgress },
        [...this.sources].map((path) => ({ path, remote: this.remoteOf(path) })),
      );
      let hasFailed = false;
      try {
        yield* run(this.rewritten());
      } catch (error) {
        hasFailed = true;
        throw error;
      } finally {
        // The statements before one that fails keep their effects, and its error is the one to tell.
        await fetchWritten().catch((error: unknown) => (hasFailed ? undefined : Promise.reject(error)));
      }
    } catch (error) {
      if (!(error instanceof HyperslabError)) throw error;
      const span = error.span && { start: this.offsetOf(error.span.start), end: this.offsetOf(error.span.end) };
      throw new HyperslabError(error.kind, this.reword(error.message), span);
    } finally {
      await this.folder.remove(server);
    }
  }

  /** Puts the user's paths back into a message. */
  reword(message: string): string {
    const exact = [...this.local].reduce(
      (text, path) => text.replaceAll(`'${this.remoteOf(path)}'`, () => `'${path}'`),
      message,
    );
    return exact.replaceAll(`${this.folder.path}/`, () => (this.root === process.cwd() ? "" : join(this.root, "/")));
  }

  /** An absolute path is the server's, unless its first folder is one that this machine has. */
  private async addWritten(path: string, use: Use): Promise<void> {
    const [first, ...rest] = resolve(path).split(sep).filter(Boolean);
    if (isAbsolute(path) && (rest.length === 0 || !existsSync(sep + first))) return;
    if (use === "store" && (await collect(this.files.list(path.replace(/\/*$/, "/")))).length > 0) {
      fail("conflict", `The folder '${path}' is not empty`);
    }
    this.local.add(path);
    this.written.add(path);
  }

  /** A path is the server's, unless it means some file here, or one that the query writes. */
  private async addRead(path: string, use: "sources" | "one" | "all"): Promise<void> {
    const finding =
      use === "sources"
        ? sourcesAt([path], this.files)
        : filesAt(path, use, this.files).then((all) => all.map((file) => file.path));
    const found = await finding.catch((error: unknown) =>
      toErrorData(error).kind === "not-found" ? undefined : Promise.reject(error),
    );
    if (found || [...this.written].some((own) => isWithin(path, own))) this.local.add(path);
    // If it is a list of parts, it stands for them, but must go too.
    const own = await this.files.stat(path).catch(unlessUnreadable);
    for (const source of [...(found ?? []), ...(own ? [path] : [])]) this.sources.add(source);
  }

  private remoteOf(path: string): string {
    return [this.folder.path, ...relative(this.root, path).split(sep)].join("/") + (path.endsWith("/") ? "/" : "");
  }

  private edits(): (PathLiteral["span"] & { text: string })[] {
    return this.literals.map(({ span, lead, paths }) => {
      const moved = paths.map((path) => (this.local.has(path) ? this.remoteOf(path) : path));
      return { ...span, text: quoteString(lead + moved.join(";")) };
    });
  }

  private rewritten(): string {
    return this.edits().reduceRight(
      (query, { start, end, text }) => query.slice(0, start) + text + query.slice(end),
      this.query,
    );
  }

  /** From an offset in the rewritten query to one in the user's. */
  private offsetOf(offset: number): number {
    return this.edits().reduce(
      (at, { start, end, text }) => (at <= start ? at : Math.max(end, at - text.length + end - start)),
      offset,
    );
  }
}
