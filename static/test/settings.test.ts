import assert from "node:assert/strict";
import { test } from "node:test";
import { openPage, startHub } from "./harness";

const hub = await startHub();
const user = await hub.addUser("coordinator@example.org", { admin: true });
const project = `/projects/${await hub.cli(["demo"])}`;

test("a coordinator renames and reorders a list, and the topics follow", async (t) => {
  const page = await openPage(t, hub, { user });
  await page.goto(`${project}/topics?type=Clash`);
  const clashes = await page.innerText("#topic-count");
  assert.ok(Number(clashes) > 0);

  await page.goto(`${project}/settings/lists`);
  await page.getByLabel("Name of Clash").fill("Collision");
  await page.getByLabel("Name of Clash").press("Enter");
  await page.getByText(`Topics that changed with it: ${clashes}.`).waitFor();
  await page.getByLabel("Move Collision up").click();
  await page.waitForSelector('[aria-label="Move Collision up"]:disabled');

  await page.goto(`${project}/topics?type=Collision`);
  assert.equal(await page.innerText("#topic-count"), clashes);
});

test("each bar of the dashboard leads to as many topics as it shows", async (t) => {
  const page = await openPage(t, hub, { user, timezoneId: "Pacific/Auckland" });
  await page.goto(`${project}/dashboard`);
  await page.reload();
  const bars = await page.$$eval(".chart a", (links) => links.map((a) => [a.getAttribute("href"), a.ariaLabel]));
  assert.ok(bars.length > 25);
  for (const [href, label] of bars) {
    const list = await (await page.request.get(href)).text();
    assert.equal(list.match(/id="topic-count"[^>]*>(\d+)/)[1], label.match(/(\d+) topics?$/)[1], `${label}: ${href}`);
  }
});
