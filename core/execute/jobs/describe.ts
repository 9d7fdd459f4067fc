import { ImportFiles } from "../../formats/importing/files.ts";
import type { Description, ImportRequest } from "../../formats/importing/importer.ts";
import { describe } from "../../formats/importing/index.ts";
import type { Workspace } from "../workspace.ts";

export async function describeFile(request: ImportRequest, workspace: Workspace): Promise<Description> {
  const { stores, signal } = workspace;
  const files = new ImportFiles(stores.files, signal);
  const description = await describe(request, files);
  if (!description.isGzipped) return description;
  const { unpacked } = await import("../../formats/tables/text/unpack.ts");
  const copy = workspace.newScratchKey();
  await stores.objects.putStream(copy, unpacked(await files.open(request.path), { isGzip: true, encoding: "utf-8" }));
  return { ...description, parts: description.parts.map((part) => ({ ...part, copy })) };
}
