// Every routine of the engine is a module of one function, which works in a memory that it is given.

import { Buffer } from "node:buffer";
import { type Code, END, I32, unsigned } from "./binary.ts";

/** It takes and gives 32-bit integers. */
export type Routine = (...parameters: number[]) => number;

const PAGE_BYTES = 2 ** 16;

/** It never grows, so views of it stay valid. */
export function allocateMemory(bytes: number): WebAssembly.Memory {
  return new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
}

export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory): Routine {
  return new WebAssembly.Instance(module, { host: { memory } }).exports.run as Routine;
}

function flatten(code: Code, bytes: number[] = []): number[] {
  for (const part of code) {
    if (typeof part === "number") bytes.push(part);
    else flatten(part, bytes);
  }
  return bytes;
}

function sized(code: Code): Code {
  const bytes = flatten(code);
  return [unsigned(bytes.length), bytes];
}

const name = (text: string): Code => sized([...Buffer.from(text)]);
const sectionOfOne = (id: number, ...entry: Code): Code => [id, sized([1, entry])];
const SECTION = { type: 1, import: 2, function: 3, export: 7, code: 10 };

/** A module that imports `host.memory` and exports `run`. After its parameters, that has a local of each of `types`. */
export function encodeModule(parameters: number, types: readonly number[], body: Code): Uint8Array<ArrayBuffer> {
  const locals = [unsigned(types.length), types.map((type) => [1, type])];
  return Uint8Array.from(
    flatten([
      [...Buffer.from("\0asm"), 1, 0, 0, 0],
      sectionOfOne(SECTION.type, 0x60, [parameters, Array(parameters).fill(I32)], [1, I32]),
      sectionOfOne(SECTION.import, name("host"), name("memory"), 0x02, [0, 1]),
      sectionOfOne(SECTION.function, 0),
      sectionOfOne(SECTION.export, name("run"), 0x00, 0),
      sectionOfOne(SECTION.code, sized([locals, body, END])),
    ]),
  );
}
