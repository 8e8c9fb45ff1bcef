import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import type { Page } from "playwright-core";
import { accessibilityFaults, openPage, phone, startHub } from "./harness";

const hub = await startHub();
const user = await hub.addUser("coordinator@example.org", { admin: true, name: "Coordinator" });
const key = await hub.cli(["key", "create", user.email]);
const guid = "00000000-0000-4000-8000-000000000001";

interface Dropped {
  name: string;
  mimeType: string;
  buffer: Buffer;
}

function file(name: string, buffer: Buffer): Dropped {
  return { name, mimeType: "application/octet-stream", buffer };
}

async function newProject(name: string): Promise<string> {
  return (await hub.api<{ project_id: string }>(key, "POST", "/api/v1/projects", { name })).project_id;
}

async function topics(project: string): Promise<{ title: string; topic_status: string }[]> {
  return hub.api(key, "GET", `/bcf/3.0/projects/${project}/topics`);
}

async function retitle(project: string, title: string, topic_status: string): Promise<void> {
  await hub.api(key, "PUT", `/bcf/3.0/projects/${project}/topics/${guid}`, {
    title,
    topic_status,
    topic_type: "Clash",
  });
}

async function exported(project: string, name: string): Promise<Dropped> {
  const response = await fetch(`${hub.url}/api/v1/projects/${project}/export?format=bcf-3.0`, {
    headers: { Authorization: `Bearer ${key}` },
  });
  assert.equal(response.status, 200);
  return file(name, Buffer.from(await response.arrayBuffer()));
}

/** Another project stands in for a partner's tool. */
async function newPartner(): Promise<string> {
  const partner = await newProject("Partner");
  const path = `/bcf/3.0/projects/${partner}/topics`;
  await hub.api(key, "POST", path, { guid, title: "Duct hits beam", topic_status: "Offen", topic_type: "Clash" });
  await hub.api(key, "POST", path, { title: "Door too narrow", topic_status: "Offen", topic_type: "Issue" });
  return partner;
}

async function drop(page: Page, files: Dropped[]): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    (contents: [string, number[]][]): DataTransfer => {
      const transfer = new DataTransfer();
      for (const [name, bytes] of contents) transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    files.map(({ name, buffer }): [string, number[]] => [name, [...buffer]]),
  );
  await page.dispatchEvent(".drop-zone", "drop", { dataTransfer });
}

async function figures(page: Page, heading: string): Promise<string> {
  await page.getByRole("heading", { name: heading, level: 1 }).waitFor();
  return (await page.locator(".figures dd").allTextContents()).join(" ");
}

test("drop, preview, mapping, report, conflict and undo", async (t) => {
  const [partner, project] = [await newPartner(), await newProject("Tower")];
  const page = await openPage(t, hub, { user });
  await page.goto(`/projects/${project}/exchange`);
  assert.deepEqual(await accessibilityFaults(page), []);

  // The upload is held back, so that its progress can be seen.
  let release = (): void => {};
  const held = new Promise<void>((resolve) => {
    release = resolve;
  });
  await page.route("**/exchange", (route) => held.then(() => route.continue()), { times: 1 });
  await drop(page, [
    await exported(partner, "review-1.bcf"),
    file("house.ifc", readFileSync("importexport/ifc/testdata/house.ifc")),
    file("minutes.txt", Buffer.from("Minutes of the meeting")),
  ]);
  await page.getByRole("progressbar", { name: "Upload" }).waitFor();
  release();

  assert.equal(await figures(page, "Preview import"), "2 0 0 0 0");
  assert.match(await page.getByRole("alert").innerText(), /minutes\.txt is left out\. This is not a BCF file/);
  assert.deepEqual(await topics(project), []);
  assert.deepEqual(await accessibilityFaults(page), []);
  await page.getByLabel("Offen").selectOption("Open");
  await page.getByRole("button", { name: "Import 2 files" }).click();
  assert.equal(await figures(page, "Import report"), "2 0 0 0 0");
  assert.match(await page.locator("#import-files").innerText(), /house\.ifc.*New model/s);
  assert.deepEqual(
    (await topics(project)).map((topic) => topic.topic_status),
    ["Open", "Open"],
  );

  await retitle(project, "Duct hits beam on level 2", "Closed");
  await retitle(partner, "Duct <b>too</b> low", "Offen");
  await page.getByRole("link", { name: "Import more" }).click();
  await page.setInputFiles("#drop-files", await exported(partner, "review-2.bcf"));
  assert.equal(await figures(page, "Preview import"), "0 1 1 1 0");
  assert.equal(await page.getByLabel("Offen").inputValue(), "Open");
  await page.getByRole("button", { name: "Import 1 file" }).click();
  await figures(page, "Import report");
  const [merged] = await topics(project);
  assert.deepEqual([merged.title, merged.topic_status], ["Duct <b>too</b> low", "Closed"]);

  await page.goto(`/projects/${project}/exchange`);
  await page.getByRole("link", { name: "Show conflicts" }).click();
  await page.locator(".conflict").waitFor();
  assert.deepEqual(await page.locator(".conflict-value").allTextContents(), [
    "Duct hits beam on level 2",
    merged.title,
  ]);
  assert.deepEqual(await accessibilityFaults(page), []);
  await page.getByRole("button", { name: "Use this" }).click();
  await page.getByText("No open conflicts").waitFor();
  assert.equal((await topics(project))[0].title, "Duct hits beam on level 2");

  await page.goto(`/projects/${project}/exchange`);
  await page.getByRole("link", { name: "review-1.bcf" }).click();
  await page.locator("#undo-menu summary").click();
  await page.getByRole("button", { name: "Undo this import" }).click();
  await page.getByText("1 topic removed").waitFor();
  assert.deepEqual(
    (await topics(project)).map((topic) => topic.title),
    ["Duct hits beam on level 2"],
  );
});

test("without script, on a phone: import, download the original, export a selection", async (t) => {
  const [review, project] = [await exported(await newPartner(), "review.bcf"), await newProject("Annex")];
  const page = await openPage(t, hub, { user, ...phone, javaScriptEnabled: false });
  const upload = async (chosen: Dropped): Promise<void> => {
    await page.goto(`/projects/${project}/exchange`);
    await page.setInputFiles("#drop-files", chosen);
    await page.getByRole("button", { name: "Preview import" }).click();
  };
  await upload(file("photo.bcf", Buffer.from("not an archive")));
  await page.getByRole("heading", { name: "Nothing to import" }).waitFor();

  await upload(review);
  await page.getByLabel("Offen").selectOption("Resolved");
  await page.getByRole("button", { name: "Preview with this mapping" }).click();
  await page.locator("option[selected]").waitFor({ state: "attached" });
  await page.getByRole("button", { name: "Import 1 file" }).click();
  await page.getByRole("link", { name: "review.bcf" }).click();
  const original = await page.request.get(
    (await page.getByRole("link", { name: "Download" }).getAttribute("href")) ?? "",
  );
  assert.deepEqual(await original.body(), review.buffer);

  for (const [query, count] of [
    ["topic=2", 1],
    ["status=Resolved", 2],
    ["status=Closed", 0],
  ] as const) {
    const response = await page.request.get(`/projects/${project}/export?format=bcf-2.1&${query}`);
    const path = join(hub.data, "export.bcf");
    writeFileSync(path, await response.body());
    assert.match(await hub.cli(["inspect", path]), new RegExp(`Topics:? +${count}\\b`), query);
  }
  assert.equal((await page.request.get(`/projects/${project}/export?format=bcf-2.1&topic=x`)).status(), 400);
});
