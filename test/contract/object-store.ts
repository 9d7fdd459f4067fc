import { randomBytes, randomUUID } from "node:crypto";
import { beforeEach, describe, expect, it } from "vitest";
import type { ObjectStore } from "../../core/ports.ts";

const bytes = (text: string) => new TextEncoder().encode(text);

/** What every `ObjectStore` must do. `make` is called for each test, and may return a store that is already in use. */
export function objectStoreContract(name: string, make: () => ObjectStore | Promise<ObjectStore>): void {
  describe(`${name} as an ObjectStore`, () => {
    let store: ObjectStore;
    let root: string;
    let key: string;
    beforeEach(async () => {
      store = await make();
      root = `contract/${randomUUID()}/`;
      key = `${root}object`;
    });

    const read = async (...args: Parameters<ObjectStore["get"]>) => new TextDecoder().decode(await store.get(...args));
    async function listed(prefix: string): Promise<string[]> {
      const names: string[] = [];
      for await (const info of store.list(root + prefix)) names.push(info.key.slice(root.length));
      return names;
    }

    it("returns what was put, with its size and time", async () => {
      expect(await store.put(key, ["hel", "", "lo"].map(bytes))).toBe(true);
      expect(await read(key)).toBe("hello");
      const info = await store.stat(key);
      expect(info).toMatchObject({ key, size: 5 });
      expect(info?.modified).toBeGreaterThan(Date.UTC(2020, 0));
    });

    it("stores only the viewed part of a buffer", async () => {
      await store.put(key, bytes("0123456789").subarray(3, 6));
      expect(await read(key)).toBe("345");
    });

    it("knows nothing of a missing object, or of a prefix", async () => {
      await store.put(`${key}/below`, bytes("x"));
      expect(await store.stat(key)).toBeUndefined();
      for (const range of [undefined, { offset: 0, length: 1 }, { offset: 0, length: 0 }]) {
        await expect(store.get(key, range)).rejects.toMatchObject({ kind: "not-found" });
      }
    });

    it.each([
      [0, 10, "0123456789"],
      [3, 4, "3456"],
      [9, 1, "9"],
      [8, 100, "89"],
      [4, 0, ""],
      [10, 5, ""],
      [50, 5, ""],
    ])("reads the range at %i of length %i", async (offset, length, expected) => {
      await store.put(key, bytes("0123456789"));
      expect(await read(key, { offset, length })).toBe(expected);
    });

    it("keeps empty objects", async () => {
      await store.put(key, new Uint8Array());
      await store.putStream(`${key}2`, []);
      for (const empty of [key, `${key}2`]) {
        expect(await store.stat(empty)).toMatchObject({ size: 0 });
        expect([await read(empty), await read(empty, { offset: 0, length: 8 })]).toEqual(["", ""]);
      }
    });

    it("does not read once aborted", async () => {
      await store.put(key, bytes("x"));
      await expect(store.get(key, undefined, AbortSignal.abort())).rejects.toThrow();
    });

    it("reads by a tag only what has that tag", async () => {
      await store.putStream(key, [bytes("old")]);
      const range = { offset: 1, length: 9, tag: (await store.stat(key))?.tag };
      expect(await read(key, range)).toBe("ld");
      for await (const { tag } of store.list(key)) expect(tag).toBe(range.tag);
      await store.putStream(key, [bytes("new")]);
      await expect(store.get(key, range)).rejects.toMatchObject({ kind: "conflict" });
    });

    it("writes once", async () => {
      await store.put(key, bytes("first"));
      expect(await store.put(key, bytes("second"))).toBe(false);
      expect(await read(key)).toBe("first");
    });

    it("lets exactly one of several racing writers win", async () => {
      const texts = ["a", "b", "c", "d", "e"];
      const won = await Promise.all(texts.map((text) => store.put(key, bytes(text))));
      expect(texts.filter((_, i) => won[i])).toEqual([await read(key)]);
    });

    it("replaces an object by a stream, showing the old one until the end", async () => {
      await store.put(key, bytes("old"));
      async function* chunks() {
        yield bytes("ne");
        expect([await read(key), await listed("")]).toEqual(["old", ["object"]]);
        yield new Uint8Array();
        yield bytes("w!");
      }
      await store.putStream(key, chunks());
      expect(await read(key)).toBe("new!");
    });

    it("streams an object of many megabytes", async () => {
      const chunks = Array.from({ length: 7 }, () => randomBytes(3_000_001));
      await store.putStream(key, chunks);
      expect(Buffer.concat(chunks).equals(await store.get(key))).toBe(true);
    });

    it.each([10, 20_000_000])("keeps the old object if a stream throws after %i bytes", async (size) => {
      await store.put(key, bytes("old"));
      const failure = new Error("the source broke");
      function* chunks() {
        yield new Uint8Array(size);
        throw failure;
      }
      await expect(store.putStream(key, chunks())).rejects.toBe(failure);
      expect([await read(key), await listed("")]).toEqual(["old", ["object"]]);
    });

    it("lists by any prefix, in the order of the keys", async () => {
      const names = ["B", "a", "a-b", "a/b", "a/b/c", "a0", "ab", "b"];
      for (const name of names.toReversed()) await store.put(root + name, bytes(name));
      expect(await listed("")).toEqual(names);
      expect(await listed("a")).toEqual(["a", "a-b", "a/b", "a/b/c", "a0", "ab"]);
      expect(await listed("a/")).toEqual(["a/b", "a/b/c"]);
      expect(await listed("c/")).toEqual([]);
      for await (const info of store.list(root)) expect(info.size).toBe(info.key.length - root.length);
    });

    it("keeps awkward keys apart", async () => {
      const names = ["a b", "a+b", "a%20b", "A B", "é/雪", "q?x=1&y#z", "<&>'", "__proto__", ".a", "n".repeat(600)];
      for (const name of names) expect(await store.put(root + name, bytes(name))).toBe(true);
      for (const name of names) expect(await read(root + name)).toBe(name);
      expect(await listed("")).toEqual(names.toSorted());
      await store.delete(names.map((name) => root + name));
      expect(await listed("")).toEqual([]);
    });

    it("deletes what is there, ignores what is not, and frees the key", async () => {
      await store.put(key, bytes("x"));
      await store.put(`${root}kept`, bytes("x"));
      await store.delete([]);
      await store.delete([...Array.from({ length: 1001 }, (_, i) => `${root}absent/${i}`), key]);
      expect(await listed("")).toEqual(["kept"]);
      expect(await store.put(key, bytes("again"))).toBe(true);
    });

    it("presigns URLs that work, or none at all", async () => {
      const [upload, download] = [await store.presign(key, "PUT", 60), await store.presign(key, "GET", 60)];
      expect(upload === undefined).toBe(download === undefined);
      if (upload === undefined || download === undefined) return;
      expect((await fetch(upload, { method: "PUT", body: bytes("by URL") })).ok).toBe(true);
      expect([await read(key), await (await fetch(download)).text()]).toEqual(["by URL", "by URL"]);
    });
  });
}
