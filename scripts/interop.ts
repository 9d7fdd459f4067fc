// Builds the command, has Python's libraries check what it reads and writes, and checks the Python package.
// Arguments go to pytest: for the package's tests if the first is `client`, and else for the libraries'.

import { join } from "node:path";
import { PROJECT, run, stopAll } from "../localstack/processes.ts";
import { pythonWith } from "../localstack/virtual-environment.ts";

process.on("exit", stopAll);
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit(130));

try {
  const python = await pythonWith("interop", "test/interop/requirements.txt");
  const options = { cwd: join(PROJECT, "test/interop"), visible: true };
  const client = { ...options, cwd: join(PROJECT, "clients/python") };
  const peers = { ...options, cwd: join(PROJECT, "bench/peers") };
  const args = process.argv.slice(2);
  const isClientOnly = args[0] === "client";
  await run(python, ["-m", "ruff", "check", ".", "../scidb-py", client.cwd, peers.cwd], options);
  await run(python, ["-m", "ruff", "format", "--check", ".", "../scidb-py", client.cwd, peers.cwd], options);
  for (const typed of [client, peers]) await run(python, ["-m", "mypy"], typed);
  await run(process.execPath, ["scripts/build.mjs"], { visible: true });
  if (!isClientOnly) await run(python, ["-m", "pytest", ...args], options);
  if (isClientOnly || args.length === 0) await run(python, ["-m", "pytest", ...args.slice(1)], client);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
}
