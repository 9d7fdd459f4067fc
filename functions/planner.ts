// The Lambda behind the HTTP API. It runs each query for as long as the call may last, and then hands it on.
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { createApp } from "../core/http/app.ts";
import { Chores } from "../core/maintenance/chores.ts";
import { portsOf } from "../core/maintenance/run-context.ts";
import { variable } from "./configuration.ts";
import { gatewayHandler } from "./gateway.ts";
import { logReply } from "./monitor.ts";
import { secretsClient } from "./ports/clients.ts";
import { openEngine, openQueries } from "./queries.ts";
import { secretAdmission } from "./secret-admission.ts";

const opened = openEngine();
const app = createApp({
  queries: openQueries({ background: variable("HYPERSLAB_BACKGROUND"), loader: variable("HYPERSLAB_LOADER") }, opened),
  chores: new Chores(portsOf(opened.engine), opened.invoker(variable("HYPERSLAB_JANITOR"))),
  admission: secretAdmission(secretsClient(), variable("HYPERSLAB_TOKEN_SECRET")),
  consoleFiles: (name) => readFile(join(__dirname, "console", name)),
  onReply: logReply,
});

export const handler = gatewayHandler(app.fetch, 1000 * Number(variable("HYPERSLAB_WAIT_SECONDS")));
