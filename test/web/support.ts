import type { Browser, BrowserContextOptions, Locator, Page } from "playwright-core";
import { beforeAll, expect, inject, onTestFinished } from "vitest";
import { launchChromium } from "../../scripts/chromium.ts";
import { startServer } from "../../scripts/server-process.mjs";
import { temporaryFolders } from "../local/temporary-folder.ts";

interface Visit extends BrowserContextOptions {
  /** The statuses of the refusals that the test provokes, each of which the browser logs as an error. */
  readonly refusals?: readonly number[];
}

/** Call at the top of a test file. Its tests share a browser, and `hyperslab serve` on a database that starts empty. */
export function consoleServer(token?: string) {
  const newFolder = temporaryFolders();
  let browser: Browser;
  let server: { url: string; stop(): Promise<unknown> };
  beforeAll(async () => {
    const flags = ["--db", newFolder(), "--threads", "1", ...(token ? ["--token", token] : [])];
    [browser, server] = await Promise.all([launchChromium(), startServer(inject("command"), flags)]);
    return () => Promise.all([browser.close(), server.stop()]);
  });

  const headers = token ? { authorization: `Bearer ${token}` } : undefined;
  const send = (path: string, init?: RequestInit) => fetch(server.url + path, { headers, ...init });

  async function ask(query: string): Promise<string> {
    const reply = await send("/v1/query", { method: "POST", body: JSON.stringify({ query, format: "csv" }) });
    if (!reply.ok) throw new Error(await reply.text());
    return reply.text();
  }

  /** The test fails if the page logs an error, breaks its content security policy, or calls another host. */
  async function visit(hash = "", { refusals = [], ...options }: Visit = {}) {
    const page = await browser.newPage({ viewport: { width: 1100, height: 720 }, ...options });
    page.setDefaultTimeout(60_000);
    const faults = await watch(page, server.url, refusals);
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(`${server.url}/${hash}`);
    return { page, faults, ...actionsOn(page) };
  }
  return { send, ask, visit };
}

async function watch(page: Page, url: string, refusals: readonly number[]): Promise<string[]> {
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(String(error.stack)));
  page.on("console", (message) => {
    const isExpected = refusals.some((status) => message.text().includes(`responded with a status of ${status}`));
    if (message.type() === "error" && !isExpected) faults.push(message.text());
  });
  page.on("request", (request) => {
    if (new URL(request.url()).origin !== url) faults.push(`Requested ${request.url()}`);
  });
  await page.addInitScript(
    `addEventListener("securitypolicyviolation", (event) => console.error("Violated " + event.effectiveDirective))`,
  );
  return faults;
}

function actionsOn(page: Page) {
  const editor = page.getByRole("textbox", { name: "Query" });
  const surface = page.getByRole("application");
  const readout = page.locator(".readout:visible");
  return {
    editor,
    surface,
    readout,
    button: (name: string) => page.getByRole("button", { name, exact: true }),
    tab: (name: string) => page.getByRole("tab", { name, exact: true }).last().click(),
    choose: (label: string, option: string) =>
      page.getByRole("combobox", { name: label }).selectOption({ label: option }),

    async run(query: string): Promise<void> {
      await editor.press("ControlOrMeta+a");
      await page.keyboard.insertText(query);
      await editor.press("ControlOrMeta+Enter");
    },

    /** What the plot says of the point at these shares of its frame, from the left and from the top. */
    async readAt(x: number, y: number): Promise<string | null> {
      const box = await page.locator(".frame:not(.colour-bar) > rect:visible").boundingBox();
      if (box) await page.mouse.move(box.x + x * box.width, box.y + y * box.height);
      return readout.textContent();
    },

    /** Drops a file on the page as a file manager would. */
    async drop(name: string, bytes: Uint8Array): Promise<void> {
      const dataTransfer = await page.evaluateHandle(
        ([name, bytes]) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([new Uint8Array(bytes)], name));
          return transfer;
        },
        [name, [...bytes]] as const,
      );
      await editor.dispatchEvent("drop", { dataTransfer });
    },
  };
}

/** Waits until the assertion holds of the element's text. */
export const textOf = (locator: Locator) => expect.poll(() => locator.textContent());

/** Likewise, of the texts of a table's body, row by row. */
export const rowsOf = (table: Locator) =>
  expect.poll(() =>
    table.locator("tbody tr:not(.spacer)").evaluateAll((rows) =>
      rows.map((row) =>
        [...row.children]
          .map((cell) => cell.textContent)
          .join("|")
          .replace(/\|$/, ""),
      ),
    ),
  );
