import { quoteString } from "../../../core/language/print.ts";
import { colorBits, fittedToTerminal } from "../../terminal/output.ts";
import { counted } from "../progress.ts";
import type { Session } from "../session.ts";
import { ALIGNED, COMMANDS_HELP, change, describeSettings, type Settings } from "./settings.ts";
import { drawTable, readRows, type Style, TABLE_FORMAT } from "./table.ts";

/** The shell's own commands, which need no semicolon. */
export const COMMAND = /^\s*(quit|exit|help(?=\s*;?\s*$|\s+\w)|set)(?![\w$(])\s*(.*?)\s*$/is;
const HEAT_MAP = /^(heatmap(?::\S*)?)\s+(?=[^\s(])/i;
const ONLY_AQL = /^(select|update|insert\s+into)\s/i;
const CODES = { bold: 1, dim: 2 };

export const styled: Style = (style, text) => (colorBits() > 0 ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text);

/** Runs statements one by one, on a database that stays open. */
export class Shell {
  readonly settings: Settings;
  private readonly session: Session;

  constructor(session: Session, settings: Settings) {
    this.session = session;
    this.settings = settings;
  }

  /** Reports any failure, and gives the exit status that it would cause. */
  async run(statement: string, signal: AbortSignal): Promise<number | "quit"> {
    const [, word, rest] = COMMAND.exec(statement) ?? [];
    const command = word?.toLowerCase();
    if (command === "quit" || command === "exit") return "quit";
    if (command) return this.session.step(() => (command === "set" ? this.set(rest) : this.help(rest)), signal);
    const [prefix = "", format = this.settings.format] = HEAT_MAP.exec(statement) ?? [];
    const query = statement.slice(prefix.length);
    return this.session.step(() => this.query(query, format), signal, query);
  }

  private async set(words: string): Promise<void> {
    const [name, value = ""] = words.split(/\s+(.*)/s);
    if (name === "") await this.say(describeSettings(this.settings));
    else change(this.settings, name.toLowerCase(), value);
  }

  private help(name: string): Promise<void> {
    return name === "" ? this.say(COMMANDS_HELP) : this.query(`help(${quoteString(name)})`, ALIGNED, "afl");
  }

  private async query(
    query: string,
    format: string,
    language = ONLY_AQL.test(query) ? "aql" : this.settings.language,
  ): Promise<void> {
    const { session, settings } = this;
    const run = (own?: string) =>
      session.queryWithFiles({ query, language, format: own, precision: settings.precision });
    if (format !== ALIGNED) return session.print(run(fittedToTerminal(format)));
    const started = performance.now();
    let hidden = 0;
    const rows = await readRows(run(TABLE_FORMAT), settings.rows, (lines) => {
      const table = drawTable(lines, process.stdout.columns || 80, styled);
      hidden = table.hidden;
      return this.say(table.text);
    });
    const remarks = [
      `${rows === undefined ? "Done" : counted(rows, "row")} in ${((performance.now() - started) / 1000).toFixed(2)} s`,
      ...(Number(rows) > settings.rows ? [`${settings.rows} shown, and 'set rows N' shows more`] : []),
      ...(hidden > 0 ? [`no room for ${counted(hidden, "column")}`] : []),
    ];
    await this.say(`${styled("dim", remarks.join("; "))}\n`);
  }

  private say(text: string): Promise<void> {
    return this.session.print([Buffer.from(text)]);
  }
}
