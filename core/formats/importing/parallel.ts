const REQUESTS_UNDER_WAY = 16;

/** `work` on each item, a few at a time. After a failure it starts no more, and waits for the others before it throws. */
export async function inParallel<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const failures: unknown[] = [];
  let next = 0;
  async function lane(): Promise<void> {
    while (next < items.length && failures.length === 0) {
      const index = next++;
      results[index] = await work(items[index]);
    }
  }
  const lanes = Array.from({ length: Math.min(REQUESTS_UNDER_WAY, items.length) }, lane);
  await Promise.all(lanes.map((running) => running.catch((error: unknown) => failures.push(error))));
  if (failures.length > 0) throw failures[0];
  return results;
}
