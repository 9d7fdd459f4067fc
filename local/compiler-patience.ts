import { setFlagsFromString } from "node:v8";

/** In bytecodes run: 20 times the default, which a loop over cells still spends within milliseconds. */
const BUDGET = 1_400_000;

/**
 * Node 20 has no middle tier of compiler, and sends every lukewarm function to the slowest one. With all cores at work
 * on a query, that took a third of their time. The setting holds for the whole process.
 */
export function optimiseOnlyHotCode(): void {
  if (process.versions.node.startsWith("20.")) setFlagsFromString(`--interrupt-budget=${BUDGET}`);
}
