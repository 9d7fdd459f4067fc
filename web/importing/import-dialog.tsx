// Uploads files to a folder of their own, shows what `import` makes of them, and stores that when told to.

import { useEffect, useMemo, useState } from "preact/hooks";
import { run, type Watch } from "../api/queries.ts";
import { deleteFolder, temporaryFolder, upload } from "../api/upload.ts";
import { freshName, name, string } from "../data/afl.ts";
import { bytes, counted } from "../data/format.ts";
import { Check } from "../ui/controls.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Busy, Empty, Problem } from "../ui/feedback.tsx";
import { useAction, useTask } from "../ui/use-task.ts";
import { goTo, useWorkspace } from "../workspace.ts";
import { Preview } from "./preview.tsx";

export function ImportDialog({ files, onClose }: { files: readonly File[]; onClose(): void }) {
  const { arrays = [], refresh } = useWorkspace();
  const folder = useMemo(temporaryFolder, []);
  // A path is also a pattern, and one that starts with a dot or an underscore is passed over.
  const paths = files.map(
    (file, index) => `${folder}/${index}/${file.name.replace(/[^\w.-]/g, "_").replace(/^[._]+/, "") || "file"}`,
  );
  const total = files.reduce((sum, { size }) => sum + size, 0);
  const [sent, setSent] = useState(0);
  const [array, setArray] = useState(
    freshName(
      arrayNameFor(files[0]),
      arrays.map((own) => own.name),
    ),
  );
  const [options, setOptions] = useState("");
  const [appends, setAppends] = useState(false);
  const exists = arrays.some((own) => own.name === array);
  const storing = useAction<void>();

  const uploading = useTask(async ({ signal }) => {
    let before = 0;
    for (const [index, file] of files.entries()) {
      await upload(file, paths[index], signal, (own) => setSent(before + own));
      before += file.size;
    }
    return true;
  }, []);
  useEffect(() => () => void deleteFolder(folder).catch(() => undefined), []);

  const source = paths.length === 1 ? string(paths[0]) : `(${paths.map(string).join(", ")})`;
  const given = options.trim() ? [source, options] : [source];

  async function store(watch: Watch): Promise<void> {
    const target = [`into: ${name(array)}`, ...(exists && appends ? ["append: true"] : [])];
    await run({ query: `import(${[...given, ...target].join(", ")})` }, watch);
    refresh();
    goTo({ page: "array", array });
    onClose();
  }

  function submit(event: Event): void {
    event.preventDefault();
    storing.start(store);
  }

  return (
    <Dialog title={`Import ${files.length === 1 ? files[0].name : counted(files.length, "file")}`} onClose={onClose}>
      <Problem failure={uploading.failure} />
      {uploading.isBusy && (
        <Empty>
          <span class="progress">
            <progress value={sent} max={total || 1} aria-label="Uploaded" />
            {`Uploading: ${bytes(sent)} of ${bytes(total)}`}
          </span>
        </Empty>
      )}
      {uploading.value && <Preview call={`import(${given.join(", ")})`} folder={folder} />}
      <Problem failure={storing.failure} />
      <form class="import-form" onSubmit={submit}>
        <label>
          Array
          <input
            autofocus
            required
            spellcheck={false}
            value={array}
            onInput={({ currentTarget }) => setArray(currentTarget.value)}
          />
        </label>
        <label class="options">
          Options
          <input
            spellcheck={false}
            placeholder="such as dims: 'station, day' or variables: 'u, v'"
            value={options}
            onInput={({ currentTarget }) => setOptions(currentTarget.value)}
          />
        </label>
        <button type="submit" class="primary" disabled={!uploading.value || storing.isBusy}>
          {exists ? (appends ? "Append" : "Import as a new version") : "Import"}
        </button>
        {exists && <Check label={`Keep the cells that ${array} has`} isOn={appends} onChange={setAppends} />}
        <Busy task={storing} />
      </form>
    </Dialog>
  );
}

function arrayNameFor({ name }: File): string {
  const word = name
    .replace(/\.gz$/, "")
    .replace(/\.\w+$/, "")
    .replace(/\W+/g, "_")
    .replace(/^_+|_+$/g, "");
  return /^[a-z]/i.test(word) ? word : `data_${word}`.replace(/_$/, "");
}
