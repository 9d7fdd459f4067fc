import { type Position, positionOf } from "../language/position.ts";
import { type ErrorKind, isCallersFault, type Span, toErrorData } from "../model/errors.ts";

/** An error as a caller may see it. */
export interface Failure {
  readonly kind: ErrorKind;
  readonly message: string;
  readonly position?: Position;
}

export const CANCELLED: Failure = { kind: "cancelled", message: "The query was cancelled" };

/** What is not the caller's fault goes to the log, and its stack goes nowhere else. */
export function failureOf(error: unknown, query?: string, log: (error: unknown) => void = console.error): Failure {
  const { kind, message, span } = toErrorData(error);
  if (!isCallersFault(kind)) log(error);
  if (kind === "internal") return { kind, message: "An internal error occurred; the server's log has details" };
  return { kind, message, position: span && query !== undefined ? positionOf(query, span) : undefined };
}

export function spanOf({ position }: Failure): Span | undefined {
  return position && { start: position.offset, end: position.offset + position.length };
}
