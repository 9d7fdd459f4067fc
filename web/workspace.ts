// What all pages share, and the addresses of the pages.

import { createContext } from "preact";
import { useContext, useLayoutEffect, useState } from "preact/hooks";
import type { ArrayEntry } from "./data/catalog.ts";

export interface Workspace {
  /** Absent until they are known. */
  readonly arrays?: readonly ArrayEntry[];
  readonly mayWrite: boolean;
  /** Call it after a write. */
  refresh(): void;
  /** Puts AFL in the editor and runs it. `view` is the title of the tab to open on its result. */
  runQuery(query: string, view?: string): void;
  chooseFiles(): void;
}

export const WorkspaceContext = createContext<Workspace | undefined>(undefined);

export const useWorkspace = (): Workspace => useContext(WorkspaceContext) as Workspace;

/** The address says only where to look: no link can make the console run a query of its author's. */
export type Place =
  | { readonly page: "query" | "activity" | "loads" }
  | { readonly page: "array"; readonly array: string; readonly version?: bigint };

export function addressOf(place: Place): string {
  if (place.page !== "array") return `#${place.page}`;
  const version = place.version === undefined ? "" : `&version=${place.version}`;
  return `#${new URLSearchParams({ array: place.array })}${version}`;
}

export function goTo(place: Place): void {
  location.hash = addressOf(place);
}

function currentPlace(): Place {
  const fields = new URLSearchParams(location.hash.slice(1));
  const array = fields.get("array");
  const version = fields.get("version") ?? "";
  if (array) return { page: "array", array, version: /^\d+$/.test(version) ? BigInt(version) : undefined };
  return { page: (["activity", "loads"] as const).find((page) => fields.has(page)) ?? "query" };
}

export function usePlace(): Place {
  const [place, setPlace] = useState(currentPlace);
  useLayoutEffect(() => {
    const follow = () => setPlace(currentPlace());
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return place;
}
