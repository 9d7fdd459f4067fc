import { checkTokenName, type TokenAdmin, type TokenSummary } from "../../core/service/access/tokens.ts";
import { askRoute, type Connection } from "./http-call.ts";

const ROUTE = "/v1/tokens";

/** A server's tokens, for one of its admins. */
export function serverTokens(connection: Connection): TokenAdmin {
  return {
    create: (request) => askRoute(connection, ROUTE, "POST", request),
    list: async () => (await askRoute<{ tokens: TokenSummary[] }>(connection, ROUTE, "GET")).tokens,
    revoke: async (name) => askRoute(connection, `${ROUTE}/${encodeURIComponent(checkTokenName(name))}`, "DELETE"),
  };
}
