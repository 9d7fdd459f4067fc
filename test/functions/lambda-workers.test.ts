import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http2";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { describe, expect, it, onTestFinished } from "vitest";
import { Engine } from "../../core/engine/engine.ts";
import { createTaskRunner } from "../../core/execute/runner.ts";
import type { Task, TaskOutcome } from "../../core/execute/task.ts";
import { lambdaClient } from "../../functions/ports/clients.ts";
import { LambdaWorkers } from "../../functions/ports/lambda-workers.ts";
import { MAX_INLINE_BYTES, pack, parcelHandler, unpack } from "../../functions/ports/parcel.ts";
import { queryText } from "../../local/library/outputs.ts";
import { emulatorConnection } from "../../localstack/environment.ts";
import { memoryPorts } from "../support/engine.ts";
import { MemoryObjectStore } from "../support/memory-ports.ts";
import { type Answer, fakeAws, loseReply, reply } from "./fake-aws.ts";

const PAYLOAD_LIMIT = 6 * 2 ** 20;
const objects = new MemoryObjectStore();
const failure = (status: number, type: string) => reply(status, {}, { "x-amzn-errortype": type });
const throttle = failure(429, "TooManyRequestsException");

/** Keeps Lambda's limit on payloads, which the emulator does not. */
function working<Request, Reply>(work: (request: Request, signal: AbortSignal) => Promise<Reply>): Answer {
  return async (response, call, calls) => {
    const result = JSON.stringify(await parcelHandler(objects, work)(JSON.parse(call.body)));
    const fits = Math.max(call.body.length, result.length) <= PAYLOAD_LIMIT;
    (fits ? reply(200, result) : failure(413, "RequestTooLargeException"))(response, call, calls);
  };
}
const echoing = working(async (request) => request);

async function workersAnswering(...answers: Answer[]) {
  const { calls, connection } = await fakeAws(...answers);
  // More sockets than slots, so that only the slots bound the calls.
  const workers = new LambdaWorkers({
    client: lambdaClient(50, connection),
    functionName: "f",
    objects,
    concurrency: 2,
  });
  const run = (request: unknown, signal = new AbortController().signal) => workers.run(request, { signal });
  return { calls, run };
}

describe("LambdaWorkers", () => {
  it.each([MAX_INLINE_BYTES - 20, MAX_INLINE_BYTES, 7_000_000])("carries %i bytes, and tidies up", async (size) => {
    const { run } = await workersAnswering(echoing);
    const bytes = randomBytes(size);
    expect(bytes.equals((await run(bytes)) as Uint8Array)).toBe(true);
    expect(objects.objects.size).toBe(0);
  });

  it.each([
    [throttle, { kind: "limit", reason: "throttled" }],
    [failure(500, "ServiceException"), { name: "ServiceException" }],
    [loseReply, { code: "ECONNRESET" }],
  ])("makes one attempt, and tells a throttle from an outage", async (answer, error) => {
    const { run, calls } = await workersAnswering(answer);
    await expect(run(1)).rejects.toMatchObject(error);
    expect(calls.length).toBe(1);
  });

  it("has a thousand calls under way on ten connections", async () => {
    const held: (() => void)[] = [];
    const server = createServer({ settings: { maxConcurrentStreams: 128 } }, async (request, response) => {
      const body = await text(request);
      if (held.push(() => response.end(body)) === 1000) for (const answer of held) answer();
    });
    let connections = 0;
    await once(server.on("session", () => connections++).listen(0, "127.0.0.1"), "listening");
    const client = lambdaClient(1000, emulatorConnection(`http://127.0.0.1:${(server.address() as AddressInfo).port}`));
    onTestFinished(() => {
      client.destroy();
      server.close();
    });
    const workers = new LambdaWorkers({ client, functionName: "f", objects, concurrency: 1000 });
    const requests = [...Array(1000).keys()];
    const replies = await Promise.all(requests.map((n) => workers.run(n, { signal: new AbortController().signal })));
    expect([replies, connections]).toEqual([requests, 10]);
  });

  it.each([
    ["Runtime.OutOfMemory", "Error: Runtime exited with error: signal: killed", "limit", "out of memory"],
    ["Runtime.ExitError", "Error: Runtime exited with error: signal: killed", "limit", "out of memory"],
    ["Sandbox.Timedout", "Error: Task timed out after 900.00 seconds", "limit", "out of time"],
    [undefined, "Task timed out after 900.10 seconds", "limit", "out of time"],
    ["Runtime.ImportModuleError", "Cannot find module 'index'", "internal", "Cannot find module"],
  ])("explains the function error %s: %s", async (errorType, errorMessage, kind, words) => {
    const { run } = await workersAnswering(
      reply(200, { errorType, errorMessage }, { "x-amz-function-error": "Unhandled" }),
    );
    await expect(run(new Uint8Array(MAX_INLINE_BYTES))).rejects.toMatchObject({
      kind,
      ...(kind === "limit" && { reason: "exhausted" }),
      message: expect.stringContaining(words),
    });
    expect(objects.objects.size).toBe(0);
  });

  it("keeps to its concurrency", async () => {
    let [active, peak] = [0, 0];
    const { run } = await workersAnswering(
      working(async (request) => {
        peak = Math.max(peak, ++active);
        while (peak < 2) await new Promise(setImmediate);
        await new Promise((resolve) => setTimeout(resolve, 10));
        active--;
        return request;
      }),
    );
    const requests = [0, 1, 2, 3, 4, 5, 6, 7];
    expect([await Promise.all(requests.map((request) => run(request))), peak]).toEqual([requests, 2]);
  });

  it("stops a task that is computing when its caller gives up", async () => {
    const controller = new AbortController();
    const runTask = createTaskRunner({ objects, files: objects, cacheBytes: 0 });
    let outcome: Promise<TaskOutcome> | undefined;
    const { run } = await workersAnswering(
      working((task: Task, signal) => {
        controller.abort();
        outcome = runTask(task, signal);
        return outcome;
      }),
    );
    const ports = memoryPorts();
    const workers = { concurrency: 1, run: (task: Task) => run(task, controller.signal) as Promise<TaskOutcome> };
    const engine = new Engine({ ...ports, workers }, { stageTasks: 1 });
    await expect(queryText(engine, "op_sum(build(<v:double>[i=1:1000000000], sin(i)), v)")).rejects.toThrow();
    expect(await outcome).toMatchObject({ error: { kind: "cancelled" } });
  });

  it("aborts requests in flight and queued, and frees their slots", async () => {
    const controller = new AbortController();
    const never: Answer = () => {};
    const { run, calls } = await workersAnswering(never, () => controller.abort(), echoing);
    const names = [1, 2, 3, 4].map((request) => run(request, controller.signal).catch((error) => error.name));
    expect(await Promise.all(names)).toEqual(Array(4).fill("AbortError"));
    expect([await Promise.all([run(5), run(6)]), calls.length]).toEqual([[5, 6], 4]);
  });
});

describe("a parcel", () => {
  it("keeps shared objects shared, and gives each array a buffer of its own", async () => {
    const values = new Float64Array([1, 2, 3]).subarray(1);
    const sent = { odd: Buffer.from("abc"), first: { values }, second: { values } };
    const received = await unpack<typeof sent>(await pack(sent, objects), objects);
    expect(received.first.values).toBe(received.second.values);
    expect(new Float64Array(received.first.values.buffer)).toEqual(new Float64Array([2, 3]));
    expect(new TextDecoder().decode(received.odd.buffer)).toBe("abc");
  });
});
