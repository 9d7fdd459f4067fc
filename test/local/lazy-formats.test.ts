import { build, type Metafile } from "esbuild";
import { expect, test } from "vitest";

const LAZY =
  /numcodecs|quickjs|core\/sandbox\/guest|core\/formats\/(grid|compression|cf|hdf5|netcdf|npy|zarr|fits|pictures)\//;

/** The modules that run as soon as `entry` does, however it is bundled. */
function eagerFrom(entry: string, { inputs }: Metafile): string[] {
  const found = new Set([entry]);
  for (const path of found) {
    for (const each of inputs[path]?.imports ?? []) if (each.kind !== "dynamic-import") found.add(each.path);
  }
  return [...found];
}

test("no planner or worker loads a grid format or the sandbox before it is asked for one", async () => {
  const entryPoints = ["local/database.ts", "local/worker.ts", "functions/planner.ts", "functions/worker.ts"];
  const options = {
    bundle: true,
    write: false,
    metafile: true,
    platform: "node",
    packages: "external",
    format: "esm",
    outdir: "unused",
  } as const;
  const { metafile } = await build({ ...options, entryPoints });
  expect(Object.keys(metafile.inputs).filter((path) => LAZY.test(path))).not.toEqual([]);
  expect(entryPoints.flatMap((entry) => eagerFrom(entry, metafile)).filter((path) => LAZY.test(path))).toEqual([]);
});
