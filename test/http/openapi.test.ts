import { Validator } from "@seriousme/openapi-schema-validator";
import { Ajv2020 } from "ajv/dist/2020.js";
import { expect, it } from "vitest";
import { OPERATIONS } from "../../core/http/openapi/operations.ts";
import { callsTo, memoryServer } from "../support/server.ts";

async function describedServer() {
  const { url, tokens } = await memoryServer();
  const calls = callsTo(url, (await tokens.create({ name: "root", role: "admin" })).token);
  return { ...calls, document: await (await calls.send("/v1/openapi.json")).json() };
}

it("is valid OpenAPI, with an operation for each route and no other", async () => {
  const { document } = await describedServer();
  expect(await new Validator().validate(document)).toEqual({ valid: true });
  const ids = Object.values<object>(document.paths).flatMap((path) =>
    Object.values(path).map((one) => one.operationId),
  );
  expect(ids.sort()).toEqual(
    Object.values(OPERATIONS)
      .map(({ id }) => id)
      .sort(),
  );
  expect(document.paths["/v1/files/{path}"].put.description).toContain("write role");
});

it("describes the replies that the server gives", async () => {
  const { document, send, submit } = await describedServer();
  const id = await submit("scan(absent)");
  await send("/v1/files/tmp/a/b", { method: "PUT", body: "1" });
  const calls: [method: string, template: string, path?: string, body?: object][] = [
    ["post", "/v1/query", undefined, { query: "scan(" }],
    ["post", "/v1/queries", undefined, { query: "list()" }],
    ["get", "/v1/queries/{id}", `/v1/queries/${id}?wait=60`],
    ["get", "/v1/queries", "/v1/queries?ended=true"],
    ["post", "/v1/uploads/{path}", "/v1/uploads/a"],
    ["get", "/v1/folders/{path}", "/v1/folders/tmp"],
    ["post", "/v1/tokens", undefined, { name: "ci", role: "read" }],
    ["get", "/v1/tokens"],
    ["get", "/v1/caller"],
    ["post", "/v1/parse", undefined, { query: "list()" }],
    ["post", "/v1/parse", undefined, { query: "list(" }],
    ["delete", "/v1/tokens/{name}", "/v1/tokens/ci"],
    ["post", "/v1/check", undefined, {}],
  ];
  const ajv = new Ajv2020({ strict: false });
  for (const [method, template, path = template, body] of calls) {
    const reply = await send(path, { method: method.toUpperCase(), body: body && JSON.stringify(body) });
    const { responses } = document.paths[template][method];
    const { schema } = responses[reply.ok ? reply.status : "default"].content["application/json"];
    ajv.validate({ ...schema, components: document.components }, await reply.json());
    expect(ajv.errors, `${method} ${path}`).toBeNull();
  }
});
