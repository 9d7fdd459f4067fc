import type { Readable } from "node:stream";
import { fail } from "../../core/model/errors.ts";
import { codeOf } from "../disk.ts";
import { explained } from "../system-errors.ts";
import { Splitter, type Statement } from "./splitter.ts";

/** A statement runs as soon as its line has come, for a program that waits for the answer before it sends more. */
export async function* statementsIn(input: Readable, name: string): AsyncGenerator<Statement> {
  const splitter = new Splitter();
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let rest = "";
  try {
    for await (const chunk of input) {
      const pieces = decoder.decode(chunk, { stream: true }).split("\n");
      pieces[0] = rest + pieces[0];
      rest = pieces.pop() ?? "";
      for (const line of pieces) yield* splitter.push(`${line}\n`);
    }
    rest += decoder.decode();
  } catch (error) {
    if (codeOf(error) === "ERR_ENCODING_INVALID_ENCODED_DATA") fail("file", `'${name}' is not UTF-8`);
    throw explained(error, `read '${name}'`);
  }
  yield* splitter.push(rest);
  yield* splitter.end();
}
