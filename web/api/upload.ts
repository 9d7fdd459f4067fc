import { call, post } from "./http.ts";

/** A new folder in the part of the file area that may be deleted. */
export function temporaryFolder(): string {
  return `tmp/console-${crypto.getRandomValues(new BigUint64Array(1))[0].toString(36)}`;
}

export async function deleteFolder(folder: string): Promise<void> {
  await call(`folders/${folder}`, { method: "DELETE", keepalive: true });
}

/** Sends a file by a link, which on a deployment leads past Lambda to S3. `fetch` would tell nothing of its progress. */
export async function upload(
  file: File,
  path: string,
  signal: AbortSignal,
  onSent: (bytes: number) => void,
): Promise<void> {
  const link = new URL((await post<{ url: string }>(`uploads/${path}`, undefined, signal)).url);
  signal.throwIfAborted();
  const request = new XMLHttpRequest();
  // Behind a proxy, a server does not know the address at which it is reached.
  request.open("PUT", link.pathname.startsWith("/v1/files/") ? link.pathname.slice(1) + link.search : link);
  request.upload.onprogress = ({ loaded }) => onSent(loaded);
  signal.addEventListener("abort", () => request.abort());
  await new Promise((resolve) => {
    request.onloadend = resolve;
    request.send(file);
  });
  signal.throwIfAborted();
  if (request.status === 0) throw new Error(`'${file.name}' could not be read, or its upload broke off`);
  if (request.status >= 300) throw new Error(`The upload of '${file.name}' was refused with status ${request.status}`);
}
