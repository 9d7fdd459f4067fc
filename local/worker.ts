// What each worker thread of an embedded database runs.

import { workerData } from "node:worker_threads";
import { createTaskRunner } from "../core/execute/runner.ts";
import { ownBuffersOf } from "../core/execute/task.ts";
import { optimiseOnlyHotCode } from "./compiler-patience.ts";
import { openStores, type WorkerSetup } from "./stores.ts";
import { answerRequests } from "./thread-side.ts";

optimiseOnlyHotCode();
const setup: WorkerSetup = workerData;
answerRequests(createTaskRunner({ ...openStores(setup), cacheBytes: setup.cacheBytes }), ownBuffersOf);
