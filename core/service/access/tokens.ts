// A token is `hs_NAME_RANDOM`. The table has one item for each name, with the token's hash and never the token.

import { Buffer } from "node:buffer";
import { randomBytes, timingSafeEqual } from "node:crypto";
import { inlineWrite, readInline } from "../../catalog/items.ts";
import { sha256 } from "../../catalog/keys.ts";
import { fail } from "../../model/errors.ts";
import { ROLES, type Role } from "../../model/rights.ts";
import type { ItemKey, Table } from "../../ports.ts";
import type { Caller } from "../caller.ts";

export interface TokenRequest {
  readonly name: string;
  readonly role: Role;
}

export interface TokenSummary extends TokenRequest {
  /** Milliseconds since 1970. */
  readonly created: number;
}

export interface IssuedToken extends TokenSummary {
  readonly token: string;
}

/** What an admin can do with tokens, on a folder or through a server. */
export interface TokenAdmin {
  /** The only time that the token is shown. */
  create(request: TokenRequest): Promise<IssuedToken>;
  /** In the order of their names. */
  list(): Promise<TokenSummary[]>;
  revoke(name: string): Promise<TokenSummary>;
}

interface StoredToken extends TokenSummary {
  readonly hash: string;
}

export const TOKENS_PARTITION = "tokens";

const RANDOM_BYTES = 24;
const NAME = /[a-zA-Z\d][\w.@-]{0,63}/.source;
const WHOLE_NAME = new RegExp(`^${NAME}$`);
const TOKEN = new RegExp(`^hs_(${NAME})_[\\da-f]{${2 * RANDOM_BYTES}}$`);

export class Tokens implements TokenAdmin {
  private readonly table: Table;

  constructor({ table }: { readonly table: Table }) {
    this.table = table;
  }

  async create(request: TokenRequest): Promise<IssuedToken> {
    const { name, role } = checkTokenRequest(request);
    const token = `hs_${name}_${randomBytes(RANDOM_BYTES).toString("hex")}`;
    const stored: StoredToken = { name, role, created: Date.now(), hash: hashOf(token) };
    const isNew = await this.table.transact([{ ...inlineWrite(keyOf(name), stored), expect: null }]);
    // After a lost reply, the item in the way is our own.
    if (!isNew && !(await this.holderOf(token))) fail("conflict", `There is a token named '${name}' already`);
    return { ...summaryOf(stored), token };
  }

  async list(): Promise<TokenSummary[]> {
    const items = await this.table.query(TOKENS_PARTITION, "");
    return items.map((item) => summaryOf(readInline(item)));
  }

  async revoke(name: string): Promise<TokenSummary> {
    const stored = (await this.find(checkTokenName(name))) ?? fail("not-found", `There is no token named '${name}'`);
    await this.table.transact([{ ...keyOf(name), action: "delete" }]);
    return summaryOf(stored);
  }

  async exist(): Promise<boolean> {
    return (await this.table.query(TOKENS_PARTITION, "")).length > 0;
  }

  /** It reads one item and caches nothing, so a token that is revoked fails at once, everywhere. */
  async holderOf(token: string): Promise<Caller | undefined> {
    const name = TOKEN.exec(token)?.[1];
    const stored = name === undefined ? undefined : await this.find(name);
    return stored && hashesTo(token, stored.hash) ? { name: stored.name, role: stored.role } : undefined;
  }

  private async find(name: string): Promise<StoredToken | undefined> {
    const item = await this.table.get(keyOf(name));
    return item && readInline(item);
  }
}

export function checkTokenRequest({ name, role }: { readonly name?: unknown; readonly role?: unknown }): TokenRequest {
  return {
    name: checkTokenName(name),
    role: ROLES.find((known) => known === role) ?? fail("argument", `A token's role is one of ${ROLES.join(", ")}`),
  };
}

export function checkTokenName(name: unknown): string {
  if (typeof name === "string" && WHOLE_NAME.test(name)) return name;
  return fail("argument", "A token's name is a letter or a digit, and then up to 63 of those or of _ . @ -");
}

/** Whether it has the form of the tokens that `create` makes. */
export function looksIssued(token: string): boolean {
  return TOKEN.test(token);
}

/** A token is too random to be guessed from its hash, so the hash need be neither salted nor slow. */
export function hashOf(token: string): string {
  return sha256(token);
}

/** It takes as long for any wrong token. */
export function hashesTo(token: string, hash: string): boolean {
  return timingSafeEqual(Buffer.from(hashOf(token)), Buffer.from(hash));
}

function keyOf(name: string): ItemKey {
  return { partition: TOKENS_PARTITION, key: name };
}

function summaryOf({ name, role, created }: StoredToken): TokenSummary {
  return { name, role, created };
}
