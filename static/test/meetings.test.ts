// Two browsers, each on its own node of one database, hold a meeting on the sample project.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { isDeepStrictEqual } from "node:util";
import type { Page, WebSocketRoute } from "playwright-core";
import { accessibilityFaults, openPage, phone, startHub } from "./harness";
import { canvasBox, settled, upload } from "./viewer_page";

const hub = await startHub();
const [coordinator, engineer, project] = await Promise.all([
  hub.addUser("coordinator@example.org", { name: "Coordinator", admin: true }),
  hub.addUser("engineer@example.org", { name: "Engineer" }),
  hub.cli(["demo"]),
]);
const second = await startHub({ env: { BCFHUB_DATA: hub.data } });
const key = await hub.cli(["key", "create", coordinator.email]);
const [api, home] = [`/api/v1/projects/${project}`, `/projects/${project}`];
await hub.api(key, "PUT", `${api}/members/${engineer.email}`, { role: "responder" });

const small = { viewport: { width: 1100, height: 640 } };
const status = (page: Page, text: string): Promise<void> =>
  page.locator("#meeting-status", { hasText: text }).waitFor();

/** What a follower must share with the presenter. The field of view widens on a narrower screen. */
async function shown(page: Page): Promise<object> {
  const { models, visible, selected, coloured, viewpoint } = await settled(page);
  const { position, direction, orthogonal } = viewpoint.camera ?? {};
  const rounded = JSON.stringify([position, direction, orthogonal, viewpoint.clipping_planes], (_, value) =>
    typeof value === "number" ? Math.round(value * 1e4) : value,
  );
  return { topic: new URL(page.url()).pathname, models, visible, selected, coloured, rounded };
}

async function inStep(presenter: Page, follower: Page): Promise<object> {
  for (const deadline = Date.now() + 30_000; ; ) {
    const [wanted, got] = await Promise.all([shown(presenter), shown(follower)]);
    if (isDeepStrictEqual(got, wanted)) return got;
    if (Date.now() > deadline) assert.deepEqual(got, wanted);
  }
}

async function orbit(page: Page, by: number): Promise<void> {
  const { x, y, width, height } = await canvasBox(page);
  await page.mouse.move(x + width / 2, y + height * 0.65);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 + by, y + height * 0.65, { steps: 2 });
  await page.mouse.up();
}

test("a meeting is followed live, changes hands, and ends in minutes", async (t) => {
  const lead = await openPage(t, hub, { ...small, user: coordinator });
  const guest = await openPage(t, second, { ...phone, user: engineer });
  let sockets: WebSocketRoute[] = [];
  let down = false;
  await guest.routeWebSocket(/\/live/, (socket) => {
    if (down) return void socket.close();
    socket.connectToServer();
    sockets.push(socket);
  });
  await guest.goto(`${home}/meetings`);

  await lead.goto(`${home}/topics?type=Clash&status=Open&sort=title`);
  await lead.click("#list-menu > summary");
  await lead.getByRole("link", { name: "Start a meeting on these topics" }).click();
  await lead.getByLabel("Title").fill("Steel <review>");
  await lead.getByRole("button", { name: "Start the meeting" }).click();
  await status(lead, "You are presenting");
  const first = await shown(lead);
  await orbit(lead, 60);

  await t.test("a late joiner gets the view as it is by now", async () => {
    sockets = [];
    await guest.getByRole("link", { name: "Join meeting" }).click();
    await status(guest, "Following Coordinator");
    assert.notDeepEqual(await inStep(lead, guest), first);
    await lead.locator("#meeting-faces", { hasText: "2 present" }).waitFor();
    assert.equal(sockets.length, 1, "a page has one socket");
  });

  await t.test("the topic, visibility and sections follow", async () => {
    const before = lead.url();
    await lead.keyboard.press("j");
    await lead.waitForURL((url) => url.href !== before);
    const plain = await inStep(lead, guest);
    await lead.focus(".vw-canvas");
    for (const key of ["u", "Enter", "h", "x"]) await lead.keyboard.press(key);
    await lead.getByRole("button", { name: "Cut across Z" }).click();
    await lead.focus(".vw-canvas");
    await lead.keyboard.press("x");
    const cut = await inStep(lead, guest);
    for (const part of ["visible", "rounded"]) assert.notDeepEqual(Reflect.get(cut, part), Reflect.get(plain, part));
    await status(guest, "Following Coordinator");
  });

  await t.test("a follower looks around, and snaps back", async () => {
    await orbit(guest, -50);
    await lead.click("#meeting-faces");
    await lead.getByRole("listitem").filter({ hasText: "Looking around" }).waitFor();
    await lead.keyboard.press("Escape");
    const own = await shown(guest);
    await lead.keyboard.press("j");
    await status(guest, "Coordinator is on #");
    await lead.getByText(/^3 of \d+$/).waitFor();
    await status(guest, `is on #${new URL(lead.url()).pathname.split("/").at(-1)}`);
    assert.deepEqual(await shown(guest), own);
    const faults = await accessibilityFaults(guest);
    assert.equal(await guest.evaluate(() => document.documentElement.scrollWidth), 390);
    await guest.getByRole("button", { name: "Back to the presenter" }).click();
    await inStep(lead, guest);
    assert.deepEqual(faults, []);
  });

  await t.test("a follower who lost the connection catches up", async () => {
    down = true;
    for (const socket of sockets) await socket.close();
    await lead.locator("#meeting-faces", { hasText: "1 present" }).waitFor();
    await orbit(lead, 40);
    down = false;
    await inStep(lead, guest);
  });

  await t.test("the seat is asked for and handed over", async () => {
    await guest.getByRole("button", { name: "Ask to present" }).click();
    await lead.getByRole("button", { name: "Give the seat to Engineer" }).click();
    await status(guest, "You are presenting");
    await status(lead, "Following Engineer");
    const before = await shown(guest);
    await orbit(guest, 50);
    assert.notDeepEqual(await inStep(guest, lead), before);
  });

  await t.test("whoever is writing a decision is not taken away from it", async () => {
    const here = lead.url();
    await lead.keyboard.press("Shift+D");
    await lead.keyboard.type("Move the pipe by 300 mm");
    await guest.click("#topic-next");
    await status(lead, "Engineer is on #");
    assert.equal(lead.url(), here);
    await lead.getByLabel("Status after the decision").selectOption("In Progress");
    const faults = await accessibilityFaults(lead);
    await lead.getByRole("button", { name: "Record" }).click();
    await lead.waitForURL((url) => url.pathname === new URL(guest.url()).pathname);
    assert.deepEqual(faults, []);
  });

  await t.test("the end takes everyone to the minutes", async () => {
    await lead.getByRole("button", { name: "Present", exact: true }).click();
    lead.once("dialog", (dialog) => dialog.accept());
    await lead.getByRole("button", { name: "End", exact: true }).click();
    for (const page of [lead, guest]) {
      await page.getByRole("heading", { name: "Steel <review>" }).waitFor();
      assert.match(
        await page.innerText(".minute:has(.minute-decision)"),
        /Move the pipe by 300 mm.*In Progress \(was Open\)/s,
      );
      assert.equal(await page.locator(".minute").count(), 4);
    }
    for (const [name, start] of Object.entries({ "Minutes as PDF": "%PDF", "BCF 3.0": "PK" })) {
      await lead.click("#minutes-menu > summary");
      const [download] = await Promise.all([lead.waitForEvent("download"), lead.getByRole("link", { name }).click()]);
      assert.match(download.suggestedFilename(), /^Minutes-Steel-review-/);
      assert.ok(readFileSync(await download.path(), "latin1").startsWith(start));
    }
  });

  await t.test("outside a meeting, a topic shows who else has it open", async () => {
    await Promise.all([lead.goto(`${home}/topics/1`), guest.goto(`${home}/topics/1`)]);
    await lead.getByText("Engineer is here").waitFor();
    await guest.getByText("Coordinator is here").waitFor();
    assert.equal(await guest.locator("#meeting-bar").count(), 0);
    await guest.click("#topic-next");
    await lead.getByText("Engineer is here").waitFor({ state: "detached" });
  });
});

test("a follower is kept from a hidden topic, and goes along by links, tools and revisions", async (t) => {
  const { project_id: id } = await hub.api<{ project_id: string }>(key, "POST", "/api/v1/projects", { name: "Depot" });
  const [own, pages] = [`/api/v1/projects/${id}`, `/projects/${id}`];
  await hub.api(key, "PUT", `${own}/members/${engineer.email}`, { role: "viewer" });
  const guids: string[] = [];
  for (const title of ["Duct", "Claim", "Door", "Unplanned"]) {
    guids.push((await hub.api<{ guid: string }>(key, "POST", `/bcf/3.0${pages}/topics`, { title })).guid);
  }
  const { team_id } = await hub.api<{ team_id: string }>(key, "POST", `${own}/teams`, { name: "Legal", members: [] });
  await hub.api(key, "PUT", `${own}/topics/${guids[1]}/restriction`, { team_ids: [team_id] });
  const { meeting_id } = await hub.api<{ meeting_id: number }>(key, "POST", `${own}/meetings?$top=3`, {
    title: "Review",
  });

  const [lead, guest] = await Promise.all([
    openPage(t, hub, { ...small, user: coordinator }),
    openPage(t, second, { ...small, user: engineer }),
  ]);
  const on = (page: Page, title: string): Promise<void> =>
    page.getByRole("heading", { level: 1, name: title }).waitFor();
  await Promise.all([lead, guest].map((page) => page.goto(`${pages}/meetings/${meeting_id}/join`)));
  await status(guest, "Following Coordinator");
  await lead.click("#topic-next");
  await on(lead, "Claim");
  await status(guest, "Coordinator is not showing a topic");
  await guest.reload();
  await status(guest, "Coordinator is not showing a topic");
  await guest.getByText("1 of 2", { exact: true }).waitFor();
  assert.doesNotMatch(await guest.content(), /Claim|topics\/2\b/);
  await lead.click("#topic-next");
  await on(guest, "Door");

  // A plain link keeps a tab in its meeting.
  await lead.goto(`${pages}/topics/4`);
  await status(lead, "You are presenting");
  await on(guest, "Unplanned");

  // The presenter's tool takes their own browser along too.
  await hub.api(key, "PUT", `${own}/meetings/${meeting_id}/stage`, { topic_guid: guids[0] });
  await Promise.all([on(guest, "Duct"), on(lead, "Duct")]);

  // Models that arrive meanwhile take nobody out of step, and before and after is shared too.
  const shed = readFileSync("importexport/ifc/testdata/shed.ifc", "utf8");
  await upload(hub, key, id, "Shed.ifc", shed);
  await upload(hub, key, id, "Shed.ifc", shed.replace("EI 60", "EI 90"));
  await lead.getByLabel("Revisions in view").selectOption("both");
  await lead.getByRole("button", { name: "Before", exact: true }).click();
  await guest.getByRole("button", { name: "Before", exact: true, pressed: true }).waitFor();
  assert.notDeepEqual(Reflect.get(await inStep(lead, guest), "coloured"), {});
  await status(guest, "Following Coordinator");

  await guest.getByRole("link", { name: "Leave" }).click();
  await lead.locator("#meeting-faces", { hasText: "1 present" }).waitFor();
  await guest.getByRole("link", { name: "Join meeting" }).waitFor();
  assert.deepEqual(await guest.locator(".minute h3").allInnerTexts(), ["#1 Duct", "#3 Door", "#4 Unplanned"]);
});
