import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { cp, mkdir, open, readdir, rename, symlink, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { collect } from "../../core/execute/ahead.ts";
import { createApp } from "../../core/http/app.ts";
import { fileArea } from "../../core/service/access/file-area.ts";
import { openDatabase } from "../../local/database.ts";
import { DropFolder } from "../../local/server/drop-folder.ts";
import { listen } from "../../local/server/server.ts";
import { watchUploads } from "../../local/server/upload-watch.ts";
import { temporaryFolders } from "../local/temporary-folder.ts";
import { MemoryObjectStore } from "../support/memory-ports.ts";
import { callsTo, LONG, memoryServer, OPEN } from "../support/server.ts";
import { column, range } from "./support.ts";

const newFolder = temporaryFolders();
const POLLING = { timeout: 20_000, interval: 20 };
const QUICK = { pollMs: 10, quietMs: 0 };

async function drop(folder: string, path: string, contents: string | Uint8Array): Promise<void> {
  await mkdir(dirname(join(folder, path)), { recursive: true });
  await writeFile(join(folder, path), contents);
}

async function serve(folder: string) {
  const database = await openDatabase(folder, { paths: "file-area", threads: 1 });
  const warnings: string[] = [];
  const uploads = await watchUploads(folder, database.queries, { ...QUICK, warn: (text) => warnings.push(text) });
  const options = { admission: OPEN, linkSecret: randomBytes(32), onUpload: uploads.notice };
  const server = await listen(createApp({ queries: database.queries, ...options }), 0);
  const calls = callsTo(server.url);
  const text = async (query: string) => (await calls.ask(query, { redirect: "follow" })).text();
  let closed: Promise<void> | undefined;
  const close = () => (closed ??= server.close().then(uploads.close).then(database.close));
  onTestFinished(close);
  return {
    ...calls,
    database,
    warnings,
    text,
    close,
    put: (path: string, body: string) => calls.send(`/v1/files/${encodeURI(path)}`, { method: "PUT", body }),
    until: (...states: string[]) =>
      expect.poll(() => text("project(list('loads'), state)"), POLLING).toBe(states.map((it) => `'${it}'\n`).join("")),
  };
}

describe("a local server", () => {
  it("loads what is put, sent by a link, or dropped, and keeps what fails", async () => {
    const folder = newFolder();
    const { put, send, text, until, warnings } = await serve(folder);
    for (const _ of range(2)) await put("/incoming/A/é a+b.csv", column(1));
    const { url } = await (await send("/v1/uploads/incoming/A/2.csv", { method: "POST" })).json();
    await fetch(new URL(url, (await send("/v1/uploads/incoming/A/2.csv")).url), { method: "PUT", body: column(2) });
    await drop(folder, "incoming/A/3.csv", "v,w\n3,4\n");
    await until("loaded", "loaded", "failed");
    expect(warnings).toEqual([expect.stringContaining('Could not load "incoming/A/3.csv"')]);
    expect(await (await send("/v1/files/incoming/A/3.csv")).text()).toBe("v,w\n3,4\n");
    await text("set_load_rule(A, columns: 'v'); retry_load('incoming/A/3.csv')");
    await until("loaded", "loaded", "loaded");
    expect([await text("scan(A)"), await readdir(join(folder, "incoming/A"))]).toEqual(["1\n2\n3\n", []]);
  });

  it("loads what came while it was down, and nothing twice, even in a copy of its folder", async () => {
    const [folder, copy] = [newFolder(), newFolder()];
    const first = await serve(folder);
    await first.put("incoming/A/1.csv", column(1));
    await first.until("loaded");
    await first.database.ports.objects.putStream("files/incoming/A/2.csv", [Buffer.from(column(2))]);
    await first.close();
    await cp(folder, copy, { recursive: true });
    await drop(copy, "incoming/A/3.csv", column(3));
    const second = await serve(copy);
    await second.until("loaded", "loaded", "loaded");
    expect(await second.text("sort(A)")).toBe("1\n2\n3\n");
  });

  it("takes a dropped Zarr store as a whole", async () => {
    const [folder, elsewhere] = [newFolder(), newFolder()];
    const { database, text, until } = await serve(folder);
    await text("save(build(<v:double>[i=0:1], i + 0.5), 'a.zarr', format: 'zarr')");
    const { files } = database.ports;
    for (const { key } of await collect(files.list("a.zarr/"))) await drop(elsewhere, key, await files.get(key));
    await rename(elsewhere, join(folder, "incoming/A"));
    await until("loaded");
    expect(await text("scan(A)")).toBe("0.5\n1.5\n");
    await expect.poll(() => readdir(join(folder, "incoming/A")), POLLING).toEqual([]);
  });

  it("that is stopped in mid-load leaves the load for its next start", async () => {
    const { queries, ask, objects, gate } = await memoryServer();
    const states = async () => (await ask("project(list('loads'), state, attempts)")).text();
    await ask(`set_load_rule(A, query: 'store(apply(${LONG}, source, $key), A)')`);
    await objects.putStream("files/incoming/A/1.csv", []);
    const start = () => watchUploads(newFolder(), queries, { ...QUICK, warn: expect.unreachable });
    gate.allow(0);
    const first = await start();
    await expect.poll(states, POLLING).toBe("'loading',1\n");
    await first.close();
    expect(await states()).toBe("'queued',0\n");
    gate.open();
    onTestFinished((await start()).close);
    await expect.poll(states, POLLING).toBe("'loaded',1\n");
  });
});

describe("the drop folder", () => {
  function watched(quietMs = 0) {
    const [folder, files] = [newFolder(), fileArea(new MemoryObjectStore())];
    const moved: string[] = [];
    const drops = new DropFolder(folder, {
      files,
      quietMs,
      onMoved: async (path) => moved.push(Buffer.from(await files.get(path)).toString()),
      onError: (path, error) => moved.push(`${path}: ${error}`),
    });
    async function poll(times: number): Promise<string[]> {
      for (const _ of range(times)) await drops.poll(new AbortController().signal);
      return moved;
    }
    return { folder, poll };
  }

  it("waits while a file grows", async () => {
    const { folder, poll } = watched();
    for (const contents of ["a", "ab", "abc"]) {
      await drop(folder, "incoming/A/1.csv", contents);
      expect(await poll(1)).toEqual([]);
    }
    expect([await poll(2), existsSync(join(folder, "incoming/A/1.csv"))]).toEqual([["abc"], false]);
  });

  it("waits for the quiet time", async () => {
    const { folder, poll } = watched(600_000);
    await drop(folder, "incoming/A/1.csv", "a");
    expect(await poll(3)).toEqual([]);
  });

  it.runIf(process.platform === "linux")("waits for a writer that pauses, but not for a reader", async () => {
    const { folder, poll } = watched();
    await drop(folder, "incoming/A/1.csv", "a");
    const [writer, reader] = await Promise.all(["a", "r"].map((mode) => open(join(folder, "incoming/A/1.csv"), mode)));
    onTestFinished(() => reader.close());
    expect(await poll(3)).toEqual([]);
    await writer.write("b").finally(() => writer.close());
    expect(await poll(2)).toEqual(["ab"]);
  });

  it("leaves drafts and links alone, and reports once what it cannot take", async () => {
    const { folder, poll } = watched();
    for (const name of ["1.csv.part", ".1.csv", "1.csv~", "a\n.csv"]) await drop(folder, `incoming/A/${name}`, "a");
    await drop(folder, "private/a.csv", "a");
    await symlink(join(folder, "private/a.csv"), join(folder, "incoming/A/2.csv"));
    await symlink(join(folder, "private"), join(folder, "incoming/B"));
    expect(await poll(4)).toEqual([expect.stringContaining("control character")]);
    expect(await readdir(join(folder, "incoming/A"))).toHaveLength(5);
  });
});
