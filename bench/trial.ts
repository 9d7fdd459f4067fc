// One process that opens one engine on the current folder: `trial.mjs DRIVER THREADS`. Like peers/trial.py, it answers
// each line of input with a line of output. A line of `null` clears the last result.

import { createInterface } from "node:readline";
import { DRIVERS, type Driver } from "./drivers.ts";

const session = await DRIVERS[process.argv[2] as Driver](process.cwd(), Number(process.argv[3]));
try {
  for await (const line of createInterface(process.stdin)) {
    const statements: string | null = JSON.parse(line);
    const start = performance.now();
    const outcome = await (statements === null ? session.clear?.() : session.run(statements));
    console.log(JSON.stringify({ milliseconds: performance.now() - start, ...outcome }));
  }
} finally {
  process.stdin.destroy();
  await session.close?.();
}
