import { execFileSync } from "node:child_process";
import { chmodSync, lstatSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { beforeEach, expect, it } from "vitest";
import { HostFiles } from "../../local/host-files.ts";
import { temporaryFolders } from "./temporary-folder.ts";

const newFolder = temporaryFolders();
const NEW = Buffer.from("new");
let folder: string;
let files: HostFiles;
beforeEach(() => {
  folder = newFolder();
  files = new HostFiles(folder);
  writeFileSync(join(folder, "data.csv"), "0123456789");
  mkdirSync(join(folder, "sub"));
});

it("reads relative and absolute paths", async () => {
  for (const key of ["data.csv", "./sub/../data.csv", join(folder, "data.csv")]) {
    expect(await files.stat(key)).toMatchObject({ key, size: 10 });
    expect(Buffer.from(await files.get(key, { offset: 8, length: 5 })).toString()).toBe("89");
  }
});

it("writes more parts than one system call takes, and a stream that is synced as it grows", async () => {
  const parts = Array.from({ length: 3000 }, (_, index) => Buffer.alloc(index % 5 === 0 ? 0 : 4000, index));
  await files.put("parts", parts);
  await files.putStream("stream", parts.values());
  for (const name of ["parts", "stream"])
    expect(readFileSync(join(folder, name)).equals(Buffer.concat(parts))).toBe(true);
});

it.each(["absent", "data.csv/below"])("does not find %s", async (key) => {
  expect(await files.stat(key)).toBeUndefined();
  await expect(files.get(key)).rejects.toMatchObject({ kind: "not-found", message: `There is no file '${key}'` });
});

it.each([
  ["sub", "argument", "it is a folder"],
  ["", "argument", "empty"],
  ["a\0b", "argument", "NUL"],
  ["s3://bucket/key", "argument", "URL"],
  ["n".repeat(300), "limit", "too long"],
])("refuses to read or write %j", async (key, kind, cause) => {
  const error = { kind, message: expect.stringContaining(cause) };
  await expect(files.get(key)).rejects.toMatchObject(error);
  await expect(files.putStream(key, [NEW])).rejects.toMatchObject(error);
});

// Permissions do not bind root.
it.skipIf(process.getuid?.() === 0)("explains a denied permission", async () => {
  chmodSync(join(folder, "data.csv"), 0);
  await expect(files.get("data.csv")).rejects.toThrow("Cannot read 'data.csv': permission is denied");
  await expect(files.putStream("data.csv", [NEW])).rejects.toThrow("Cannot write 'data.csv': permission is denied");
});

it("replaces a file through its link, keeping its mode", async () => {
  chmodSync(join(folder, "data.csv"), 0o600);
  symlinkSync("data.csv", join(folder, "link"));
  await files.putStream("link", [NEW]);
  expect(readFileSync(join(folder, "data.csv"))).toEqual(NEW);
  expect(lstatSync(join(folder, "data.csv")).mode & 0o777).toBe(0o600);
});

it("leaves the old file, and nothing else, when a write fails", async () => {
  function* broken() {
    yield NEW;
    throw new Error("broken");
  }
  await expect(files.putStream("data.csv", broken())).rejects.toThrow("broken");
  expect(await files.put("data.csv", NEW)).toBe(false);
  expect(readFileSync(join(folder, "data.csv"), "utf8")).toBe("0123456789");
  expect(readdirSync(folder)).toEqual(["data.csv", "sub"]);
});

it("writes into a pipe, but does not take one for an empty file", async () => {
  execFileSync("mkfifo", [join(folder, "pipe")]);
  const [received] = await Promise.all([readFile(join(folder, "pipe")), files.putStream("pipe", [NEW])]);
  expect(received).toEqual(NEW);
  await expect(files.stat("pipe")).rejects.toThrow("a pipe");
});

it("has an empty /dev/null", async () => {
  await files.putStream("/dev/null", [NEW]);
  expect([(await files.stat("/dev/null"))?.size, (await files.get("/dev/null")).length]).toEqual([0, 0]);
});

it("makes folders, lists by prefix and deletes", async () => {
  for (const key of ["out/part-1", "out/part-0", "out/parts/2", "out/other"]) await files.put(key, NEW);
  await files.delete(["out/part-1", "absent"]);
  const listed = [];
  for await (const { key } of files.list("out/part")) listed.push(key);
  expect(listed).toEqual(["out/part-0", "out/parts/2"]);
});
