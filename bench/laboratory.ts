// Where the engines' data lies, and how their processes start.

import { createReadStream, existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { finished } from "node:stream/promises";
import { PROJECT } from "../localstack/processes.ts";
import { pythonWith } from "../localstack/virtual-environment.ts";
import { type Engine, enginesOf, type Query, type Step } from "./suite/query.ts";
import { TrialProcess } from "./trial-process.ts";

export const REQUIREMENTS = "bench/peers/requirements.txt";

export interface Layout {
  /** Has a folder for each place, with one for each engine in it. */
  readonly data: string;
  /** Has the built engine and trial.mjs. */
  readonly bundle: string;
  readonly threads: number;
}

export class Laboratory {
  private readonly layout: Layout;
  private readonly alreadyRead = new Set<string>();

  constructor(layout: Layout) {
    this.layout = layout;
  }

  /** Lends `work` a new process that can run `step`. */
  async trial<T>(query: Site, engine: Engine, step: Step, work: (trial: TrialProcess) => Promise<T>): Promise<T> {
    const { bundle, threads } = this.layout;
    const driver = (engine === "hyperslab" && query.through) || engine;
    const program =
      typeof step === "string"
        ? [process.execPath, join(bundle, "trial.mjs"), driver, String(threads)]
        : [await pythonWith("bench", REQUIREMENTS), join(PROJECT, "bench/peers/trial.py")];
    const trial = new TrialProcess(program, this.folderOf(query, engine), threads);
    return work(trial).finally(() => trial.close());
  }

  /** Makes the datasets that the engine lacks. */
  async prepare({ needs, place }: Query, engine: Engine): Promise<void> {
    for (const { name, make } of needs) {
      const maker = make[engine] ? engine : enginesOf(make)[0];
      const [step, marker] = [make[maker], join(this.folderOf({ place }, maker), `${name}.ready`)];
      if (!step || existsSync(marker)) continue;
      await this.trial({ place }, maker, step, (trial) => trial.run(step));
      writeFileSync(marker, "");
    }
  }

  /** Data that was made long ago may have left the system's file cache, and no engine should pay for that. */
  async warmFileCache(query: Query, engine: Engine): Promise<void> {
    for (const path of this.filesOf(query, engine).filter((file) => !this.alreadyRead.has(file))) {
      this.alreadyRead.add(path);
      await finished(createReadStream(path, { highWaterMark: 2 ** 20 }).resume());
    }
  }

  /** Removes the file or folder that a query has written. */
  removeResult(query: Query, engine: Engine): void {
    rmSync(join(this.folderOf(query, engine), "result"), { recursive: true, force: true });
  }

  storedBytes(query: Query, engine: Engine): number {
    return this.filesOf(query, engine).reduce((total, path) => total + statSync(path).size, 0);
  }

  private filesOf(query: Query, engine: Engine): string[] {
    const folder = this.folderOf(query, engine);
    const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => join(folder, name));
    return paths.filter((path) => statSync(path).isFile());
  }

  private folderOf({ place = "main" }: Site, engine: Engine): string {
    const folder = join(this.layout.data, place, engine);
    mkdirSync(folder, { recursive: true });
    return folder;
  }
}

type Site = Pick<Query, "place" | "through">;
