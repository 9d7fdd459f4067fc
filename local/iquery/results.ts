import { type FileHandle, open } from "node:fs/promises";
import { NULL_DEVICE } from "../../core/model/paths.ts";
import { explained } from "../system-errors.ts";
import { print } from "../terminal/output.ts";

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
    if (this.name === NULL_DEVICE) return;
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
