import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { complain } from "./output.ts";
import { readText } from "./preferences.ts";

export const HISTORY_LINES = 1000;

const QUOTED = /'(?:[^'\\]|\\.)*'|"[^"]*"/g;
/** A comment, or a string that goes on. */
const NEEDS_ITS_END = /--|\/\/|['"]|\$\$/;

/** What was typed before, the newest first. */
export class History {
  readonly entries: string[];
  private readonly path: string;

  private constructor(path: string, entries: string[]) {
    this.path = path;
    this.entries = entries;
  }

  static async read(path: string): Promise<History> {
    return new History(path, (await readText(path, { isOptional: true }))?.match(/.+/g)?.reverse() ?? []);
  }

  /** Makes one entry of the lines of a statement, unless that would change its meaning. */
  join(lines: readonly string[]): void {
    const newestFirst = lines.filter((line) => line.trim() !== "").reverse();
    if (newestFirst.length < 2 || lines.some((line) => NEEDS_ITS_END.test(line.replace(QUOTED, "")))) return;
    const at = this.entries.findIndex((_, start) => newestFirst.every((line, k) => this.entries[start + k] === line));
    if (at >= 0)
      this.entries.splice(
        at,
        newestFirst.length,
        newestFirst
          .reverse()
          .map((line) => line.trim())
          .join(" "),
      );
  }

  async save(): Promise<void> {
    try {
      await mkdir(dirname(this.path), { recursive: true, mode: 0o700 });
      await writeFile(this.path, `${this.entries.toReversed().join("\n")}\n`, { mode: 0o600 });
    } catch {
      complain(`Cannot save the history in '${this.path}'`);
    }
  }
}
