import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, onTestFinished } from "vitest";
import { temporaryBundle } from "../../scripts/bundle.mjs";
import { temporaryFolders } from "../local/temporary-folder.ts";

/** Arguments with which Python runs a command on a terminal of its own, and ends with its status. */
export const ON_A_TERMINAL = [
  "-c",
  "import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))",
];

/** The built commands, and for each test a home folder in which nothing of the real user's has a say. */
export async function builtCommands() {
  const bundle = await temporaryBundle();
  afterAll(bundle.remove);
  const newFolder = temporaryFolders();

  function newHome() {
    const home = newFolder();

    function start(command: string, args: string[], variables: Record<string, string> = {}) {
      const child = spawn(command, args, { cwd: home, env: { PATH: process.env.PATH, HOME: home, ...variables } });
      onTestFinished(() => void child.kill("SIGKILL"));
      const output = { stdout: "", stderr: "" };
      for (const name of ["stdout", "stderr"] as const) {
        child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
      }
      return { child, output, ended: once(child, "close").then(([status]) => ({ ...output, status })) };
    }

    function write(name: string, contents: string | Uint8Array): void {
      mkdirSync(dirname(join(home, name)), { recursive: true });
      writeFileSync(join(home, name), contents);
    }
    return { home, start, write };
  }
  return { iqueryPath: join(bundle.folder, "iquery.js"), hyperslabPath: join(bundle.folder, "hyperslab.js"), newHome };
}
