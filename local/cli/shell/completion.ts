// What Tab offers. The names come from the database itself, so they include what its users have defined.

import { readdir } from "node:fs/promises";
import type { CompleterResult } from "node:readline";
import { text } from "node:stream/consumers";
import { quoteName } from "../../../core/language/print.ts";
import { printable } from "../../../core/model/printable.ts";
import type { Link } from "../../terminal/link.ts";

interface Vocabulary {
  /** Operators, macros, functions and aggregates. */
  readonly calls: readonly string[];
  /** The attributes and dimensions of each array. */
  readonly arrays: ReadonlyMap<string, readonly string[]>;
}

const LISTS = ["operators", "macros", "functions", "aggregates", "definitions"].map(
  (list) => `project(list('${list}'), name)`,
);
const KEYWORDS = [
  "select distinct from where join using group order by having limit into insert update create array",
  "between like case when then else end desc null true false heatmap set help quit",
].flatMap((words) => words.split(" "));
const PATIENCE_MS = 20_000;

const LAST_WORD = /[\p{L}\p{N}_$]*$/u;
const WORDS = /"([^"]*)"|([\p{L}\p{N}_$]+)/gu;
/** In a schema, a name follows a bracket or a separator, and a type or a range follows it. */
const FIELD = /(?<=[<[,;] ?)"?([^<>[\],;:="(]+)"?(?=[:=(])/g;
const IN_STRING = /^(?:[^']|'(?:[^'\\]|\\.)*')*'([^'\\]*)$/s;

export class Completer {
  private readonly link: Link;
  private known?: Vocabulary;

  constructor(link: Link) {
    this.link = link;
  }

  /** A statement may have changed the names. */
  forget(): void {
    this.known = undefined;
  }

  async complete(line: string, earlier: string): Promise<CompleterResult> {
    const statement = `${earlier}\n${line}`;
    const path = IN_STRING.exec(statement)?.[1];
    if (path !== undefined) return pathsStarting(path);
    this.known ??= await this.vocabulary().catch(() => undefined);
    const { calls = [], arrays = new Map<string, string[]>() } = this.known ?? {};
    const [word = ""] = LAST_WORD.exec(line) ?? [];
    const named = [...statement.matchAll(WORDS)]
      .map(([, quoted, bare]) => arrays.get(quoted ?? bare))
      .filter((own) => own !== undefined);
    // SELECT comes before its FROM.
    const fields = (named.length > 0 ? named : /\bselect\b/i.test(statement) ? [...arrays.values()] : []).flat();
    const words = [
      ...calls.map((name) => `${name}(`),
      ...KEYWORDS,
      ...KEYWORDS.map((keyword) => keyword.toUpperCase()),
    ];
    const offers = [
      ...[...arrays.keys(), ...fields].filter((name) => name.startsWith(word)).map((name) => quoteName(name)),
      ...words.filter((own) => word !== "" && own.startsWith(word)),
    ];
    return [[...new Set(offers)].filter(isPrintable).sort(), word];
  }

  private async vocabulary(): Promise<Vocabulary> {
    const query = [...LISTS, "project(list('arrays'), name, schema)"].join(";");
    const lines = await text(this.link.query({ query, format: "jsonl" }, { signal: AbortSignal.timeout(PATIENCE_MS) }));
    const rows = lines
      .split("\n")
      .flatMap((line): { name: string; schema?: string }[] => (line ? [JSON.parse(line)] : []));
    const fieldsIn = (schema: string): string[] =>
      [...schema.matchAll(FIELD)].map(([, name]) => name.trim()).filter((name) => !/^[-\d*]/.test(name));
    return {
      calls: rows.flatMap(({ name, schema }) => (schema === undefined ? name : [])),
      arrays: new Map(rows.flatMap(({ name, schema }) => (schema === undefined ? [] : [[name, fieldsIn(schema)]]))),
    };
  }
}

const isPrintable = (offer: string): boolean => printable(offer) === offer;

async function pathsStarting(path: string): Promise<CompleterResult> {
  const folder = path.slice(0, path.lastIndexOf("/") + 1);
  const start = path.slice(folder.length);
  const entries = await readdir(folder || ".", { withFileTypes: true }).catch(() => []);
  const offers = entries
    .filter(({ name }) => name.startsWith(start) && (start !== "" || !name.startsWith(".")))
    .map((entry) => entry.name.replace(/['\\]/g, "\\$&") + (entry.isDirectory() ? "/" : "'"));
  return [offers.filter(isPrintable), start];
}
