import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../scripts/bundle.mjs";

export const DOCS = readdirSync(join(ROOT, "docs"))
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);

/** Paths start at the project's root. */
export const readPage = (path: string): string => readFileSync(join(ROOT, path), "utf8");

/** Matches the contents of each fenced block in that language. */
export const blocksIn = (language: string): RegExp => new RegExp(`(?<=^\`\`\`${language}\\n).*?(?=^\`\`\`$)`, "gms");
