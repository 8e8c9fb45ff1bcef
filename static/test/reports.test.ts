import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { accessibilityFaults, openPage, startHub } from "./harness";

const hub = await startHub();
const user = await hub.addUser("coordinator@example.org", { admin: true, name: "Coordinator" });
const key = await hub.cli(["key", "create", user.email]);

test("a sheet's columns are corrected and its dates asked about, and a report is downloaded", async (t) => {
  const { project_id } = await hub.api<{ project_id: string }>(key, "POST", "/api/v1/projects", { name: "Tower" });
  const page = await openPage(t, hub, { user });
  await page.goto(`${hub.url}/projects/${project_id}/exchange`);
  const buffer = Buffer.from("Site walk\n\nFinding;Deadline;Prio\nRoof leaks;01/02/2030;high\n");
  await page.locator("#drop-files").setInputFiles({ name: "walk.csv", mimeType: "text/csv", buffer });
  await page.getByRole("heading", { name: "How walk.csv is read" }).waitFor();
  assert.deepEqual(await accessibilityFaults(page), []);

  await page.getByLabel(/A Finding/).selectOption({ label: "Title" });
  await page.getByLabel(/^Dates/).selectOption("mdy");
  await page.getByRole("button", { name: "Preview with these choices" }).click();
  await page.getByText("1 new").first().waitFor();
  await page.getByRole("button", { name: "Import 1 file" }).click();
  await page.getByRole("heading", { name: "Import report" }).waitFor();
  const [topic] = await hub.api<Record<string, string>[]>(key, "GET", `/bcf/3.0/projects/${project_id}/topics`);
  assert.deepEqual(
    [topic?.title, topic?.priority, topic?.due_date?.slice(0, 10)],
    ["Roof leaks", "High", "2030-01-02"],
  );

  await page.goto(`${hub.url}/projects/${project_id}/exchange`);
  assert.equal(await page.getByLabel("Introduction").isVisible(), false);
  await page.getByLabel("Format").selectOption("pdf");
  await page.getByLabel("Introduction").fill("For the client");
  const download = page.waitForEvent("download");
  await page.getByRole("button", { name: "Export all topics" }).click();
  assert.match((await download).suggestedFilename(), /^Tower-.*\.pdf$/);
  assert.equal(readFileSync(await (await download).path(), "latin1").slice(0, 4), "%PDF");
});
