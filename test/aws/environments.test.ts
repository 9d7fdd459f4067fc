import { CloudWatchLogsClient, paginateFilterLogEvents } from "@aws-sdk/client-cloudwatch-logs";
import { CreateBucketCommand } from "@aws-sdk/client-s3";
import { describe, expect, it } from "vitest";
import { s3Client } from "../../functions/ports/clients.ts";
import { S3ObjectStore } from "../../functions/ports/s3-object-store.ts";
import { serverTokens } from "../../local/remote/tokens.ts";
import { LISTED_BUCKETS } from "../../localstack/deploy.ts";
import { connection, deployed, deployment, neighbour, Server } from "./servers.ts";

const prod = new Server(neighbour.url, neighbour.token);
const statusOf = async (server: Server, query: string) => (await server.settled(await server.post(query))).status;

async function linesOf(logGroupName: string, queryId: string): Promise<Record<string, unknown>[]> {
  const client = new CloudWatchLogsClient(connection);
  const lines: string[] = [];
  // The emulator gives 10,000 events at most, and no further pages.
  const filterPattern = `"${queryId}"`;
  for await (const { events = [] } of paginateFilterLogEvents({ client }, { logGroupName, filterPattern })) {
    lines.push(...events.flatMap(({ message = "" }) => message.split("\n")));
  }
  return lines.filter((line) => line.includes(`"queryId":"${queryId}"`)).map((line) => JSON.parse(line));
}

it("prints the URL and the way to the first token, but not the token", () => {
  const { printed, outputs, token } = neighbour;
  expect(printed).toContain(`prod is at ${outputs.ApiUrl ?? outputs.FunctionUrl}`);
  expect(printed).toContain(`get-secret-value --region us-east-1 --secret-id ${outputs.TokenSecret}`);
  expect(printed).not.toContain(token);
});

describe("two environments in one account", () => {
  it("have arrays and files of their own", async () => {
    await deployed.ask("store(build(<v:int64>[i=1:2], i), Twin); save(Twin, 'twin')");
    await prod.ask("store(build(<v:int64>[i=1:2], -i), Twin)");
    expect([await deployed.ask("scan(Twin); remove(Twin)"), await prod.ask("scan(Twin)")]).toEqual([
      "1\n2\n",
      "-1\n-2\n",
    ]);
    expect((await prod.fetch("/v1/files/twin")).status).toBe(404);
    const across = `input(<v:int64>[i=1:2], 's3://${deployment.outputs.Bucket}/files/twin')`;
    expect(await statusOf(prod, across)).toBe(403);
  });

  it("have tokens of their own, which have roles and can be revoked", async () => {
    const tokens = serverTokens(prod);
    const { token } = await tokens.create({ name: "analyst", role: "read" });
    const analyst = new Server(prod.url, token);
    expect([await statusOf(analyst, "list()"), await statusOf(analyst, "create array B <v:double>[i]")]).toEqual([
      200, 403,
    ]);
    for (const foreign of [token, prod.token])
      expect(await statusOf(new Server(deployed.url, foreign), "list()")).toBe(401);
    await tokens.revoke("analyst");
    expect([await statusOf(analyst, "list()"), await statusOf(new Server(prod.url), "list()")]).toEqual([401, 401]);
  });
});

it("reads and writes listed buckets, as they are listed", async () => {
  const { readBuckets: open, writeBuckets: results } = LISTED_BUCKETS;
  const client = s3Client(connection);
  for (const entry of [open, results]) await client.send(new CreateBucketCommand({ Bucket: entry.split("/")[0] }));
  await new S3ObjectStore(client, open).putStream("é 1.csv", [Buffer.from("4\n5\n")]);
  const read = (path: string) => `input(<v:int64>[i=0:*], 's3://${path}', -2, 'csv')`;
  const save = (path: string) => `save(${read(`${open}/é 1.csv`)}, 's3://${path}', -1, 'csv')`;
  expect(await deployed.ask(`${save(`${results}/copy`)}; ${read(`${results}/copy`)}`)).toBe("4\n5\n");
  expect([await statusOf(deployed, save(`${open}/copy`)), await statusOf(deployed, read(`${open}/absent`))]).toEqual([
    403, 404,
  ]);
});

it("logs a query's id in the planner, the background and the workers, and its metrics once", async () => {
  const queryId = await deployed.submit("aggregate(build(<v:int64>[i=1:8000000], i), sum(v))");
  await deployed.settled(await deployed.fetch(`/v1/queries/${queryId}/result`));
  const { PlannerLogs, BackgroundLogs, WorkerLogs } = deployment.outputs;
  const messagesIn = (logs: string) => async () => (await linesOf(logs, queryId)).map(({ message }) => message);
  const patience = { timeout: 30_000 };
  await expect.poll(messagesIn(BackgroundLogs), patience).toEqual(["query resumed", "query ended"]);
  await expect.poll(messagesIn(WorkerLogs), patience).toContain("task ended");
  await expect
    .poll(async () => (await messagesIn(PlannerLogs)()).slice(0, 2), patience)
    .toEqual(["query began", "query handed over"]);
  const [, ended] = await linesOf(BackgroundLogs, queryId);
  expect(ended).toMatchObject({ Queries: 1, Database: expect.stringMatching(/-dev\/Database$/) });
});
