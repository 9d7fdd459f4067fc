import { pointAt } from "../../core/language/position.ts";
import { toErrorData } from "../../core/model/errors.ts";
import { complain } from "../terminal/output.ts";

/** Explains a failure on stderr, and gives the exit status. */
export function report(error: unknown, query?: string): number {
  const { message, span } = toErrorData(error);
  const place = span && query !== undefined ? `\n${pointAt(query, span)}` : "";
  complain(`error: ${message}${place}`);
  return 1;
}
