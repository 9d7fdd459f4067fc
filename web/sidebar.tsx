import { useState } from "preact/hooks";
import type { Failure } from "./api/http.ts";
import { Problem } from "./ui/feedback.tsx";
import { Icon, IconButton } from "./ui/icon.tsx";
import { addressOf, type Place, useWorkspace } from "./workspace.ts";

const MOST_SHOWN = 500;

export function Sidebar({ place, failure }: { place: Place; failure?: Failure }) {
  const { arrays, refresh } = useWorkspace();
  const [filter, setFilter] = useState("");
  const found = arrays?.filter(({ name }) => name.toLowerCase().includes(filter.toLowerCase())) ?? [];
  return (
    <nav class="sidebar" aria-label="Arrays">
      <div class="search">
        <input
          type="search"
          aria-label="Find an array"
          placeholder="Find an array"
          value={filter}
          onInput={({ currentTarget }) => setFilter(currentTarget.value)}
        />
        <IconButton icon="refresh" label="Refresh" onClick={refresh} />
      </div>
      <Problem failure={failure} />
      <ul>
        {found.slice(0, MOST_SHOWN).map(({ name, schema }) => (
          <li key={name}>
            <a
              href={addressOf({ page: "array", array: name })}
              title={schema}
              aria-current={place.page === "array" && place.array === name ? "page" : undefined}
            >
              <Icon name="grid" />
              <span>{name}</span>
              <small>{shapeOf(schema)}</small>
            </a>
          </li>
        ))}
      </ul>
      {found.length > MOST_SHOWN && <p>And {found.length - MOST_SHOWN} more</p>}
      {arrays && found.length === 0 && <p>{arrays.length > 0 ? "No array has that name" : "No arrays yet"}</p>}
    </nav>
  );
}

/** Such as `time × lat × lon`. */
function shapeOf(schema: string): string {
  const dimensions = schema.slice(schema.lastIndexOf("> [") + 3).split("; ");
  return dimensions[0].startsWith("$inst=") ? "data frame" : dimensions.map((own) => own.split(/[=(]/)[0]).join(" × ");
}
