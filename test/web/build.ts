import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { temporaryBundle } from "../../scripts/bundle.mjs";
import { bundleConsole } from "../../scripts/bundle-console.mjs";

declare module "vitest" {
  interface ProvidedContext {
    command: string;
  }
}

export default async function build(project: TestProject): Promise<() => Promise<void>> {
  const { folder, remove } = await temporaryBundle();
  await bundleConsole(folder);
  project.provide("command", join(folder, "hyperslab.js"));
  return remove;
}
