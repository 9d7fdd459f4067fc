import { spawnSync } from "node:child_process";
import { promises, readdirSync, utimesSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it, onTestFinished, vi } from "vitest";
import { FolderStore } from "../../local/folder-store.ts";
import { keyOfNames, namesOfKey, namesOfPrefix } from "../../local/key-paths.ts";
import { objectStoreContract } from "../contract/index.ts";
import { temporaryFolders } from "./temporary-folder.ts";

const newFolder = temporaryFolders();
const ONE = Uint8Array.of(1);

objectStoreContract("FolderStore", () => new FolderStore(newFolder()));

it("turns any key into short, plain names, and back", () => {
  const part = fc.oneof(
    fc.constantFrom("/", "..", ".o", ".d/", "%", "\0", "雪".repeat(99)),
    fc.string({ unit: "binary" }),
  );
  const property = fc.property(fc.array(part), fc.array(part), (head, tail) => {
    const [prefix, key] = [head.join(""), [...head, ...tail].join("")];
    const names = namesOfKey(key);
    for (const name of names) expect(name).toMatch(/^[a-z0-9_.%-]{0,250}\.[odc]$/);
    expect(keyOfNames(names)).toBe(key);
    expect(names.slice(0, namesOfPrefix(prefix).length)).toEqual(namesOfPrefix(prefix));
  });
  fc.assert(property, { seed: 1 });
});

it("keeps every key inside its folder, and leaves no empty folders", async () => {
  const parent = newFolder();
  const store = new FolderStore(join(parent, "store"));
  const keys = ["", "..", "../outside", "/absolute", "a//b/", "drafts", "nul\0"];
  for (const key of keys) expect(await store.put(key, ONE)).toBe(true);
  const listed = [];
  for await (const { key } of store.list("")) listed.push(key);
  expect([listed, readdirSync(parent)]).toEqual([keys, ["store"]]);
  await store.delete(keys);
  expect(readdirSync(join(parent, "store"), { recursive: true })).toEqual(["drafts"]);
});

it("reads a range into a buffer of its own", async () => {
  const store = new FolderStore(newFolder());
  await store.put("k", Uint8Array.of(9, 9, 9, ...new Uint8Array(Float64Array.of(1.5).buffer)));
  const bytes = await store.get("k", { offset: 3, length: 8 });
  expect(new Float64Array(bytes.buffer)).toEqual(Float64Array.of(1.5));
});

it("writes into a folder that others keep emptying", async () => {
  const store = new FolderStore(newFolder());
  const writers = ["a", "b", "c", "d"].map(async (name) => {
    for (let i = 0; i < 50; i++) {
      expect(await store.put(`scratch/q/x/${name}`, ONE)).toBe(true);
      await store.delete([`scratch/q/x/${name}`]);
    }
  });
  await Promise.all(writers);
});

it("tells a parent folder that vanishes from a file that is in the way", async () => {
  const folder = newFolder();
  const store = new FolderStore(folder);
  const vanished = Object.assign(new Error("not a directory"), { code: "ENOTDIR" });
  const mkdir = vi.spyOn(promises, "mkdir").mockRejectedValueOnce(vanished);
  syncBuiltinESMExports();
  onTestFinished(() => {
    mkdir.mockRestore();
    syncBuiltinESMExports();
  });
  expect(await store.put("a/b", ONE)).toBe(true);

  writeFileSync(join(folder, namesOfKey("c/d")[0]), "");
  await expect(store.put("c/d", ONE)).rejects.toThrow("ENOTDIR");
});

it("removes old drafts, but not those that may still be growing", async () => {
  const folder = newFolder();
  const store = new FolderStore(folder);
  await store.put("k", ONE);
  for (const name of ["old", "new"]) writeFileSync(join(folder, "drafts", name), "");
  utimesSync(join(folder, "drafts", "old"), 0, 0);
  await store.removeAbandonedDrafts();
  expect(readdirSync(join(folder, "drafts"))).toEqual(["new"]);
});

it("removes the draft of a process that has died at once, and not that of one that lives", async () => {
  const folder = newFolder();
  const store = new FolderStore(folder);
  const drafts = join(folder, "drafts");
  async function* meanwhile() {
    const [own] = readdirSync(drafts);
    writeFileSync(join(drafts, own.replace(`@${process.pid}@`, `@${spawnSync(process.execPath, ["-v"]).pid}@`)), "");
    expect(readdirSync(drafts)).toHaveLength(2);
    await store.removeAbandonedDrafts();
    expect(readdirSync(drafts)).toEqual([own]);
    yield ONE;
  }
  await store.putStream("k", meanwhile());
});
