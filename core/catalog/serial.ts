import { fail } from "../model/errors.ts";
import type { Table } from "../ports.ts";
import { inlineWrite, readInline } from "./items.ts";
import { SERIAL_KEY } from "./keys.ts";

/** That of an array whose transaction has not committed yet. */
export const NO_SERIAL = 0;

const ATTEMPTS = 1000;

/** Takes the next number ahead of the commit, so that statements that create different arrays never conflict. */
export async function takeSerial(table: Table): Promise<number> {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const item = await table.get(SERIAL_KEY);
    const last = 1 + (item ? readInline<{ last: number }>(item).last : 0);
    if (await table.transact([{ ...inlineWrite(SERIAL_KEY, { last }), expect: item?.revision ?? null }])) return last;
  }
  return fail("conflict", "Too many arrays are being created at once; try again");
}
