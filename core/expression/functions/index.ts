import { fail } from "../../model/errors.ts";
import { TYPES } from "../../model/types.ts";
import { type FunctionDefinition, signatureOf } from "../definition.ts";
import { ARITHMETIC } from "./arithmetic.ts";
import { CASTS, unreadableAs } from "./casts.ts";
import { COMPARISONS } from "./comparisons.ts";
import { LABEL } from "./labels.ts";
import { LIKE } from "./like.ts";
import { MATH } from "./math.ts";
import { MEMBER } from "./members.ts";
import { SKY } from "./sky.ts";
import { IN_AREA } from "./sky-areas.ts";
import { SYSTEM } from "./system.ts";
import { TEXT } from "./text.ts";
import { CALENDAR_TEXT, TICK, TICKED } from "./ticks.ts";
import { TIME } from "./time.ts";

const FAMILIES = [...ARITHMETIC, ...COMPARISONS, ...CASTS, ...MATH, ...TEXT, ...LIKE, ...TIME, ...SKY, ...SYSTEM];

/** What a query calls like a function, but is settled while it is planned or becomes a form. */
const SPECIAL_HELP = {
  iif: "iif(condition, a, b) is a if the condition is true, and b if it is false or null",
  and: "True if both conditions are true, false if either is false, else null",
  or: "True if either condition is true, false if both are false, else null",
  coalesce: "The first argument that is not null",
  nullif: "nullif(a, b) is null if a equals b, else a",
  is_null: "Whether a value is null, whatever its missing code",
  missing: "A null with a missing code from 0 to 127",
  missing_reason: "The missing code of a null, or -1 for a value",
  dcast: "dcast(text, double(null)) converts to the type of the second argument, and gives that on failure",
  now: "The UTC datetime at which the query was planned",
  tznow: "now() as a datetimetz",
  coord:
    "coord(lat) is the coordinate value at a cell's position on a dimension; coord(time, 'month') is a part of a time in its own calendar",
  first_index: "first_index('A', 'i') is the lowest coordinate that a stored array's dimension allows",
  last_index: "last_index('A', 'i') is the highest coordinate that a stored array's dimension allows",
  length: "length('A', 'i') is the length of a stored array's dimension",
  low: "low('A', 'i') is the lowest coordinate in use on a stored array's dimension",
  high: "high('A', 'i') is the highest coordinate in use on a stored array's dimension",
};

export const FUNCTIONS: readonly FunctionDefinition[] = FAMILIES.flatMap(({ name, overloads }) =>
  overloads.map((overload) => ({ name, ...overload })),
);

/** What forms are made of, and no query can call. */
const HIDDEN = [LABEL, TICK, TICKED, CALENDAR_TEXT, IN_AREA, ...Object.values(MEMBER), ...TYPES.map(unreadableAs)];

const BY_SIGNATURE = new Map([...FUNCTIONS, ...HIDDEN].map((each) => [signatureOf(each.name, each.parameters), each]));

/** One line for each name that a query may call. */
export const FUNCTION_HELP: ReadonlyMap<string, string> = FAMILIES.reduce(
  (help, { name, summary }) => help.set(name, help.has(name) ? `${help.get(name)}. ${summary}` : summary),
  new Map(Object.entries(SPECIAL_HELP)),
);

export function findDefinition(signature: string): FunctionDefinition | undefined {
  return BY_SIGNATURE.get(signature);
}

export function definitionOf(signature: string): FunctionDefinition {
  return findDefinition(signature) ?? fail("internal", `No function has the signature ${signature}`);
}
