import type { EditorView } from "@codemirror/view";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { failureOf } from "../api/http.ts";
import type { Language } from "../api/queries.ts";
import { type Outcome, runScript } from "../data/script.ts";
import { Vocabulary } from "../editor/assistance.ts";
import { Editor, markFailure } from "../editor/editor.tsx";
import { Choice } from "../ui/controls.tsx";
import { costText, Empty, Problem, Progress } from "../ui/feedback.tsx";
import { Icon } from "../ui/icon.tsx";
import { useAction, useTask } from "../ui/use-task.ts";
import { useWorkspace } from "../workspace.ts";
import { Results } from "./results.tsx";
import { Welcome } from "./welcome.tsx";

/** A query that another page wants run. */
export interface QueryToRun {
  readonly query: string;
  readonly view?: string;
}

const LANGUAGES: readonly Language[] = ["afl", "aql"];
const RUN_KEYS = /Mac|iPad/.test(navigator.userAgent) ? "⌘ ↵" : "Ctrl ↵";

export function QueryPage({ toRun, isHidden }: { toRun?: QueryToRun; isHidden: boolean }) {
  const { arrays, refresh } = useWorkspace();
  const editor = useRef<EditorView>(null);
  const [language, setLanguage] = useState<Language>("afl");
  const [call, setCall] = useState<string>();
  const [outcomes, setOutcomes] = useState<readonly Outcome[]>([]);
  const [view, setView] = useState<string>();
  const running = useAction<void>();
  const vocabulary = useMemo(() => new Vocabulary(arrays ?? []), [arrays]);
  const help = useTask(async () => call && vocabulary.help(call), [call], 150);

  /** Runs the selection, or without one all. */
  function run(chosen: Language, firstView?: string): void {
    const own = editor.current;
    if (!own) return;
    const { doc, selection } = own.state;
    const { from, to } = selection.main.empty ? { from: 0, to: doc.length } : selection.main;
    markFailure(own, undefined);
    setOutcomes([]);
    setView(firstView);
    running.start(async (watch) => {
      let mayHaveWritten = false;
      try {
        for await (const outcome of runScript(
          { text: doc.sliceString(from, to), language: chosen, offset: from },
          watch,
        )) {
          mayHaveWritten ||= !outcome.source;
          if (!watch.signal.aborted) setOutcomes((before) => [...before, outcome]);
        }
      } catch (error) {
        if (own.state.doc === doc && !watch.signal.aborted) markFailure(own, failureOf(error));
        throw error;
      } finally {
        if (mayHaveWritten) refresh();
      }
    });
  }

  useEffect(() => {
    if (!toRun || !editor.current) return;
    const changes = { from: 0, to: editor.current.state.doc.length, insert: toRun.query };
    editor.current.dispatch({ changes, selection: { anchor: toRun.query.length } });
    setLanguage("afl");
    run("afl", toRun.view);
  }, [toRun]);

  const isFresh = outcomes.length === 0 && !running.isBusy && !running.failure;
  return (
    <section class="page" aria-label="Query" hidden={isHidden}>
      <Editor
        viewRef={editor}
        language={language}
        vocabulary={vocabulary}
        onRun={() => run(language)}
        onCall={setCall}
      />
      <div class="run-bar">
        <button type="button" class="primary" onClick={running.isBusy ? running.cancel : () => run(language)}>
          <Icon name={running.isBusy ? "stop" : "play"} />
          {running.isBusy ? "Cancel" : "Run"}
          {!running.isBusy && <kbd>{RUN_KEYS}</kbd>}
        </button>
        <Choice
          label="Language"
          options={["AFL", "AQL"]}
          chosen={LANGUAGES.indexOf(language)}
          onChoose={(index) => setLanguage(LANGUAGES[index])}
        />
        <span class="hint" title={help.value}>
          {help.value?.split("\n").slice(1, 3).join(" — ").replace("Usage: ", "")}
        </span>
      </div>
      <Problem failure={running.failure} />
      {isFresh && <Welcome />}
      {running.isBusy && (
        <Empty>
          <div class="under-way">
            <Progress status={running.status} />
            {running.status && <span>{costText(running.status)}</span>}
          </div>
        </Empty>
      )}
      {!running.isBusy && outcomes.length > 0 && (
        <Results key={outcomes[0].status.id} outcomes={outcomes} view={view} />
      )}
    </section>
  );
}
