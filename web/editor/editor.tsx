import { acceptCompletion, closeBrackets, closeBracketsKeymap, insertBracket } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, linter, setDiagnostics } from "@codemirror/lint";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import type { RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Failure } from "../api/http.ts";
import { type Language, parse } from "../api/queries.ts";
import { assistance, callAround, type Vocabulary } from "./assistance.ts";
import { queryLanguage } from "./language.ts";
import { theme } from "./theme.ts";

const DRAFT_KEY = "hyperslab.draft";
const CHECK_AFTER_MS = 900;

interface Props {
  viewRef: RefObject<EditorView | null>;
  language: Language;
  vocabulary: Vocabulary;
  onRun(): void;
  /** Told which call the cursor is in. */
  onCall(name: string | undefined): void;
}

/** The failure of the last run, which stays marked until the text changes. */
const failures = new WeakMap<object, Failure>();

export function Editor(props: Props) {
  const host = useRef<HTMLDivElement>(null);
  const latest = useRef(props);
  latest.current = props;

  useLayoutEffect(() => {
    // In a shadow tree CodeMirror's styles are a constructed sheet, so the page needs to allow no inline ones.
    const root = host.current?.attachShadow({ mode: "open" });
    const view = new EditorView({
      root,
      parent: root,
      doc: sessionStorage.getItem(DRAFT_KEY) ?? "",
      extensions: [
        keymap.of([
          { key: "Mod-Enter", run: () => latest.current.onRun() ?? true },
          { key: "Tab", run: acceptCompletion },
          ...closeBracketsKeymap,
          ...defaultKeymap,
          ...historyKeymap,
        ]),
        [lineNumbers(), history(), bracketMatching(), closeBrackets(), EditorView.lineWrapping, queryLanguage, theme],
        placeholder("Write a query, such as list('arrays')"),
        EditorView.domEventHandlers({ beforeinput: typeOver }),
        EditorView.contentAttributes.of({ "aria-label": "Query" }),
        assistance(() => latest.current.vocabulary),
        linter((own) => check(own, latest.current.language), { delay: CHECK_AFTER_MS }),
        EditorView.updateListener.of(({ state, docChanged, selectionSet }) => {
          if (docChanged || selectionSet) latest.current.onCall(callAround(state));
          if (docChanged) keepDraft(state.doc.toString());
        }),
      ],
    });
    props.viewRef.current = view;
    return () => view.destroy();
  }, []);

  return <div ref={host} class="editor" />;
}

/** Left to type over coloured text, Chromium would keep the colour in an inline style, which the policy forbids. */
function typeOver(event: InputEvent, view: EditorView): boolean {
  if (event.inputType !== "insertText" || event.data === null || view.state.selection.main.empty) return false;
  const typed = view.state.update(view.state.replaceSelection(event.data), { userEvent: "input.type" });
  view.dispatch(insertBracket(view.state, event.data) ?? typed);
  return true;
}

/** The browser's storage holds a few megabytes. */
function keepDraft(text: string): void {
  sessionStorage.setItem(DRAFT_KEY, text.length < 1e6 ? text : "");
}

export function forgetDraft(): void {
  sessionStorage.removeItem(DRAFT_KEY);
}

async function check({ state: { doc } }: EditorView, language: Language): Promise<Diagnostic[]> {
  if (doc.length === 0) return [];
  const parsed = await parse(doc.toString(), language).catch(() => undefined);
  return diagnosticsOf(failures.get(doc) ?? parsed?.error, doc.length);
}

/** Without a failure, takes the marks away. */
export function markFailure(view: EditorView, failure: Failure | undefined): void {
  const { doc } = view.state;
  if (failure) failures.set(doc, failure);
  else failures.delete(doc);
  view.dispatch(setDiagnostics(view.state, diagnosticsOf(failure, doc.length)));
}

function diagnosticsOf(failure: Failure | undefined, end: number): Diagnostic[] {
  if (!failure?.position) return [];
  const { offset, length } = failure.position;
  // An error at the end of the text marks the last character.
  const from = Math.max(0, Math.min(offset, end - 1));
  return [{ from, to: Math.min(end, from + Math.max(1, length)), severity: "error", message: failure.message }];
}
