// Measurements are saved as they come, so that a part can be run again, and the tables printed at any time.

import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { agree } from "./figures.ts";
import type { Measurement } from "./measure.ts";
import { ENGINES, type Engine, enginesOf, type Query } from "./suite/query.ts";

export class Results {
  private readonly path: string;
  private readonly saved: Record<string, { [E in Engine]?: Measurement }>;

  constructor(path: string) {
    this.path = path;
    this.saved = existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {};
  }

  get(query: string, engine: Engine = "hyperslab"): Measurement | undefined {
    return this.saved[query]?.[engine];
  }

  /** Without a measurement, this forgets the last one. */
  set(query: string, engine: Engine, measurement?: Measurement): void {
    this.saved[query] = { ...this.saved[query], [engine]: measurement };
    writeFileSync(`${this.path}.new`, JSON.stringify(this.saved));
    renameSync(`${this.path}.new`, this.path);
  }

  /** Says how, if any two runs of the query, on whatever engine, have given different answers. */
  disagreement({ name, run, sameAs }: Query): string | undefined {
    const given = (query: string, engine: Engine) =>
      (this.get(query, engine)?.answers ?? []).map((answer) => ({ engine, answer }));
    const all = [
      ...enginesOf(run).flatMap((engine) => given(name, engine)),
      ...(sameAs ? given(sameAs, "hyperslab") : []),
    ];
    const odd = all.find(({ answer }) => !agree(answer, all[0].answer));
    const sides =
      odd && [all[0], odd].map(({ engine, answer }) => `${ENGINES[engine]} has ${String(answer).slice(0, 80)}`);
    return sides && `${name}: the answers differ: ${sides.join(" and ")}`;
  }
}
