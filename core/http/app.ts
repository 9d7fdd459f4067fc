// The routes, shared by the local server and the planner Lambda.

import { Hono } from "hono";
import { Chores } from "../maintenance/chores.ts";
import { CopyService } from "../maintenance/copy/copy-service.ts";
import { portsOf } from "../maintenance/run-context.ts";
import { type Admission, identify } from "../service/access/admission.ts";
import { fileArea } from "../service/access/file-area.ts";
import { Tokens } from "../service/access/tokens.ts";
import type { Caller } from "../service/caller.ts";
import type { Queries } from "../service/queries/queries.ts";
import type { Env } from "./context.ts";
import { errorReply, refusal } from "./error-reply.ts";
import { FileLinks } from "./file-links.ts";
import { openApiOf } from "./openapi/document.ts";
import { gate, needs, takesOnly } from "./roles.ts";
import { choreRoutes } from "./routes/chores.ts";
import { type ConsoleFiles, consoleRoutes } from "./routes/console.ts";
import { copyRoutes } from "./routes/copies.ts";
import { fileRoutes } from "./routes/files.ts";
import { folderRoutes } from "./routes/folders.ts";
import { queryRoutes } from "./routes/queries.ts";
import { tokenRoutes } from "./routes/tokens.ts";
import { zarrRoutes } from "./routes/zarr.ts";
import { bearerOf } from "./shim/credentials.ts";
import { routedPath, shimRoutes } from "./shim/routes.ts";

export interface AppOptions {
  readonly queries: Queries;
  readonly admission: Admission;
  /** Without them, a chore runs on in this process after its call. */
  readonly chores?: Chores;
  readonly consoleFiles?: ConsoleFiles;
  /** Signs links to files, where the store has no URLs of its own. */
  readonly linkSecret?: Uint8Array;
  /** Told of each file that is put here, where the store sends no events of its own. */
  onUpload?(path: string): Promise<void>;
  /** Told of every reply, refusals included. */
  onReply?(request: Request, response: Response, caller?: Caller): void;
}

export function createApp(options: AppOptions): Hono<Env> {
  const { queries, admission, chores, consoleFiles, linkSecret, onUpload, onReply } = options;
  const app = new Hono<Env>({ getPath: routedPath });
  const files = fileArea(queries.service.objects);
  const links = new FileLinks(files, linkSecret);
  const ports = portsOf(queries.service.engine);
  const tokens = new Tokens(queries.service);

  app.use(async (c, next) => {
    await next();
    onReply?.(c.req.raw, c.res, c.var.caller);
  });
  app.use(gate(async ({ req }) => links.holderOf(req.raw) ?? identify(bearerOf(req.raw), tokens, admission)));

  app.route("/", shimRoutes(queries, { tokens, admission }));
  app.route("/", consoleRoutes(consoleFiles, queries.service.objects));
  app.route("/v1", queryRoutes(queries));
  app.route("/v1", zarrRoutes(queries));
  app.route("/v1", tokenRoutes(tokens));
  app.route("/v1", choreRoutes(chores ?? new Chores(ports)));
  app.route("/v1", copyRoutes(new CopyService(ports)));
  app.route("/v1", folderRoutes(files));
  app.route("/v1", fileRoutes({ files, links, inlineBytes: queries.service.inlineBytes, onUpload }));

  app.get("/v1/openapi.json", needs("read"), (c) => c.json(openApiOf(app.routes)));
  app.all("/v1/openapi.json", takesOnly("GET, HEAD"));

  app.notFound(({ req }) => refusal(404, { kind: "not-found", message: `There is no route ${req.path}` }));
  // When a client leaves in mid-request, reading its body fails in ways that are no fault of ours.
  app.onError((error, { req }) =>
    req.raw.signal.aborted ? refusal(499, { kind: "cancelled", message: "The client has left" }) : errorReply(error),
  );
  return app;
}
