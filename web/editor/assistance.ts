// Completion and help, from the server's own lists.

import { autocompletion, type Completion, type CompletionContext } from "@codemirror/autocomplete";
import { syntaxTree } from "@codemirror/language";
import type { EditorState, Extension } from "@codemirror/state";
import { hoverTooltip } from "@codemirror/view";
import { lookUp } from "../api/queries.ts";
import { name, string } from "../data/afl.ts";
import type { ArrayEntry } from "../data/catalog.ts";

const CALLS = { operators: "operator", macros: "macro", aggregates: "aggregate", functions: "function" };
const WORD = /^[A-Za-z_$][\w$]*$/;

/** What the server has said. A new one is made whenever the database may have changed. */
export class Vocabulary {
  private readonly arrays: readonly ArrayEntry[];
  private readonly answers = new Map<string, Promise<Record<string, string>[]>>();

  constructor(arrays: readonly ArrayEntry[]) {
    this.arrays = arrays;
  }

  /** Attributes and dimensions are those of the arrays that `text` names. */
  async completions(text: string): Promise<Completion[]> {
    const words = new Set(text.match(/[\w$]+/g));
    const named = this.arrays.filter(
      (array) => words.has(array.name) || text.includes(`"${array.name.replaceAll('"', '""')}"`),
    );
    const [calls, types, ...fields] = await Promise.all([
      this.calls(),
      this.ask("list('types')"),
      ...named.map((array) => this.fieldsOf(array.name)),
    ]);
    return [
      ...fields.flat(),
      ...this.arrays.map((array) => ({
        label: array.name,
        apply: name(array.name),
        detail: "array",
        boost: 1,
        info: array.schema,
      })),
      ...[...calls].map(([label, detail]) => ({ label, detail, info: () => this.help(label).then(helpElement) })),
      ...types.flatMap((type) => (calls.has(type.name) ? [] : { label: type.name, detail: "type", boost: -1 })),
    ];
  }

  /** Nothing for a word that cannot be called. */
  async help(word: string): Promise<string | undefined> {
    if (!(await this.calls()).has(word)) return undefined;
    return (await this.ask(`help(${string(word)})`)).at(0)?.help.replaceAll("`", "");
  }

  /** The kind of each name. */
  private async calls(): Promise<Map<string, string>> {
    const lists = Object.entries(CALLS).map(async ([element, kind]) => {
      const rows = await this.ask(`project(list('${element}'), name)`);
      return rows.filter((row) => WORD.test(row.name)).map((row) => [row.name, kind] as const);
    });
    return new Map((await Promise.all(lists)).flat());
  }

  private async fieldsOf(array: string): Promise<Completion[]> {
    const rows = await Promise.all(["attributes", "dimensions"].map((own) => this.ask(`${own}(${name(array)})`)));
    return rows.flat().map((row) => {
      return { label: row.name, apply: name(row.name), detail: `${row.type_id ?? "dimension"} of ${array}`, boost: 2 };
    });
  }

  /** Help that fails is only missing, and is asked for again the next time. */
  private ask(query: string): Promise<Record<string, string>[]> {
    const answer =
      this.answers.get(query) ??
      lookUp<Record<string, string>>(query).catch(() => {
        this.answers.delete(query);
        return [];
      });
    this.answers.set(query, answer);
    return answer;
  }
}

/** Sets a usage or an example apart from the sentences around it. */
function helpElement(text: string | undefined): HTMLElement | null {
  if (text === undefined) return null;
  const help = Object.assign(document.createElement("div"), { className: "help" });
  for (const line of text.split("\n").filter(Boolean)) {
    const [, label, code] = /^(Usage|Example): (.*)/.exec(line) ?? [];
    const tag = label ? "code" : /^(Operator|Macro|Function|Aggregate): /.test(line) ? "strong" : "span";
    help.append(Object.assign(document.createElement(tag), { textContent: code ?? line }));
  }
  return help;
}

const isProse = (state: EditorState, at: number): boolean =>
  /string|comment/.test(syntaxTree(state).resolveInner(at, -1).name);

export function assistance(vocabulary: () => Vocabulary): Extension {
  async function complete(context: CompletionContext) {
    const word = context.matchBefore(/[\w$]*/);
    if (!word || isProse(context.state, context.pos) || !(context.explicit || WORD.test(word.text))) return null;
    const options = await vocabulary().completions(context.state.doc.toString());
    return { from: word.from, options, validFor: /^[\w$]*$/ };
  }
  return [
    autocompletion({ override: [complete], icons: false }),
    hoverTooltip(async ({ state }, at) => {
      const word = state.wordAt(at);
      if (!word || isProse(state, word.to) || state.sliceDoc(word.to, word.to + 1) !== "(") return null;
      const dom = helpElement(await vocabulary().help(state.sliceDoc(word.from, word.to)));
      return dom && { pos: word.from, end: word.to, create: () => ({ dom }) };
    }),
  ];
}

/** The name of the innermost call that is open at the cursor. */
export function callAround(state: EditorState): string | undefined {
  const open: string[] = [];
  const before = state.sliceDoc(0, state.selection.main.head);
  for (const [mark, word] of before.matchAll(/'(?:[^'\\]|\\.)*'?|"[^"]*"?|--.*|([\w$]*)\(|[\w$]+|\)/g)) {
    if (word !== undefined) open.push(word);
    else if (mark === ")") open.pop();
  }
  return open.findLast((word) => word !== "");
}
