// A server on a laptop is within reach of every page that the laptop's browser shows. A page can send requests to it
// outright, or have its own host name resolve to 127.0.0.1 and then read the replies too.

import { BlockList, isIP } from "node:net";
import { hostname } from "node:os";

/** How a server can be reached. */
export interface Exposure {
  /** The address or name that it listens on. */
  readonly host: string;
  /** Other names that its clients may use: a proxy's, say. */
  readonly aliases: readonly string[];
}

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet("127.0.0.0", 8);
LOOPBACK.addAddress("::1", "ipv6");

/** No name is looked up, since it might resolve otherwise the next time. */
function isLoopback(host: string): boolean {
  const family = isIP(host);
  if (family === 0) return host.toLowerCase() === "localhost";
  return family === 4 ? host.startsWith("127.") : LOOPBACK.check(host, "ipv6");
}

/** Whether only this machine is meant to reach the server. */
export function isPrivate({ host, aliases }: Exposure): boolean {
  return isLoopback(host) && aliases.length === 0;
}

/** Whether the user has followed a link to the console's page, which holds no data and changes none by itself. */
export function opensConsole({ method, url, headers }: Request): boolean {
  return method === "GET" && headers.get("sec-fetch-dest") === "document" && new URL(url).pathname === "/";
}

/** Why a request with these headers is refused, if it is. */
export function objectionTo(headers: Headers, exposure: Exposure, mayBeLinked = false): string | undefined {
  const host = headers.get("host")?.toLowerCase() ?? "";
  if (!answersTo(nameIn(host), exposure)) return `This server does not answer to the host '${host}'; see --allow-host`;
  const origin = headers.get("origin")?.toLowerCase();
  const originHost = origin?.replace(/^https?:\/\//, "") ?? host;
  const isOwnOrigin = originHost === host || isAmong(nameIn(originHost), exposure.aliases);
  // A link or an image has no Origin, but a browser still says where it came from.
  const isOwnSite = ["same-origin", "none"].includes(headers.get("sec-fetch-site") ?? "none");
  return isOwnOrigin && (isOwnSite || mayBeLinked)
    ? undefined
    : "This server takes no requests from the pages of other sites";
}

function answersTo(name: string, { host, aliases }: Exposure): boolean {
  if (isLoopback(name) || isAmong(name, aliases)) return true;
  // No other site can have our address for its name, and behind a router we do not know that address.
  return !isLoopback(host) && (isIP(name) !== 0 || isAmong(name, [host, hostname()]));
}

function isAmong(name: string, names: readonly string[]): boolean {
  return names.some((known) => known.toLowerCase() === name);
}

/** Without the port, which a tunnel may change, and without an IPv6 address's brackets. */
function nameIn(host: string): string {
  return host.replace(/:\d+$/, "").replace(/^\[(.*)\]$/, "$1");
}
