// What browser tests share: a hub, Chromium, signed-in pages, and the public sample files.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join, resolve } from "node:path";
import { after, type TestContext } from "node:test";
import type { AxeResults } from "axe-core";
import { type Browser, type BrowserContext, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { Hub, type HubOptions, type User } from "./hub";

export type { Hub, User };

export const desktop: BrowserContextOptions = { viewport: { width: 1440, height: 900 } };
export const phone: BrowserContextOptions = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

const hubs: Hub[] = [];
let browser: Promise<Browser> | undefined;

after(async () => {
  await browser?.then((open) => open.close()).catch(() => {});
  await Promise.all(hubs.map((hub) => hub.remove()));
});

/** Starts a hub that lasts until the file's tests are done. */
export async function startHub(options: HubOptions = {}): Promise<Hub> {
  const hub = new Hub(options);
  hubs.push(hub);
  await hub.start();
  return hub;
}

export interface PageOptions extends BrowserContextOptions {
  /** Who is signed in. */
  user?: User;
  /** Console errors that the test means to cause, such as /status of 404/. */
  expectErrors?: RegExp[];
}

/**
 * Opens a page with cookies of its own, on which paths are relative to the hub. It closes with the
 * test, and fails it for any console error, uncaught exception or breach of the CSP.
 */
export async function openPage(t: TestContext, hub: Hub, options: PageOptions = {}): Promise<Page> {
  const { user, expectErrors = [], ...contextOptions } = options;
  browser ??= launch();
  const context = await (await browser).newContext({ ...desktop, baseURL: hub.url, ...contextOptions });
  context.setDefaultTimeout(30_000);
  const errors: string[] = [];
  context.on("weberror", (error) => errors.push(error.error().stack ?? error.error().message));
  context.on("console", (message) => {
    if (message.type() === "error") errors.push(`${message.text()} (${message.location().url})`);
  });
  t.after(async () => {
    const unexpected = errors.filter((error) => !expectErrors.some((pattern) => pattern.test(error)));
    await close(context);
    assert.deepEqual(unexpected, [], "the browser reported errors");
  });
  const page = await context.newPage();
  if (user) await signIn(page, user);
  return page;
}

/** Chromium drops a request to close that meets a navigation as it commits, and never answers it. A second one gets through. */
async function close(context: BrowserContext): Promise<void> {
  const again = setTimeout(() => {
    for (const page of context.pages()) page.close().catch(() => {});
  }, 2000);
  await context.close().finally(() => clearTimeout(again));
}

export async function signIn(page: Page, user: User): Promise<void> {
  await page.goto("/login");
  await page.fill("[name=email]", user.email);
  await page.fill("[name=password]", user.password);
  await page.press("[name=password]", "Enter");
  await page.waitForURL((url) => url.pathname !== "/login");
}

const wcag = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];

/** Returns a line for each element of the page that axe-core finds to break WCAG 2.2 AA, or only the rules named. */
export async function accessibilityFaults(page: Page, runOnly: string[] = wcag): Promise<string[]> {
  if (!(await page.evaluate("!!window.axe"))) await page.evaluate(createRequire(import.meta.url)("axe-core").source);
  const options = JSON.stringify({ runOnly, resultTypes: ["violations"] });
  const results: AxeResults = await page.evaluate(`axe.run(${options}).then(({ violations }) => ({ violations }))`);
  return results.violations.flatMap((rule) => rule.nodes.map((node) => `${rule.id}: ${node.target} (${rule.help})`));
}

/**
 * Returns the path of a public file such as "corpus/official/3.0". If it is absent, this marks the
 * test as skipped and returns "", or throws under CI=true.
 */
export function sharedPath(t: TestContext, name: string): string {
  const path = resolve(process.env.BCFHUB_SHARED || "../shared", name);
  if (existsSync(path)) return path;
  const reason = `this test needs ${name}: set BCFHUB_SHARED to the folder that holds it`;
  if (process.env.CI === "true") throw new Error(reason);
  t.skip(reason);
  return "";
}

function launch(): Promise<Browser> {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const executablePath =
    process.env.BCFHUB_CHROMIUM ||
    ["chromium", "chromium-browser", "google-chrome"]
      .flatMap((name) => folders.map((folder) => join(folder, name)))
      .concat("/Applications/Google Chrome.app/Contents/MacOS/Google Chrome")
      .find((path) => existsSync(path));
  if (!executablePath) throw new Error("found no Chromium on PATH: install it, or set BCFHUB_CHROMIUM");
  return chromium.launch({
    executablePath,
    args: [
      "--use-angle=swiftshader",
      "--enable-unsafe-swiftshader",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--disable-quic",
      "--no-first-run",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
    ],
  });
}
