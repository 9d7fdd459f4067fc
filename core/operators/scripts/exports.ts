import type { Script } from "../../sandbox/sandbox.ts";
import type { Context } from "../operator.ts";

/** What a script exports, as JSON has it, with `true` for a function. Even this much of it runs on a worker. */
export async function exportsOf(script: Script, { scheduler: { tasks } }: Context): Promise<Map<string, unknown>> {
  tasks.useSandbox();
  const [exported] = await tasks.all("scriptExports", [{ input: { script }, work: 1 }]);
  return new Map(exported);
}
