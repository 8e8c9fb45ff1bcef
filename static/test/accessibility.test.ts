// Follows every link of a hub that holds the sample project, and has axe-core check one page of each kind.
import assert from "node:assert/strict";
import { test } from "node:test";
import type { Page } from "playwright-core";
import { accessibilityFaults, openPage, phone, startHub } from "./harness";

const hub = await startHub();
const user = await hub.addUser("coordinator@example.org", { name: "Coordinator", admin: true });
const topics = `/projects/${await hub.cli(["demo"])}/topics`;

const downloads = /\/(export|download|file|snapshot|thumbnail|snippet)$|\/documents\/|\.\w+$/;

/** Pages that differ only in their ids and filters are of one kind. */
function kind({ pathname, searchParams }: URL): string {
  const path = pathname.replace(/\/(elements|users)\/[^/]+/, "/$1/*").replace(/\/([0-9a-f-]{36}|\d+)(?=\/|$)/g, "/*");
  return `${path} ${searchParams.get("layout") ?? ""}`.replace(/ table$/, " ");
}

async function faults(page: Page, state = ""): Promise<string[]> {
  const found: string[] = [];
  for (const colorScheme of ["light", "dark"] as const) {
    await page.emulateMedia({ colorScheme });
    const where = `${kind(new URL(page.url()))} ${state} (${colorScheme})`;
    // Only the colours differ between the two.
    const rules = colorScheme === "dark" ? ["color-contrast", "link-in-text-block"] : undefined;
    found.push(...(await accessibilityFaults(page, rules)).map((fault) => `${where} ${fault}`));
  }
  return found;
}

async function crawl(page: Page, starts: string[]): Promise<{ kinds: string[]; found: string[] }> {
  const queue = new Map(starts.map((path) => new URL(path, hub.url)).map((url) => [kind(url), url]));
  const found: string[] = [];
  for (const url of queue.values()) {
    const response = await page.goto(url.href);
    assert.ok(response?.ok(), `${url} gives ${response?.status()}`);
    if (await page.$("[data-viewer]"))
      await page.waitForSelector("[data-viewer][aria-busy=false]", { timeout: 120_000 });
    found.push(...(await faults(page)));
    const links = await page.$$eval("a[href]:not([download])", (all) => all.map((a) => a.getAttribute("href") ?? ""));
    for (const link of links.map((href) => new URL(href, page.url()))) {
      if (link.origin === hub.url && !downloads.test(link.pathname) && !queue.has(kind(link)))
        queue.set(kind(link), link);
    }
  }
  return { kinds: [...queue.keys()], found };
}

test("every page meets WCAG 2.2 AA, in light and dark", async (t) => {
  const stranger = await crawl(await openPage(t, hub), ["/login"]);
  const member = await crawl(await openPage(t, hub, { user }), ["/projects", `${topics}/1`]);
  t.diagnostic(`${stranger.kinds.length + member.kinds.length} kinds of page`);
  assert.deepEqual([...stranger.found, ...member.found], []);
  for (const page of ["/work ", "/projects/*/topics board", "/projects/*/topics/bin ", "/projects/*/settings "]) {
    assert.ok(member.kinds.includes(page), `no link leads to ${page}`);
  }
});

test("so do the list's menus and dialogs, on a phone", async (t) => {
  const page = await openPage(t, hub, { ...phone, user });
  await page.goto(`${topics}?status=Open&group=priority`);
  await page.keyboard.type("jx");
  const found = await faults(page, "selection");
  const widths = await page.evaluateHandle(() => {
    const seen = new Set<number>();
    requestAnimationFrame(function measure() {
      seen.add(document.documentElement.scrollWidth);
      requestAnimationFrame(measure);
    });
    return seen;
  });
  for (const menu of ["#more-filters", "#display-menu", "#bulk-edit"]) {
    await page.click(`${menu} > summary`);
    found.push(...(await faults(page, menu)));
    await page.keyboard.press("Escape");
  }
  for (const key of ["Control+k", "?"]) {
    await page.keyboard.press(key);
    await page.waitForSelector("dialog[open]");
    found.push(...(await faults(page, key)));
    await page.keyboard.press("Escape");
  }
  assert.deepEqual(found, []);
  assert.deepEqual(await widths.evaluate((seen) => [...seen]), [390], "the page's width, in every frame");
});
