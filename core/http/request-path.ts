import { fail } from "../model/errors.ts";

/** What follows the name of the route: PATH in `/v1/files/PATH`. */
export function pathOf(request: Request): string {
  const [, _version, _route, ...names] = new URL(request.url).pathname.split("/");
  return decodePath(names.join("/"));
}

export function decodePath(encoded: string): string {
  try {
    return decodeURIComponent(encoded);
  } catch {
    return fail("argument", `The path '${encoded}' is not percent-encoded UTF-8`);
  }
}
