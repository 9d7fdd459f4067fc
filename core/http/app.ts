// The routes, shared by the local server and the planner Lambda.

import { Hono } from "hono";
import { Chores } from "../maintenance/chores.ts";
import { CopyService } from "../maintenance/copy/copy-service.ts";
import { premisesOf } from "../maintenance/site.ts";
import { type Admission, identify } from "../service/access/admission.ts";
import { fileArea } from "../service/access/file-area.ts";
import { Tokens } from "../service/access/tokens.ts";
import type { Caller } from "../service/caller.ts";
import type { Queries } from "../service/queries/queries.ts";
import { choreRoutes } from "./chore-routes.ts";
import { type ConsoleFiles, consoleRoutes } from "./console-routes.ts";
import { copyRoutes } from "./copy-routes.ts";
import { errorReply, refusal } from "./error-reply.ts";
import { FileLinks } from "./file-links.ts";
import { FILES_ROUTE, getFile, putFile } from "./file-routes.ts";
import { folderRoutes } from "./folder-routes.ts";
import { openApiOf } from "./openapi/document.ts";
import { queryRoutes } from "./query-routes.ts";
import { gate, needs, takesOnly } from "./roles.ts";
import type { Env } from "./routes.ts";
import { bearerOf } from "./shim/credentials.ts";
import { routedPath, shimRoutes } from "./shim/routes.ts";
import { tokenRoutes } from "./token-routes.ts";
import { zarrRoutes } from "./zarr-routes.ts";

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
  const premises = premisesOf(queries.service.engine);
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
  app.route("/v1", choreRoutes(chores ?? new Chores(premises)));
  app.route("/v1", copyRoutes(new CopyService(premises)));
  app.route("/v1", folderRoutes(files));

  app.get(`${FILES_ROUTE}/*`, needs("read"), ({ req }) => getFile(req.raw, files, queries.service.inlineBytes));
  app.put(`${FILES_ROUTE}/*`, needs("write"), ({ req }) => putFile(req.raw, files, onUpload));
  app.all(`${FILES_ROUTE}/*`, takesOnly("GET, HEAD, PUT"));

  app.post("/v1/uploads/*", needs("write"), async (c) => c.json(await links.issue(c.req.raw, "PUT")));
  app.all("/v1/uploads/*", takesOnly("POST"));
  app.post("/v1/downloads/*", needs("read"), async (c) => c.json(await links.issue(c.req.raw, "GET")));
  app.all("/v1/downloads/*", takesOnly("POST"));

  app.get("/v1/openapi.json", needs("read"), (c) => c.json(openApiOf(app.routes)));
  app.all("/v1/openapi.json", takesOnly("GET, HEAD"));

  app.notFound(({ req }) => refusal(404, { kind: "not-found", message: `There is no route ${req.path}` }));
  // When a client leaves in mid-request, reading its body fails in ways that are no fault of ours.
  app.onError((error, { req }) =>
    req.raw.signal.aborted ? refusal(499, { kind: "cancelled", message: "The client has left" }) : errorReply(error),
  );
  return app;
}
