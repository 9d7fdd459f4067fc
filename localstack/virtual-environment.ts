import { existsSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { PROJECT, run } from "./processes.ts";

/** The Python of `.cache/NAME`, which is made afresh whenever the pinned requirements change. */
export async function pythonWith(name: string, requirementsPath: string): Promise<string> {
  const folder = join(PROJECT, ".cache", name);
  const requirements = join(PROJECT, requirementsPath);
  const python = join(folder, "bin/python");
  // A copy of the requirements, made last, marks a finished installation.
  const marker = join(folder, "installed.txt");
  const wanted = await readFile(requirements, "utf8");
  if (existsSync(python) && existsSync(marker) && (await readFile(marker, "utf8")) === wanted) return python;
  console.error(`Installing ${requirementsPath} in .cache/${name}`);
  try {
    await run("python3", ["-m", "venv", "--clear", folder]);
    await run(python, ["-m", "pip", "install", "--disable-pip-version-check", "--requirement", requirements]);
  } catch (cause) {
    throw new Error(
      `Could not install ${requirementsPath}, which needs python3 (3.11 or later, with venv) and PyPI.\n${cause}`,
    );
  }
  await writeFile(marker, wanted);
  return python;
}
