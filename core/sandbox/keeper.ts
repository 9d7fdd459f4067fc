import type { QuickJsSandbox } from "./quickjs.ts";
import type { Sandbox, ScriptLimits } from "./sandbox.ts";

/** A worker's sandbox. It serves the tasks of one statement, so no two statements ever share memory. */
export class SandboxKeeper {
  /** Weak, so that an idle worker gives the memory back. */
  private last?: { readonly statement: string; readonly sandbox: WeakRef<QuickJsSandbox> };

  async sandboxFor(statement: string, limits: ScriptLimits): Promise<Sandbox> {
    const known = this.last?.statement === statement ? this.last.sandbox.deref() : undefined;
    if (known && !known.failAgain) return known;
    const sandbox = await (await import("./quickjs.ts")).QuickJsSandbox.open(limits);
    this.last = { statement, sandbox: new WeakRef(sandbox) };
    return sandbox;
  }
}
