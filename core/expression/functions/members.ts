// A long list after IN travels as one JSON string, and each worker makes a set of it once.

import type { CalledFunction } from "../definition.ts";
import { remembering } from "./remembering.ts";

const SETS_KEPT = 16;
const setOf = remembering(SETS_KEPT, (list) => new Set<unknown>(JSON.parse(list)));

function isMember(value: number | string, list: string): number {
  return Number(setOf(list).has(value));
}

function memberOf(type: "double" | "string"): CalledFunction {
  return { name: "member", parameters: [type, "string"], result: "bool", run: isMember };
}

export const MEMBER = { double: memberOf("double"), string: memberOf("string") };
