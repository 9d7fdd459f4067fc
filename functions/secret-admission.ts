import { GetSecretValueCommand, type SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import type { Admission } from "../core/service/access/admission.ts";
import { hashOf } from "../core/service/access/tokens.ts";

/** How long the secret's old value goes on working once it is replaced. */
export const TOKEN_CACHE_MS = 60_000;

/** A deployment is never open, and its first admin token is a secret. One that is empty or unreadable admits nobody. */
export function secretAdmission(client: SecretsManagerClient, secretId: string): Admission {
  let known: { readonly hash: string; readonly expires: number } | undefined;
  return {
    async secretHash() {
      if (!known || Date.now() >= known.expires) {
        const { SecretString = "" } = await client.send(new GetSecretValueCommand({ SecretId: secretId }));
        known = { hash: hashOf(SecretString.trim()), expires: Date.now() + TOKEN_CACHE_MS };
      }
      return known.hash;
    },
  };
}
