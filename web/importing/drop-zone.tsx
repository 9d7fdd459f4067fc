import { useLayoutEffect, useState } from "preact/hooks";
import { useWorkspace } from "../workspace.ts";

/** The whole window takes files. */
export function DropZone({ onDrop }: { onDrop(files: File[]): void }) {
  const { mayWrite } = useWorkspace();
  const [isOver, setOver] = useState(false);

  // A plain effect waits for the next paint, and a file dropped before that would be missed.
  useLayoutEffect(() => {
    const listening = new AbortController();
    const listen = (type: "dragover" | "dragleave" | "drop", react: (event: DragEvent) => void) => {
      const listener = (event: DragEvent) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        // Otherwise the editor would paste the file, or the browser open it.
        event.preventDefault();
        event.stopPropagation();
        react(event);
      };
      addEventListener(type, listener, { capture: true, signal: listening.signal });
    };
    listen("dragover", () => setOver(true));
    listen("dragleave", ({ relatedTarget }) => setOver(relatedTarget !== null));
    listen("drop", ({ dataTransfer }) => {
      setOver(false);
      if (mayWrite && !document.querySelector("dialog")) onDrop([...(dataTransfer?.files ?? [])]);
    });
    return () => listening.abort();
  }, [mayWrite]);

  return isOver ? <div class="drop-zone">{mayWrite ? "Drop to import" : "Importing needs the write role"}</div> : null;
}
