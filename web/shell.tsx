// The frame around the pages: the bar at the top, and the list of arrays.

import { useEffect, useRef, useState } from "preact/hooks";
import type { Caller } from "./api/http.ts";
import { listArrays } from "./data/catalog.ts";
import { DropZone } from "./importing/drop-zone.tsx";
import { ImportDialog } from "./importing/import-dialog.tsx";
import { ActivityPage } from "./pages/activity.tsx";
import { ArrayPage } from "./pages/array.tsx";
import { LoadsPage } from "./pages/loads.tsx";
import { QueryPage, type QueryToRun } from "./pages/query.tsx";
import { Sidebar } from "./sidebar.tsx";
import { Icon, IconButton } from "./ui/icon.tsx";
import { ThemeButton } from "./ui/theme.tsx";
import { useTask } from "./ui/use-task.ts";
import { addressOf, goTo, usePlace, type Workspace, WorkspaceContext } from "./workspace.ts";

const PAGES = [
  { page: "query", title: "Query" },
  { page: "activity", title: "Activity" },
  { page: "loads", title: "Loads" },
] as const;

export function Shell({ caller, onSignOut }: { caller: Caller; onSignOut?(): void }) {
  const place = usePlace();
  const [revision, setRevision] = useState(0);
  const arrays = useTask(({ signal }) => listArrays(signal), [revision]);
  const [toRun, setToRun] = useState<QueryToRun>();
  const [files, setFiles] = useState<readonly File[]>([]);
  const [isListOpen, setListOpen] = useState(false);
  const picker = useRef<HTMLInputElement>(null);
  useEffect(() => setListOpen(false), [place]);

  const workspace: Workspace = {
    arrays: arrays.value,
    mayWrite: caller.role !== "read",
    refresh: () => setRevision((count) => count + 1),
    runQuery(query, view) {
      setToRun({ query, view });
      goTo({ page: "query" });
    },
    chooseFiles: () => picker.current?.click(),
  };

  function takeFiles(input: HTMLInputElement): void {
    setFiles([...(input.files ?? [])]);
    input.value = "";
  }

  return (
    <WorkspaceContext.Provider value={workspace}>
      <div class={isListOpen ? "shell list-open" : "shell"}>
        <header class="top">
          <span class="list-toggle">
            <IconButton icon="menu" label="Arrays" onClick={() => setListOpen(!isListOpen)} />
          </span>
          <span class="brand">
            <img src="console/icon.svg" alt="" width={20} height={20} />
            <span>Hyperslab</span>
          </span>
          <nav aria-label="Pages">
            {PAGES.map(({ page, title }) => (
              <a key={page} href={addressOf({ page })} aria-current={place.page === page ? "page" : undefined}>
                {title}
              </a>
            ))}
          </nav>
          {workspace.mayWrite && (
            <button type="button" class="import" aria-label="Import a file" onClick={workspace.chooseFiles}>
              <Icon name="upload" />
              <span>Import</span>
            </button>
          )}
          <input ref={picker} type="file" multiple hidden onChange={({ currentTarget }) => takeFiles(currentTarget)} />
          <ThemeButton />
          {caller.name && <span class="caller">{`${caller.name} · ${caller.role}`}</span>}
          {onSignOut && (
            <button type="button" class="quiet" onClick={onSignOut}>
              Sign out
            </button>
          )}
        </header>
        <Sidebar place={place} failure={arrays.failure} />
        <main>
          {/* It stays, so that a query goes on while other pages are open. */}
          <QueryPage toRun={toRun} isHidden={place.page !== "query"} />
          {place.page === "array" && <ArrayPage key={`${addressOf(place)} ${revision}`} {...place} />}
          {place.page === "activity" && <ActivityPage />}
          {place.page === "loads" && <LoadsPage />}
        </main>
      </div>
      <DropZone onDrop={setFiles} />
      {files.length > 0 && <ImportDialog files={files} onClose={() => setFiles([])} />}
    </WorkspaceContext.Provider>
  );
}
