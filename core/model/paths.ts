// What the paths in queries mean, wherever they lead.

/** An empty file that is always there, and discards what is written to it. */
export const NULL_DEVICE = "/dev/null";

/** Whether it starts with a scheme, as `s3://` or `https://`. */
export function isUrl(path: string): boolean {
  return /^[a-z][a-z\d+.-]*:\/\//i.test(path);
}
