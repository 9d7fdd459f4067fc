import { randomInt } from "node:crypto";
import { type Ports, resilientPorts } from "../execute/resilience/ports.ts";
import { retryingTable } from "../execute/resilience/stores.ts";
import { Throttle } from "../execute/resilience/throttle.ts";
import { createTaskRunner } from "../execute/runner.ts";
import { DEFAULT_SETTINGS, type Settings } from "../execute/settings.ts";
import { parseStatements } from "../language/parse.ts";
import type { Language, Syntax } from "../language/syntax.ts";
import { ALL_RIGHTS } from "../model/rights.ts";
import { ManifestReader } from "../storage/manifest.ts";
import { Meter } from "./meter.ts";
import type { Resources } from "./resources.ts";
import { runStatement, type StatementOptions, type StatementResult } from "./statement.ts";

export type { Ports, StatementResult };

export interface QueryOptions extends Pick<StatementOptions, "format" | "precision" | "signal"> {
  readonly language?: Language;
  /** @internal Hears of what was inferred or left out, as by an import. */
  readonly onNote?: (sentence: string) => void;
}

/** The database, as the planner sees it. It holds caches and nothing else, so any number may share the same ports. */
export class Engine {
  readonly ports: Ports;
  readonly settings: Settings;
  private readonly resources: Resources & { readonly manifests: ManifestReader };
  private readonly throttle = new Throttle();

  constructor(ports: Ports, overrides: Partial<Settings> = {}) {
    const given = Object.entries(overrides).filter(([, value]) => value !== undefined);
    const settings: Settings = { ...DEFAULT_SETTINGS, ...Object.fromEntries(given) };
    const runInline = createTaskRunner({ ...ports, cacheBytes: settings.cacheBytes });
    const manifests = new ManifestReader(ports.objects);
    this.ports = ports;
    this.settings = settings;
    this.resources = { ...ports, settings, runInline, manifests, leases: ports.table, once: (_name, step) => step() };
  }

  /**
   * Runs statements one after another, each in a transaction of its own, and stops at the first that fails.
   * A syntax error anywhere stops them all. Read each result's body before asking for the next result.
   */
  async *query(text: string, options: QueryOptions = {}): AsyncGenerator<StatementResult> {
    const id = newQueryId();
    const created = Date.now();
    const meter = new Meter(this.settings);
    // Without a service around the engine, a query knows of no other.
    const directory = {
      list: async () => [{ id, owner: { name: "" }, query: text, state: "running", created, cost: meter.read() }],
      cancel: async () => false,
    };
    for (const statement of parseStatements(text, options.language ?? "afl")) {
      yield* this.execute(statement, {
        ...options,
        query: { id, rights: ALL_RIGHTS, directory, note: options.onNote ?? (() => undefined) },
        meter,
      });
    }
  }

  /** Runs one statement of a query, on the resources that `wrap` makes of the metered and resilient ones. */
  execute(
    statement: Syntax,
    options: StatementOptions,
    wrap = (resources: Resources): Resources => resources,
  ): AsyncGenerator<StatementResult> {
    const metered = options.meter.wrap(this.resources);
    const ports = resilientPorts(metered, this.settings, this.throttle);
    const leases = retryingTable(metered.leases, this.settings);
    const manifests = this.resources.manifests.through(ports.objects);
    return runStatement(statement, options, wrap({ ...metered, ...ports, leases, manifests }));
  }
}

/** Like a time in nanoseconds, whose last six digits are random. */
export function newQueryId(): string {
  return String(BigInt(Date.now()) * 1_000_000n + BigInt(randomInt(1_000_000)));
}
