import { fail } from "../../core/model/errors.ts";
import { printableLines } from "../../core/model/printable.ts";

/** The reader of our output, `head` perhaps, has seen enough. */
export class ReaderLeft extends Error {}

export async function print(data: string | Uint8Array, stream: NodeJS.WriteStream = process.stdout): Promise<void> {
  const error = await new Promise<NodeJS.ErrnoException | null | undefined>((resolve) => stream.write(data, resolve));
  if (error?.code === "EPIPE") throw new ReaderLeft();
  if (error) fail("limit", `Cannot write the result: ${error.message}`);
}

/** A message may quote a file or a cell. */
export function complain(text: string): void {
  process.stderr.write(`${process.stderr.isTTY ? printableLines(text) : text}\n`);
}

/** The bits of colour to use on standard output. Node's own test also knows of TERM and COLORTERM. */
export function colorBits(): 0 | 8 | 24 {
  const { NO_COLOR, ...variables } = process.env;
  const depth = process.stdout.isTTY && !NO_COLOR ? process.stdout.getColorDepth(variables) : 1;
  // Terminals that own to only 16 colours have long had 256.
  return depth === 24 ? 24 : depth > 1 ? 8 : 0;
}

/** A heat map gets the terminal's size and colours. The user's own options come later, and so count for more. */
export function fittedToTerminal(format: string | undefined): string | undefined {
  const { isTTY, columns, rows } = process.stdout;
  if (!isTTY) return format;
  // Three lines are left for the query above it and the prompt below.
  const size = columns > 0 && rows > 3 ? `width=${columns},height=${rows - 3},` : "";
  return format?.replace(/^\s*heatmap\s*(:|$)/i, `heatmap:${size}colors=${colorBits()},`);
}
