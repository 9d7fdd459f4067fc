import type { Stats } from "node:fs";
import { lstat, readdir, readlink, realpath, stat } from "node:fs/promises";
import { sep } from "node:path";

const OPEN_FOR_WRITING = 0o200;

export const identityOf = ({ dev, ino }: Stats): string => `${dev} ${ino}`;

/**
 * The identities of the files under `folder` that some process has open for writing, however long it pauses.
 * Only Linux tells, and only of the processes that this user may inspect.
 */
export async function filesBeingWritten(folder: string): Promise<Set<string>> {
  const root = (await realpath(folder)) + sep;
  const identities = new Set<string>();
  const inspect = async (link: string): Promise<void> => {
    if (!(await readlink(link)).startsWith(root)) return;
    if ((await lstat(link)).mode & OPEN_FOR_WRITING) identities.add(identityOf(await stat(link)));
  };
  // Processes and descriptors come and go meanwhile.
  const namesIn = (path: string): Promise<string[]> => readdir(path).catch(() => []);
  for (const pid of (await namesIn("/proc")).filter((name) => /^\d+$/.test(name))) {
    await Promise.allSettled((await namesIn(`/proc/${pid}/fd`)).map((fd) => inspect(`/proc/${pid}/fd/${fd}`)));
  }
  return identities;
}
