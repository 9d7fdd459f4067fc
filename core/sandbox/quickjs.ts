// The sandbox: QuickJS in a WebAssembly instance, which has memory of its own and no way to reach anything else.

import { Buffer } from "node:buffer";
import { createContext, runInContext } from "node:vm";
import release from "@jitl/quickjs-singlefile-cjs-release-sync";
import {
  newQuickJSWASMModuleFromVariant,
  newVariant,
  type QuickJSContext,
  type QuickJSHandle,
  type QuickJSWASMModule,
  Scope,
  type VmCallResult,
} from "quickjs-emscripten-core";
import type { Rows } from "../model/block.ts";
import { type ErrorKind, fail } from "../model/errors.ts";
import { GUEST } from "./guest.ts";
import {
  failTampered,
  failTooMuchInput,
  type Sandbox,
  type Script,
  type ScriptCall,
  type ScriptLimits,
} from "./sandbox.ts";
import { fromMessage, type Message, toMessage } from "./wire.ts";

const PAGES_PER_MEGABYTE = 16;
/** What the build of QuickJS starts with. */
const LEAST_MEGABYTES = 16;
/** About 1,400 calls. Most recursion so ends before it has used up the thread's own stack. */
const STACK_BYTES = 256 * 1024;
const FILE_NAME = "script";
const USERS_FRAME = new RegExp(`[( ]${FILE_NAME}:(\\d+)`);
/** As QuickJS and V8 say it. */
const TOO_DEEP = /^(\w+Error: stack overflow|Maximum call stack size exceeded)$/;
const LONGEST_MESSAGE = 1000;

/** QuickJS's own limit counts nothing in this build, so the limit is that of the memory itself. */
class BoundedMemory extends WebAssembly.Memory {
  /** The allocator asks for ample room first and then for less, so only its last request tells. */
  isExhausted = false;

  override grow(pages: number): number {
    this.isExhausted = true;
    const before = super.grow(pages);
    this.isExhausted = false;
    return before;
  }
}

export class QuickJsSandbox implements Sandbox {
  readonly inputBytes: number;
  /** A call that fails may leave the instance in any state, so all later calls fail alike. */
  failAgain?: () => never;
  private readonly engine: QuickJSWASMModule;
  private readonly memory: BoundedMemory;
  private readonly limits: ScriptLimits;
  private readonly watched = createContext();

  private constructor(engine: QuickJSWASMModule, memory: BoundedMemory, limits: ScriptLimits) {
    this.engine = engine;
    this.memory = memory;
    this.limits = limits;
    this.inputBytes = (limits.scriptMegabytes * 2 ** 20) / 2;
  }

  static async open(limits: ScriptLimits): Promise<QuickJsSandbox> {
    const maximum = Math.ceil(PAGES_PER_MEGABYTE * Math.max(LEAST_MEGABYTES, limits.scriptMegabytes));
    const wasmMemory = new BoundedMemory({ initial: PAGES_PER_MEGABYTE * LEAST_MEGABYTES, maximum });
    // Node and the bundlers disagree on what the default export of this CommonJS package is.
    const variant = "default" in release ? release.default : release;
    const engine = await newQuickJSWASMModuleFromVariant(newVariant(variant, { wasmMemory }));
    return new QuickJsSandbox(engine, wasmMemory, limits);
  }

  run(call: ScriptCall, rows: Rows, expected?: number): Rows {
    this.failAgain?.();
    const { script, ...request } = call;
    const message = toMessage(request, rows);
    const bytes = message.buffers.reduce((sum, { length }) => sum + length, message.header.length);
    if (bytes > this.inputBytes) failTooMuchInput(script, this);
    try {
      const reply = this.withinTime(() => this.inNewRuntime(script.source, message));
      const types = call.outputs.map(({ type }) => type);
      const result = fromMessage(reply, types);
      if (this.memory.isExhausted || result.length !== (expected ?? result.length)) throw new TypeError("No reply");
      return result;
    } catch (error) {
      this.failAgain = () => this.failAfter(error, script);
      return this.failAgain();
    }
  }

  /** QuickJS can be interrupted only between its own instructions. V8's watchdog also stops a built-in that is stuck. */
  private withinTime(work: () => Message): Message {
    this.watched.work = work;
    return runInContext("work()", this.watched, { timeout: Math.ceil(1000 * this.limits.scriptSeconds) });
  }

  /** After a failure nothing is freed, since the whole instance is dropped. */
  private inNewRuntime(source: string, { header, buffers }: Message): Message {
    const scope = new Scope();
    const runtime = scope.manage(this.engine.newRuntime({ maxStackSizeBytes: STACK_BYTES }));
    const context = scope.manage(runtime.newContext());
    const outcomeOf = (result: VmCallResult<QuickJSHandle>): QuickJSHandle => {
      if (result.error) throw new ScriptError(context.dump(result.error));
      return scope.manage(result.value);
    };
    const invoke = (callee: QuickJSHandle, args: QuickJSHandle[]): QuickJSHandle =>
      outcomeOf(context.callFunction(callee, context.undefined, args.map(scope.manage, scope)));

    const runStep = invoke(outcomeOf(context.evalCode(GUEST, "guest", { type: "global" })), base64In(context));
    const inputs = [context.newString(header), ...buffers.map((bytes) => bufferIn(context, bytes))];
    const exported = outcomeOf(context.evalCode(source, FILE_NAME, { type: "module" }));
    const reply = invoke(runStep, [exported.dup(), ...inputs]);
    const [text, ...parts] = Array.from({ length: context.getLength(reply) ?? 0 }, (_, index) =>
      scope.manage(context.getProp(reply, index)),
    );
    const message = { header: context.getString(text), buffers: parts.map((part) => bytesOutOf(context, part)) };
    scope.dispose();
    return message;
  }

  private failAfter(error: unknown, script: Script): never {
    const { scriptSeconds, scriptMegabytes } = this.limits;
    const line = error instanceof ScriptError && error.line ? `, line ${error.line}` : "";
    const failIn = (kind: ErrorKind, problem: string): never => fail(kind, `In ${script.title}${line}: ${problem}`);
    const { code, message } = Object(error);
    if (this.memory.isExhausted) failIn("limit", `the script needs more than its ${scriptMegabytes} MB of memory`);
    if (code === "ERR_SCRIPT_EXECUTION_TIMEOUT") {
      failIn("limit", `the script ran for more than ${scriptSeconds} seconds on one batch of rows`);
    }
    if (TOO_DEEP.test(message)) failIn("limit", "the script recursed too deeply");
    return error instanceof ScriptError ? failIn(error.kind, message) : failTampered(script);
  }
}

/** What a script threw. */
class ScriptError extends Error {
  readonly line?: string;
  readonly kind: ErrorKind;

  constructor(thrown: unknown) {
    const { name, message, stack, fileName } = Object(thrown);
    const text = typeof message === "string" ? `${name ? `${name}: ` : ""}${message}` : `it threw ${String(thrown)}`;
    super(text.slice(0, LONGEST_MESSAGE));
    this.line = USERS_FRAME.exec(String(stack))?.[1];
    this.kind =
      name === "InternalError" ? "limit" : name === "SyntaxError" && fileName === FILE_NAME ? "syntax" : "value";
  }
}

/** The only functions of ours inside the sandbox, and no script gets hold of them. */
function base64In(context: QuickJSContext): QuickJSHandle[] {
  return [
    context.newFunction("toBase64", (buffer) =>
      context.newString(Buffer.from(bytesOutOf(context, buffer).buffer).toString("base64")),
    ),
    context.newFunction("fromBase64", (text) => bufferIn(context, Buffer.from(context.getString(text), "base64"))),
  ];
}

function bufferIn(context: QuickJSContext, { buffer, byteOffset, length }: Uint8Array): QuickJSHandle {
  return context.newArrayBuffer(buffer.slice(byteOffset, byteOffset + length));
}

function bytesOutOf(context: QuickJSContext, buffer: QuickJSHandle): Uint8Array {
  return context.getArrayBuffer(buffer).consume(({ value }) => value.slice());
}
