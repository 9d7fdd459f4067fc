// What S3's events and the loader's schedule are to a deployment.

import { setTimeout as sleep } from "node:timers/promises";
import { fileArea } from "../../core/service/access/file-area.ts";
import { Loader } from "../../core/service/loads/loader.ts";
import type { Queries } from "../../core/service/queries/queries.ts";
import { explained } from "../system-errors.ts";
import { DropFolder } from "./drop-folder.ts";

export interface UploadWatch {
  /** For a file that has been put in the file area. It returns once the file is queued. */
  notice(path: string): Promise<void>;
  /** A load under way goes back in its queue. */
  close(): Promise<void>;
}

export interface WatchOptions {
  readonly pollMs?: number;
  /** How long a dropped file must stay unchanged. */
  readonly quietMs?: number;
  warn(message: string): void;
}

/** Loads what arrives under `incoming/`, and what arrived while no server ran. `folder` is the database's. */
export async function watchUploads(folder: string, queries: Queries, options: WatchOptions): Promise<UploadWatch> {
  const { pollMs = 500, quietMs = 2000, warn } = options;
  const stopping = new AbortController();
  const { signal } = stopping;
  const working = new Map<string, Promise<void>>();
  const reasonOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
  const complain = (error: unknown): void => warn(`The loader met a fault, and will try again: ${reasonOf(error)}`);
  const loader = new Loader(queries, {
    tagsAreDigests: false,
    onFailure: ({ path, reason }) => warn(`Could not load ${JSON.stringify(path)}: ${reason}`),
  });

  function start(array: string | undefined): void {
    if (array === undefined || working.has(array) || signal.aborted) return;
    const done = loader.work([array], { signal }).catch(complain);
    working.set(
      array,
      done.finally(() => working.delete(array)),
    );
  }

  async function repeat(step: () => Promise<unknown>): Promise<void> {
    while (!signal.aborted) {
      await step().catch(complain);
      await sleep(pollMs, undefined, { signal }).catch(() => undefined);
    }
  }

  const notice = async (path: string): Promise<void> => start(await loader.notice(path));
  const drops = new DropFolder(folder, {
    files: fileArea(queries.service.objects),
    quietMs,
    onMoved: notice,
    onError: (path, error) => warn(`Could not take ${JSON.stringify(path)} from ${folder}: ${reasonOf(error)}`),
  });
  await drops.create().catch((error: unknown) => {
    throw explained(error, `make the folder 'incoming' in '${folder}'`);
  });
  await loader.takeOver();
  const loops = [
    loader.rescan().catch(complain),
    repeat(() => drops.poll(signal)),
    // Loads are also queued by `retry_load`, in this process or another.
    repeat(async () => (await loader.busyArrays()).forEach(start)),
  ];
  return {
    notice,
    async close() {
      stopping.abort();
      await Promise.all([...loops, ...working.values()]);
    },
  };
}
