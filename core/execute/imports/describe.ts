import { ImportFiles } from "../../formats/importing/files.ts";
import type { Description, ImportRequest } from "../../formats/importing/importer.ts";
import { describe } from "../../formats/importing/index.ts";
import { inParallel } from "../../formats/importing/parallel.ts";
import type { Planner } from "./table.ts";

/** On the workers, but for a dry run, which may start no task and still needs the schema. */
export function describeAll(
  paths: readonly string[],
  request: Omit<ImportRequest, "path">,
  { scheduler, files, dry }: Planner,
): Promise<Description[]> {
  const requests = paths.map((path) => ({ ...request, path }));
  if (dry) return inParallel(requests, (each) => describe(each, new ImportFiles(files)));
  const work = scheduler.resources.settings.inlineCells + 1;
  return scheduler.tasks.all(
    "describe",
    requests.map((input) => ({ input, work })),
  );
}
