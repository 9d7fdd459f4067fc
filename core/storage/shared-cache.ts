import { LruCache } from "../model/lru-cache.ts";

export interface ReadOptions {
  /** False uses the cache but adds nothing to it. */
  readonly keep: boolean;
  readonly signal?: AbortSignal;
}

/** A cache that tasks fill together: two that lack the same thing share one read of it. */
export class SharedCache<T> {
  private readonly kept: LruCache<T>;
  private readonly weigh: (value: T) => number;
  private readonly inFlight = new Map<string, { readonly result: Promise<T>; readonly signal?: AbortSignal }>();

  constructor(capacity: number, weigh: (value: T) => number) {
    this.kept = new LruCache(capacity);
    this.weigh = weigh;
  }

  get(key: string): T | undefined {
    return this.kept.get(key);
  }

  /** For a value that has grown. */
  reweigh(key: string): void {
    const value = this.kept.get(key);
    if (value) this.kept.set(key, value, this.weigh(value));
  }

  async load(key: string, read: () => Promise<T>, { keep, signal }: ReadOptions): Promise<T> {
    // There is a second round only if we shared a read that its owner then cancelled.
    for (;;) {
      signal?.throwIfAborted();
      const known = this.kept.get(key);
      if (known) return known;
      const flight = this.inFlight.get(key) ?? { signal, result: read().finally(() => this.inFlight.delete(key)) };
      this.inFlight.set(key, flight);
      try {
        const value = await flight.result;
        if (keep) this.kept.set(key, value, this.weigh(value));
        return value;
      } catch (error) {
        if (!flight.signal?.aborted) throw error;
      }
    }
  }
}
