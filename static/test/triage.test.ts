import assert from "node:assert/strict";
import { test } from "node:test";
import type { Page } from "playwright-core";
import { openPage, phone, startHub } from "./harness";

const hub = await startHub();
const coordinator = await hub.addUser("coordinator@example.org", { name: "Coordinator", admin: true });
const responder = await hub.addUser("mep@example.org", { name: "MEP Engineer" });
const key = await hub.cli(["key", "create", coordinator.email]);

interface Topic {
  guid: string;
  [field: string]: unknown;
}

/** Makes a project of four open clashes. */
async function clashes(
  assigned_to?: string,
): Promise<{ list: string; api: string; read: (field: string) => Promise<unknown[]> }> {
  const { project_id: id } = await hub.api<{ project_id: string }>(key, "POST", "/api/v1/projects", { name: "Depot" });
  await hub.api(key, "PUT", `/api/v1/projects/${id}/members/${responder.email}`, { role: "responder" });
  const api = `/bcf/3.0/projects/${id}/topics`;
  for (const title of ["Duct in beam", "Pipe in wall", "Façade anchor", "Tray in stair"]) {
    await hub.api(key, "POST", api, { title, topic_status: "Open", assigned_to });
  }
  const read = async (field: string): Promise<unknown[]> =>
    (await hub.api<Topic[]>(key, "GET", `${api}?$orderby=creation_date`)).map((topic) => topic[field] || "");
  return { list: `/projects/${id}/topics`, api, read };
}

/** Opens a page, and returns a check that it has not been loaded again since. */
async function stay(page: Page, url: string): Promise<() => Promise<void>> {
  await page.goto(url);
  await page.waitForSelector("body[data-connected]");
  const born = await page.evaluate(() => performance.timeOrigin);
  return async () => assert.equal(await page.evaluate(() => performance.timeOrigin), born, "the page was loaded again");
}

const told = (page: Page, text: string): Promise<void> => page.locator("#toasts").getByText(text).waitFor();

test("a coordinator triages a list by keyboard", async (t) => {
  const { list, read } = await clashes();
  const page = await openPage(t, hub, { user: coordinator });
  const stayed = await stay(page, `${list}?assignee=`);
  const { keyboard } = page;

  // Typed without a pause: the first topic leaves the list, and the second takes its place.
  await keyboard.type("jamep\nphigh\n");
  await told(page, "#2: Priority set to High");
  assert.deepEqual(await read("assigned_to"), [responder.email, "", "", ""]);

  await keyboard.press("j");
  await keyboard.press("Shift+J");
  await keyboard.type("lroof\n");
  await told(page, "2 topics: roof added");
  await keyboard.type("sclosed\n");
  await told(page, "2 topics: Status set to Closed");
  assert.deepEqual(await read("topic_status"), ["Open", "Open", "Closed", "Closed"]);
  await keyboard.type("z");
  await told(page, "2 topics put back");
  assert.deepEqual(await read("topic_status"), ["Open", "Open", "Open", "Open"]);
  await keyboard.type("r");
  await page.waitForSelector("#bulk textarea:focus");
  await keyboard.type("Agreed on site");
  await keyboard.press("Control+Enter");
  await told(page, "2 topics changed");
  await page.locator("#bulk-bar").waitFor({ state: "hidden" });

  await keyboard.type("/FACADE agreed");
  await page.waitForURL(/\?assignee=&q=FACADE\+agreed$/);
  await page.locator("#topic-count").getByText("1").waitFor();
  await keyboard.press("ArrowDown");
  await page.waitForSelector("#topic-3:focus-within");
  await keyboard.press("?");
  await page.getByRole("dialog", { name: "Keyboard shortcuts" }).waitFor();
  await keyboard.press("Escape");
  await stayed();

  await keyboard.press("Control+k");
  await keyboard.type("tray");
  await page.getByRole("option", { name: /#4 Tray in stair/ }).waitFor();
  await keyboard.press("Enter");
  await page.waitForURL(/topics\/4$/);
});

test("in the split view, assigning and moving on takes no page load", async (t) => {
  const { list, read } = await clashes();
  const page = await openPage(t, hub, { user: coordinator });
  const stayed = await stay(page, `${list}?layout=split&assignee=`);
  await page.keyboard.type("amep");
  await page.keyboard.press("Shift+Enter");
  await page.keyboard.type("jacoord\njrHalf a thought");
  await page.waitForSelector("#topic-4.current");
  assert.deepEqual(await read("assigned_to"), [responder.email, "", coordinator.email, ""]);
  assert.equal(await page.locator("#side-list li").count(), 2);

  await page.waitForSelector("#reply-text:focus");
  await page.keyboard.press("Escape");
  await page.keyboard.type("k");
  await page.waitForSelector("#topic-2.current");
  assert.equal(await page.inputValue("#reply-text"), "");
  await page.keyboard.type("j");
  await page.waitForSelector("#topic-4.current");
  assert.equal(await page.inputValue("#reply-text"), "Half a thought");
  await stayed();
});

test("cards move by drag and by key, and the board stays live", async (t) => {
  const { list, api, read } = await clashes();
  const page = await openPage(t, hub, { user: coordinator });
  await stay(page, `${list}?layout=board`);
  await page.dragAndDrop("#topic-2", "[data-lane=Resolved]");
  await told(page, "#2 moved to Resolved");
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("Shift+ArrowRight");
  await told(page, "#1 moved to In Progress");
  assert.deepEqual(await read("topic_status"), ["In Progress", "Resolved", "Open", "Open"]);

  await page.keyboard.type("x");
  await hub.api(key, "POST", api, { title: "From a tool", topic_status: "Closed" });
  await page.waitForSelector("[data-lane=Closed] #topic-5");
  await page.waitForSelector("#topic-1:focus-within input:checked");
  await page.click("#facet-status > summary");
  await page.locator("#facet-status label", { hasText: "Open" }).getByText("2").waitFor();
});

test("a responder replies on a phone, with a pasted picture", async (t) => {
  const { list, read } = await clashes(responder.email);
  const page = await openPage(t, hub, { ...phone, user: responder });
  await page.getByRole("link", { name: "My work" }).tap();
  await page
    .getByRole("link", { name: "Duct in beam" })
    .and(page.locator(`[href^="${list}"]`))
    .tap();
  await page.waitForSelector("body[data-connected]");
  await page.locator("#reply-text").pressSequentially("**Lowered**, like #2. @coo");
  await page.getByRole("option", { name: /Coordinator/ }).tap();
  await page.reload();
  assert.equal(await page.inputValue("#reply-text"), "**Lowered**, like #2. @Coordinator ");

  await page.locator("#reply-text").evaluate(async (box) => {
    const canvas = new OffscreenCanvas(640, 40);
    canvas.getContext("2d")?.fillRect(0, 0, 9, 9);
    const clipboardData = new DataTransfer();
    clipboardData.items.add(new File([await canvas.convertToBlob()], "site.png", { type: "image/png" }));
    box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  });
  await page.getByRole("button", { name: "Send as Resolved" }).tap();
  const timeline = page.locator("#timeline");
  await timeline.getByAltText("site.png").scrollIntoViewIfNeeded();
  await page.waitForFunction(() => document.querySelector<HTMLImageElement>(".markdown img")?.naturalWidth === 640);
  assert.deepEqual(await timeline.locator(".markdown :is(strong, a)").allInnerTexts(), [
    "Lowered",
    "#2",
    "@Coordinator",
    "",
  ]);
  assert.equal((await read("topic_status"))[0], "Resolved");

  await timeline.getByText("Reply in thread").tap();
  await page.getByLabel("Answer in this thread").fill("By 200 mm");
  await page.getByRole("button", { name: "Answer", exact: true }).tap();
  await timeline.locator(".comment + .comment .markdown", { hasText: "By 200 mm" }).waitFor();
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
  await page.reload();
  assert.equal(await page.locator("form[data-dirty]").count(), 0, "a sent draft came back");
});
