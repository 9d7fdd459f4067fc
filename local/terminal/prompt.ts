import { type CompleterResult, createInterface } from "node:readline";
import { HISTORY_LINES, History } from "./history.ts";
import { Splitter, type Statement } from "./splitter.ts";

export interface Conversation {
  readonly output: NodeJS.WriteStream;
  readonly historyPath: string;
  /** Whether the history has a statement of several lines as one entry. */
  readonly joinsLines?: boolean;
  /** The lines that need no semicolon. */
  readonly wholeLines: RegExp;
  prompt(isMidway: boolean): string;
  /** `earlier` has the lines of the statement before this one. */
  complete?(line: string, earlier: string): Promise<CompleterResult>;
  run(statement: Statement, signal: AbortSignal): Promise<"done" | "failed" | "quit">;
}

/** Prompts for statements until told to stop, and gives the exit status. Ctrl-C stops only the one at hand. */
export async function converse(conversation: Conversation): Promise<number> {
  const { output, complete } = conversation;
  const history = await History.read(conversation.historyPath);
  const splitter = new Splitter();
  let lines: string[] = [];
  let running: AbortController | undefined;
  let isTerminated = false;
  let isClosed = false;
  const terminal = createInterface({
    input: process.stdin,
    output,
    history: history.entries,
    historySize: HISTORY_LINES,
    completer:
      complete &&
      ((line: string, reply: (error: Error | null, result?: CompleterResult) => void) =>
        void complete(line, lines.join("\n")).then((result) => reply(null, result), reply)),
  });

  function prompt(): void {
    terminal.setPrompt(conversation.prompt(splitter.isMidway));
    if (!isClosed) terminal.prompt(true);
  }

  /** Tells whether to go on. */
  async function runLine(line: string, signal: AbortSignal): Promise<boolean> {
    const isWhole = !splitter.isMidway && conversation.wholeLines.test(line);
    const statements = [...splitter.push(`${line}\n`), ...(isWhole ? splitter.end() : [])];
    lines.push(line);
    if (!splitter.isMidway && conversation.joinsLines) history.join(lines);
    if (!splitter.isMidway) lines = [];
    for (const statement of statements) {
      if (!signal.aborted && (await conversation.run(statement, signal)) === "quit") return false;
    }
    return !isTerminated;
  }

  function interrupt(): void {
    splitter.end();
    lines = [];
    running?.abort();
    if (running) return;
    terminal.write(null, { ctrl: true, name: "e" });
    terminal.write(null, { ctrl: true, name: "u" });
    prompt();
  }

  function terminate(): void {
    isTerminated = true;
    running?.abort();
    terminal.close();
  }

  terminal.on("SIGINT", interrupt);
  terminal.on("close", () => (isClosed = true));
  process.on("SIGINT", interrupt).once("SIGTERM", terminate).once("SIGHUP", terminate);
  try {
    prompt();
    for await (const line of terminal) {
      running = new AbortController();
      if (!(await runLine(line, running.signal))) return Number(isTerminated);
      running = undefined;
      prompt();
    }
    // Ctrl-D leaves the cursor after the prompt.
    output.write("\n");
    return Number(isTerminated);
  } finally {
    terminal.close();
    await history.save();
  }
}
