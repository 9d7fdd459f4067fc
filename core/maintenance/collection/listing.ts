// The objects that the collector answers for, a window of keys at a time.

import { SPILL_PREFIX } from "../../catalog/keys.ts";
import { type ObjectInfo, type ObjectStore, SCRATCH_PREFIX } from "../../ports.ts";
import { CHUNK_PREFIX } from "../../storage/chunk-writer.ts";
import { MANIFEST_PREFIX } from "../../storage/manifest.ts";

/** In the order of their keys. The file area is the users', and is not among them. */
const COLLECTED_PREFIXES = [SPILL_PREFIX, CHUNK_PREFIX, MANIFEST_PREFIX, SCRATCH_PREFIX];

const HEX_DIGITS = [..."0123456789abcdef"];
/** A window that starts in mid-area lists again at most a 256th of it. */
const RESUME_DIGITS = 2;

/** In the order of their keys, from the first past `after`. */
export async function* objectsAfter(objects: ObjectStore, after: string): AsyncGenerator<ObjectInfo> {
  for (const prefix of COLLECTED_PREFIXES.flatMap((area) => prefixesPast(after, area))) {
    for await (const object of objects.list(prefix)) {
      if (object.key > after) yield object;
    }
  }
}

/** A store lists only by prefix. Outside `scratch/` names are hexadecimal, so a few prefixes cover all the rest. */
function prefixesPast(after: string, area: string): string[] {
  if (!after.startsWith(area)) return after < area ? [area] : [];
  if (area === SCRATCH_PREFIX) return [area];
  const prefixes = [after.slice(0, area.length + RESUME_DIGITS)];
  for (let at = prefixes[0].length - 1; at >= area.length; at--) {
    prefixes.push(...HEX_DIGITS.filter((digit) => digit > after[at]).map((digit) => after.slice(0, at) + digit));
  }
  return prefixes;
}
