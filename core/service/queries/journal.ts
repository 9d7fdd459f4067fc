import { randomUUID } from "node:crypto";
import { deserialize, serialize } from "../../execute/serial.ts";
import type { ObjectStore } from "../../ports.ts";
import { getStored } from "../../storage/stored-object.ts";

/** Serialised outcomes, by the names of their steps. */
type Page = Map<string, Uint8Array>;

export interface JournalContents {
  /** For each step, its outcome or else the key of the page that holds it. */
  readonly steps: Map<string, Uint8Array | string>;
}

export interface JournalPlace {
  readonly objects: ObjectStore;
  readonly prefix: string;
  /** Outcomes stay in memory until they add up to this, which few do but the text of a large result. */
  readonly pageBytes: number;
}

/** A replay asks in about the order in which the outcomes came. */
const PAGES_KEPT = 3;

/** The outcomes of the steps that one statement has taken, so that running it again need not take them again. */
export class Journal {
  readonly contents: JournalContents;
  /** Whether a step was taken, and not just recalled. */
  hasGrown = false;
  private readonly place: JournalPlace;
  private readonly timesAsked = new Map<string, number>();
  private readonly pagesRead = new Map<string, Promise<Page>>();
  private open: Page = new Map();
  private openBytes = 0;

  constructor(place: JournalPlace, contents: JournalContents = { steps: new Map() }) {
    this.place = place;
    this.contents = contents;
    for (const [step, known] of contents.steps) if (typeof known !== "string") this.add(step, known);
  }

  /** The nth call with a name gives what the nth call gave before. If there was none, or it threw, `take` runs. */
  async recall<T>(name: string, take: () => Promise<T>): Promise<T> {
    const times = this.timesAsked.get(name) ?? 0;
    this.timesAsked.set(name, times + 1);
    const step = `${name} ${times}`;
    const known = this.contents.steps.get(step);
    const bytes = typeof known === "string" ? (await this.page(known)).get(step) : known;
    if (bytes) return deserialize(bytes);
    const outcome = await take();
    this.hasGrown = true;
    this.add(step, serialize(outcome));
    if (this.openBytes > this.place.pageBytes) await this.turnPage();
    return outcome;
  }

  private add(step: string, outcome: Uint8Array): void {
    this.contents.steps.set(step, outcome);
    this.open.set(step, outcome);
    this.openBytes += outcome.length;
  }

  private async turnPage(): Promise<void> {
    const page = this.open;
    const key = this.place.prefix + randomUUID();
    this.open = new Map();
    this.openBytes = 0;
    await this.place.objects.putStream(key, [serialize(page)]);
    for (const step of page.keys()) this.contents.steps.set(step, key);
  }

  private page(key: string): Promise<Page> {
    const page = this.pagesRead.get(key) ?? getStored(this.place.objects, key).then(deserialize<Page>);
    this.pagesRead.set(key, page);
    if (this.pagesRead.size > PAGES_KEPT) this.pagesRead.delete([...this.pagesRead.keys()][0]);
    return page;
  }
}
