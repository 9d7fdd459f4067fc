// A server's file area, alike on `hyperslab serve` and on a deployment.

import { text } from "node:stream/consumers";
import type { FileLink } from "../../core/http/file-links.ts";
import type { FolderPage } from "../../core/http/routes/folders.ts";
import { fail } from "../../core/model/errors.ts";
import { askRoute, type Call, type Connection, callRoute, callUrl, followed } from "./http-call.ts";

/** Stores `contents` as the file that queries call `path`. `fs.openAsBlob` makes a blob of a file of any size. */
export async function uploadFile(
  connection: Connection,
  path: string,
  contents: Blob,
  onSent?: Call["onSent"],
): Promise<void> {
  const { url, method } = await askRoute<FileLink>(connection, `/v1/uploads/${encodePath(path)}`, "POST");
  await text(await followed(connection, await callUrl(connection, url, { method, body: contents, onSent })));
}

export async function* downloadFile(connection: Connection, path: string): AsyncGenerator<Uint8Array> {
  yield* await followed(connection, await callRoute(connection, `/v1/files/${encodePath(path)}`, { method: "GET" }));
}

/** The files under a folder, by their paths from there. */
export async function listFiles(connection: Connection, folder: string): Promise<string[]> {
  const paths: string[] = [];
  for (let more = true; more; ) {
    const route = `/v1/folders/${encodePath(folder)}?after=${encodeURIComponent(paths.at(-1) ?? "")}`;
    const page = await askRoute<FolderPage>(connection, route, "GET");
    paths.push(...page.files.map(({ path }) => path));
    more = page.more;
  }
  return paths;
}

export async function deleteFolder(connection: Connection, folder: string): Promise<void> {
  while ((await askRoute<Pick<FolderPage, "more">>(connection, `/v1/folders/${encodePath(folder)}`, "DELETE")).more);
}

/** A URL would resolve `..` before the server could refuse it. */
function encodePath(path: string): string {
  if (path.split("/").includes("..")) fail("argument", `The path '${path}' contains '..', which is not allowed`);
  return path.replace(/^\/+/, "").split("/").map(encodeURIComponent).join("/");
}
