import { join } from "node:path";
import { bundle, ROOT } from "./bundle.mjs";
import { bundleConsole } from "./bundle-console.mjs";

await bundle(join(ROOT, "dist"));
await bundleConsole(join(ROOT, "dist"));
