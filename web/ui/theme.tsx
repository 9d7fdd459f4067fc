import { IconButton } from "./icon.tsx";

const KEY = "hyperslab.theme";
const { dataset } = document.documentElement;

dataset.theme = localStorage.getItem(KEY) ?? "";

/** Switching back to the system's theme follows the system again. */
function toggle(): void {
  const opposite = matchMedia("(prefers-color-scheme: dark)").matches ? "light" : "dark";
  dataset.theme = dataset.theme === opposite ? "" : opposite;
  localStorage.setItem(KEY, dataset.theme);
}

export function ThemeButton() {
  return <IconButton icon="theme" label="Switch between light and dark" onClick={toggle} />;
}
