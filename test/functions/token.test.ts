import { afterEach, describe, expect, it, vi } from "vitest";
import { toErrorData } from "../../core/model/errors.ts";
import { identify } from "../../core/service/access/admission.ts";
import { Tokens } from "../../core/service/access/tokens.ts";
import { secretsClient } from "../../functions/ports/clients.ts";
import { secretAdmission, TOKEN_CACHE_MS } from "../../functions/secret-admission.ts";
import { memoryPorts } from "../support/engine.ts";
import { type Answer, fakeAws, reply } from "./fake-aws.ts";

async function authorizerAnswering(...answers: Answer[]) {
  const { calls, connection } = await fakeAws(...answers);
  const admission = secretAdmission(secretsClient(connection), "secret");
  const authorize = (token?: string) =>
    identify(token, new Tokens(memoryPorts()), admission).then(
      ({ role }) => role === "admin",
      (error) => (toErrorData(error).kind === "unauthorized" ? false : Promise.reject(error)),
    );
  return { calls, authorize };
}

const holding = (SecretString?: string) => reply(200, { SecretString });

describe("a deployment without stored tokens", () => {
  afterEach(() => vi.useRealTimers());

  it("accepts exactly the secret, which it reads once", async () => {
    const { authorize, calls } = await authorizerAnswering(holding("sesame\n"));
    for (const wrong of [undefined, "", "sesam", "sesame!", "SESAME"]) expect(await authorize(wrong)).toBe(false);
    expect([await authorize("sesame"), calls.length]).toEqual([true, 1]);
  });

  it.each([undefined, "", " "])("lets nobody in if the secret is %j", async (secret) => {
    const { authorize } = await authorizerAnswering(holding(secret));
    for (const token of [undefined, "", " ", "undefined"]) expect(await authorize(token)).toBe(false);
  });

  it("lets nobody in while the secret cannot be read, and recovers", async () => {
    const { authorize } = await authorizerAnswering(reply(400, { __type: "AccessDeniedException" }), holding("sesame"));
    await expect(authorize("sesame")).rejects.toMatchObject({ name: "AccessDeniedException" });
    expect(await authorize("sesame")).toBe(true);
  });

  it("forgets a token that was replaced", async () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    const { authorize } = await authorizerAnswering(holding("old"), holding("new"));
    expect(await authorize("old")).toBe(true);
    vi.advanceTimersByTime(TOKEN_CACHE_MS);
    expect([await authorize("old"), await authorize("new")]).toEqual([false, true]);
  });
});
