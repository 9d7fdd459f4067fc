import type { ComponentChildren } from "preact";
import { useId, useState } from "preact/hooks";

interface ChoiceProps {
  label: string;
  options: readonly string[];
  chosen: number;
  onChoose(index: number): void;
}

export function Choice({ label, options, chosen, onChoose }: ChoiceProps) {
  return (
    <label class="field">
      <span>{label}</span>
      <select value={chosen} onChange={({ currentTarget }) => onChoose(currentTarget.selectedIndex)}>
        {options.map((option, index) => (
          <option key={index} value={index}>
            {option}
          </option>
        ))}
      </select>
    </label>
  );
}

export function Check({ label, isOn, onChange }: { label: string; isOn: boolean; onChange(isOn: boolean): void }) {
  return (
    <label class="field">
      <input type="checkbox" checked={isOn} onChange={({ currentTarget }) => onChange(currentTarget.checked)} />
      <span>{label}</span>
    </label>
  );
}

export interface Tab {
  readonly title: string;
  readonly content: ComponentChildren;
}

/** Only the chosen tab exists, so the others ask nothing of the server. `children` stand at the end of the row. */
export function Tabs({
  tabs,
  first,
  children,
}: {
  tabs: readonly Tab[];
  first?: string;
  children?: ComponentChildren;
}) {
  const [title, setTitle] = useState(first);
  const chosen = tabs.find((tab) => tab.title === title) ?? tabs[0];
  const id = useId();

  function onKeyDown({ key, currentTarget }: KeyboardEvent & { currentTarget: HTMLElement }): void {
    const at = tabs.indexOf(chosen);
    const next = { ArrowLeft: at + tabs.length - 1, ArrowRight: at + 1, Home: 0, End: tabs.length - 1 }[key];
    if (next === undefined) return;
    setTitle(tabs[next % tabs.length].title);
    currentTarget.querySelectorAll("button")[next % tabs.length].focus();
  }

  return (
    <div class="tabs">
      <div class="tab-row">
        <div role="tablist" onKeyDown={onKeyDown}>
          {tabs.map((tab) => (
            <button
              key={tab.title}
              type="button"
              role="tab"
              aria-selected={tab === chosen}
              aria-controls={id}
              tabIndex={tab === chosen ? 0 : -1}
              onClick={() => setTitle(tab.title)}
            >
              {tab.title}
            </button>
          ))}
        </div>
        {children}
      </div>
      <div key={chosen.title} id={id} class="tab-panel" role="tabpanel" aria-label={chosen.title}>
        {chosen.content}
      </div>
    </div>
  );
}
