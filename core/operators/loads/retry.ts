import { type Load, requeuing } from "../../catalog/loads.ts";
import { fail } from "../../model/errors.ts";
import { aPath } from "../files/paths.ts";
import { table } from "../listings.ts";
import type { Operator } from "../operator.ts";
import { inUploadOrder } from "./list.ts";

export const retryLoad: Operator = {
  name: "retry_load",
  usage: "retry_load(path)",
  summary:
    "Queues a failed load again, under the rule that its array has by then, and gives its path. A path that ends " +
    "in `/` stands for all the failed loads in that folder.",
  example: "retry_load('incoming/Sales/')",
  role: "write",
  async bind(args, { loads, query, dry }) {
    const given = args.next(aPath);
    args.finish();
    const path = given.replace(/^\/+/, "");
    const isFolder = path.endsWith("/");
    const isMeant = (load: Load) => (isFolder ? load.path.startsWith(path) : load.path === path);
    const failed = (await loads.all()).filter((load) => load.state === "failed" && isMeant(load)).sort(inUploadOrder);
    if (failed.length === 0 && !isFolder) {
      fail("not-found", `No load of '${given}' has failed; list('loads') shows them all`, args.span);
    }
    if (!dry && failed.length > 0) {
      // If one has changed meanwhile, somebody else has queued it.
      for (const load of failed) await loads.apply(requeuing(load));
      await query.wakeLoader?.();
    }
    return table("retry_load", "No", { path: "string" }, failed);
  },
};
