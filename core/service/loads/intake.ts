// From events to queued loads. An event only says where to look, so it may come late, twice or out of order.

import {
  type Load,
  type LoadBook,
  moving,
  type Read,
  requeuing,
  type Sighting,
  sighting,
} from "../../catalog/loads.ts";
import { fail, toErrorData } from "../../model/errors.ts";
import type { ObjectStore } from "../../ports.ts";
import { digestOf, type Edition, editionOf, flawOf, type Upload } from "./uploads.ts";

export interface Intake {
  readonly book: LoadBook;
  readonly files: ObjectStore;
  /** Whether equal bytes have equal tags, as in S3. If not, a new file is read once more, for its digest. */
  readonly tagsAreDigests: boolean;
  onFailure(load: Pick<Load, "array" | "path" | "reason">): void;
}

export const GONE = "The file was replaced or deleted before it was loaded";

const MOST_RACES = 100;

/**
 * Queues the upload unless its path had the same contents when it was last seen, and tells what is there. What was
 * seen is read before the file is, and replaced only if it is unchanged, so a slow observer cannot bring back the past.
 */
export async function observe(upload: Upload, intake: Intake): Promise<(Sighting & Edition) | undefined> {
  const { book, files } = intake;
  for (let races = 0; races < MOST_RACES; races++) {
    const before = await book.lastSeen(upload.path);
    const edition = await editionOf(upload.path, files);
    if (!edition) return undefined;
    const { tag, bytes, uploaded } = edition;
    const contents = before?.tag === tag ? before.contents : await contentsOf(edition, intake);
    if (contents === undefined) continue;

    const isSame = before?.contents === contents;
    const id = { array: upload.array, path: upload.path, contents, serial: (before?.serial ?? 0) + (isSame ? 0 : 1) };
    const changes = isSame
      ? requeuingIfDue(await book.find(id), edition)
      : moving(undefined, { ...id, bytes, uploaded, state: "queued", attempts: 0 });
    if (before?.tag !== tag) changes.push(sighting(before, { ...id, tag }));
    if (changes.length === 0 || (await book.apply(changes))) return { ...id, ...edition };
  }
  return fail("conflict", `'${upload.path}' keeps changing`);
}

/** `tag` is that of the file that the event was about. */
export async function admit(upload: Upload, tag: string | undefined, intake: Intake): Promise<void> {
  const flaw = flawOf(upload);
  if (flaw !== undefined) {
    if (await recordUnread(upload, tag ?? "", { state: "failed", reason: flaw }, intake)) {
      intake.onFailure({ ...upload, reason: flaw });
    }
    return;
  }
  const seen = await observe(upload, intake);
  if (tag !== undefined && tag !== seen?.tag)
    await recordUnread(upload, tag, { state: "skipped", reason: GONE }, intake);
}

async function contentsOf(edition: Edition, { files, tagsAreDigests }: Intake): Promise<string | undefined> {
  try {
    return tagsAreDigests ? edition.tag : await digestOf(edition, files);
  } catch (error) {
    if (["conflict", "not-found"].includes(toErrorData(error).kind)) return undefined;
    throw error;
  }
}

/** The same bytes, uploaded again, get another chance if they did not get in. */
function requeuingIfDue(load: Read<Load> | undefined, { uploaded }: Edition) {
  const isDue = load?.state === "skipped" || (load?.state === "failed" && uploaded > load.uploaded);
  return isDue ? requeuing(load, uploaded) : [];
}

async function recordUnread(
  upload: Upload,
  contents: string,
  outcome: Pick<Load, "state" | "reason">,
  { book }: Intake,
): Promise<boolean> {
  const load = { ...upload, ...outcome, contents, serial: 0, uploaded: Date.now(), attempts: 0 };
  return !(await book.knows(load)) && book.apply(moving(undefined, load));
}
