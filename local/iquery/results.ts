import { type FileHandle, open } from "node:fs/promises";
import { explained } from "../host-files.ts";
import { print } from "../terminal/output.ts";

export const NOWHERE = "/dev/null";

const STREAMS = new Map<string, NodeJS.WriteStream>([
  ["console", process.stdout],
  ["stdout", process.stdout],
  ["stderr", process.stderr],
]);

/** What `-r` names. A file is emptied by the first result, even one with no bytes, and takes the others after it. */
export class Results {
  private readonly name: string;
  private file?: FileHandle;

  constructor(name: string) {
    this.name = name;
  }

  async write(bytes: Uint8Array): Promise<void> {
    const stream = STREAMS.get(this.name);
    if (stream) return print(bytes, stream);
    if (this.name === NOWHERE) return;
    try {
      this.file ??= await open(this.name, "w");
      await this.file.appendFile(bytes);
    } catch (error) {
      throw explained(error, `write '${this.name}'`);
    }
  }

  async close(): Promise<void> {
    await this.file?.close();
  }
}
