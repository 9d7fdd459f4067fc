import { type ErrorKind, HyperslabError } from "../core/model/errors.ts";
import { codeOf } from "./disk.ts";

const CAUSES = new Map<string | undefined, [ErrorKind, string]>([
  ["ENOENT", ["not-found", "there is no such file or folder"]],
  ["EACCES", ["argument", "permission is denied"]],
  ["EPERM", ["argument", "permission is denied"]],
  ["EROFS", ["argument", "the file system is read-only"]],
  ["EISDIR", ["argument", "it is a folder"]],
  ["ENOTDIR", ["argument", "a part of the path is a file, not a folder"]],
  ["EEXIST", ["argument", "a part of the path is a file, not a folder"]],
  ["ELOOP", ["argument", "its symbolic links form a loop"]],
  ["ENAMETOOLONG", ["limit", "the name is too long"]],
  ["ENOSPC", ["limit", "the disk is full"]],
  ["EDQUOT", ["limit", "the disk quota is used up"]],
]);

/** Turns a system error that the user can mend into one that says so. */
export function explained(error: unknown, attempt: string): unknown {
  const cause = CAUSES.get(codeOf(error));
  return cause ? new HyperslabError(cause[0], `Cannot ${attempt}: ${cause[1]}`, undefined, { cause: error }) : error;
}
