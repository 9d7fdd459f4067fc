// Cuts text into statements as it arrives. Each goes to the server alone, so that those before a syntax error run.

export interface Statement {
  /** From its first word on, without the semicolon. */
  readonly text: string;
  /** Where it starts, counted from 1. */
  readonly line: number;
}

/** What may open or close something, or else any run of other characters. */
const IN_CODE = /--.*|\/\/.*|\/\*|\$\$|(?:\w[\w$]*|\$(?!\$)[\w$]*|[^\w$\s;'"[\]{}/-])+|\s+|./gy;
/** By the mark that opened it: what may end a string, a name or a comment, and the escapes that do not. */
const CLOSERS = new Map([
  ["'", /\\\\'(?=\w)|\\.|(')/g],
  ['"', /(")/g],
  ["$$", /(\$\$)/g],
  ["/*", /(\*\/)/g],
]);
const BLANK = /^(\s|--|\/\/|\/\*)/;

export class Splitter {
  private line = 0;
  private text = "";
  private hasCode = false;
  private firstLine = 0;
  private depth = 0;
  private closer?: RegExp;

  /** Whether a statement or a comment has begun and not ended. */
  get isMidway(): boolean {
    return this.text !== "";
  }

  /** Takes one line, with its line end, and gives the statements that end on it. */
  *push(line: string): Generator<Statement> {
    this.line++;
    for (let at = 0; at < line.length; ) {
      const isInside = this.closer !== undefined;
      const piece = this.closer ? this.readInside(line, at, this.closer) : this.readCode(line, at);
      at += piece.length;
      if (!isInside && piece === ";" && this.depth === 0) yield* this.end();
      else this.add(piece, isInside || BLANK.test(piece));
    }
  }

  /** Gives what is left, for which the semicolon is optional. */
  end(): Statement[] {
    const text = this.text.trimEnd();
    this.text = "";
    this.hasCode = false;
    this.depth = 0;
    this.closer = undefined;
    return text === "" ? [] : [{ text, line: this.firstLine }];
  }

  /** A comment before a statement is dropped once it is closed. One that never is must be refused. */
  private add(piece: string, isBlank: boolean): void {
    if (this.text === "") this.firstLine = this.line;
    this.hasCode ||= !isBlank;
    this.text = this.hasCode || this.closer ? this.text + piece : "";
  }

  private readCode(line: string, at: number): string {
    IN_CODE.lastIndex = at;
    const piece = IN_CODE.exec(line)?.[0] ?? line.slice(at);
    if (piece === "[" || piece === "{") this.depth++;
    if (piece === "]" || piece === "}") this.depth = Math.max(0, this.depth - 1);
    this.closer = CLOSERS.get(piece);
    return piece;
  }

  private readInside(line: string, at: number, closer: RegExp): string {
    closer.lastIndex = at;
    for (let match = closer.exec(line); match; match = closer.exec(line)) {
      if (match[1] === undefined) continue;
      this.closer = undefined;
      return line.slice(at, closer.lastIndex);
    }
    return line.slice(at);
  }
}
