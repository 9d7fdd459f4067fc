import { text } from "node:stream/consumers";
import { NO_FORMAT } from "../../core/execute/exports/index.ts";
import { NO_BYTES } from "../../core/formats/ascii.ts";
import { errorText } from "../../core/http/shim/error-text.ts";
import { quoteString } from "../../core/language/print.ts";
import { toErrorData } from "../../core/model/errors.ts";
import { NULL_DEVICE } from "../../core/model/paths.ts";
import type { Watcher } from "../../core/service/queries/record.ts";
import { NoAnswerError } from "../remote/http-call.ts";
import type { Link } from "../terminal/link.ts";
import { complain, print, ReaderLeft } from "../terminal/output.ts";
import type { Statement } from "../terminal/splitter.ts";
import { isCommand, obey } from "./commands.ts";
import type { Options, Settings } from "./options.ts";
import { Results } from "./results.ts";

export const SUCCEEDED = 0;
export const FAILED = 1;
export const CONNECTION_FAILED = 2;

const CONFIRMED_CHARACTERS = 10;

/** Runs statements, and reports on each as SciDB's iquery does. */
export class Shell {
  readonly settings: Settings;
  private readonly link: Link;
  private readonly options: Options;
  private readonly results: Results;

  constructor(link: Link, options: Options) {
    this.settings = { ...options.settings };
    this.link = link;
    this.options = options;
    this.results = new Results(options.result);
  }

  /** Throws only what would stop the next statement too. */
  async run({ text, line }: Statement, signal: AbortSignal): Promise<"done" | "failed" | "quit"> {
    if (isCommand(text)) return (await obey(text, this.settings)) ?? "done";
    try {
      await this.query(text, signal);
      return "done";
    } catch (error) {
      if (isConnectionError(error) || error instanceof ReaderLeft) throw error;
      const { queryFile } = this.options;
      if (queryFile !== undefined) complain(`Error in file '${queryFile}' near line ${line}`);
      complain(errorText(toErrorData(error), text));
      return "failed";
    }
  }

  close(): Promise<void> {
    return this.results.close();
  }

  private async query(query: string, signal: AbortSignal): Promise<void> {
    const { language, fetch, timer, verbose } = this.settings;
    const { precision, result } = this.options;
    if (verbose) await this.describe(query, signal);
    const format = fetch && result !== NULL_DEVICE ? this.settings.format : NO_FORMAT;
    const started = performance.now();
    const outcome = { id: "", hasResult: false };
    const watcher: Watcher = { signal, onNotes: warn, onSuccess: (ended) => Object.assign(outcome, ended) };
    for await (const chunk of this.link.query({ query, language, format, precision }, watcher)) {
      if (fetch) await this.results.write(chunk);
    }
    const milliseconds = Math.round(performance.now() - started);
    if (verbose) await print(`Query ID: 0.${outcome.id}\n`);
    if (!fetch || !outcome.hasResult) return print(this.successOf(query));
    await this.results.write(NO_BYTES);
    if (timer) await print(`Query execution time: ${milliseconds}ms\n`);
  }

  private async describe(query: string, signal: AbortSignal): Promise<void> {
    const quoted = `${quoteString(query)}, '${this.settings.language}'`;
    // Not every statement has a schema, and one that is wrong will say so itself.
    const ask = (about: string, format: string) =>
      text(this.link.query({ query: about, format }, { signal })).catch(() => "");
    const schema = await ask(`project(show(${quoted}), schema)`, "tsv");
    if (schema) await print(`Result schema: ${schema}Plan:\n${await ask(`explain(${quoted})`, "dcsv")}`);
  }

  private successOf(query: string): string {
    const start = [...query.slice(0, 2 * CONFIRMED_CHARACTERS)].slice(0, CONFIRMED_CHARACTERS).join("");
    const quoted = this.options.confirms ? ` "${start}${start === query ? "" : "..."}"` : "";
    return `Query${quoted} was executed successfully\n`;
  }
}

/** SciDB checks a password as it connects. */
export function isConnectionError(error: unknown): boolean {
  return error instanceof NoAnswerError || toErrorData(error).kind === "unauthorized";
}

function warn(notes: readonly string[]): void {
  if (notes.length > 0) complain(["Warnings during execution:", ...notes].join("\n"));
}
