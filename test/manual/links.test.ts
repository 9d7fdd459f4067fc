import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../scripts/bundle.mjs";
import { DOCS, readPage } from "./pages.ts";

const PAGES = ["README.md", "examples/survey/README.md", ...DOCS];

const proseOf = (page: string): string => readPage(page).replace(/^```.*?^```$/gms, "");
const capturesIn = (text: string, pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([, found]) => found);

/** As GitHub makes them from headings. */
function anchorsOf(page: string): string[] {
  const headings = capturesIn(proseOf(page), /^#+ (.*)$/gm).map((heading) => heading.toLowerCase());
  return headings.map((heading) => heading.replace(/[^\w -]/g, "").replaceAll(" ", "-"));
}

function relativeLinksOf(page: string): string[] {
  return capturesIn(proseOf(page).replace(/`[^`\n]*`/g, ""), /\]\((?!https?:)([^)]+)\)/g);
}

function resolves(link: string, page: string): boolean {
  const [path, anchor] = link.split("#");
  const target = path ? join(dirname(page), path) : page;
  return existsSync(join(ROOT, target)) && (anchor === undefined || anchorsOf(target).includes(anchor));
}

test.each(PAGES)("the links, scripts and source files that %s names exist", (page) => {
  const text = readPage(page);
  const { scripts } = JSON.parse(readPage("package.json"));
  const sources = capturesIn(text, /`((?:core|local|infra|scripts|test|web|bench|localstack)\/[\w./-]*)`/g);
  expect({
    links: relativeLinksOf(page).filter((link) => !resolves(link, page)),
    scripts: capturesIn(text, /npm run ([\w:]+)/g).filter((name) => !Object.hasOwn(scripts, name)),
    sources: sources.filter((path) => !existsSync(join(ROOT, path))),
  }).toEqual({ links: [], scripts: [], sources: [] });
});

test("the README's table lists every page", () => {
  const listed = capturesIn(readPage("README.md"), /^\| \[[^\]]+\]\(([^)]+)\)/gm);
  expect(listed.toSorted()).toEqual(DOCS.toSorted());
});
