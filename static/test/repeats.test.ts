import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { accessibilityFaults, openPage, phone, startHub } from "./harness";

const hub = await startHub();
const user = await hub.addUser("coordinator@example.org", { admin: true, name: "Coordinator" });
const key = await hub.cli(["key", "create", user.email]);
const id = await hub.cli(["demo"]);
const project = `/projects/${id}`;

/** Raises a topic about two elements, as a checker does over the API. */
async function raise(projectID: string, title: string, status: string): Promise<string> {
  const topics = `/bcf/3.0/projects/${projectID}/topics`;
  const { guid } = await hub.api<{ guid: string }>(key, "POST", topics, { title, topic_status: status });
  const selection = [{ ifc_guid: "0Duct00000000000000000" }, { ifc_guid: "0Beam00000000000000000" }];
  const perspective_camera = {
    camera_view_point: { x: 0, y: 0, z: 0 },
    camera_direction: { x: 1, y: 0, z: 0 },
    camera_up_vector: { x: 0, y: 0, z: 1 },
    field_of_view: 60,
  };
  await hub.api(key, "POST", `${topics}/${guid}/viewpoints`, { perspective_camera, components: { selection } });
  await hub.api(key, "POST", `${topics}/${guid}/comments`, { comment: `Said of ${title}` });
  return guid;
}

test("an import offers its repeat, which is merged, found by its old GUID, and parted again", async (t) => {
  const [tower, checker] = [await hub.cli(["project", "create", "Tower"]), await hub.cli(["project", "create", "Run"])];
  await raise(tower, "Accepted clash", "Closed");
  const guid = await raise(checker, "Clash 17", "Open");
  const file = join(hub.data, "rerun.bcf");
  await hub.cli(["export", "--project", checker, "--format", "bcf-3.0", "-o", file]);

  const page = await openPage(t, hub, { user });
  await page.goto(`/projects/${tower}/exchange`);
  await page.locator("#drop-files").setInputFiles(file);
  const seen = page.locator("#import-repeats");
  await seen.getByRole("link", { name: "#1 Accepted clash" }).waitFor();
  assert.equal(await seen.getByRole("button").count(), 0);
  await page.getByRole("button", { name: "Import 1 file" }).click();
  await seen.getByRole("button", { name: "Merge, keep Closed" }).click();
  await seen.waitFor({ state: "detached" });

  for (const old of [guid, "2"]) {
    await page.goto(`/projects/${tower}/topics/${old}`);
    assert.match(page.url(), /\/topics\/1$/);
  }
  assert.match(await page.locator("#timeline").innerText(), /Said of Accepted clash.*Said of Clash 17.*Merged #2/s);
  await page.getByRole("button", { name: "Undo the merge of #2" }).click();
  await page.getByText("Raised again").waitFor();
  assert.doesNotMatch(await page.locator("#timeline").innerText(), /Clash 17|deleted/);

  await page.goto(`/projects/${tower}/topics/2`);
  await page.getByRole("button", { name: "Merge and reopen" }).click();
  await page.getByText("#2 is merged into #1.").waitFor();
  const kept = await hub.api<Record<string, string>>(key, "GET", `/bcf/3.0/projects/${tower}/topics/${guid}`);
  assert.deepEqual([kept.title, kept.topic_status], ["Accepted clash", "Open"]);
});

test("repeats are merged all at once, and any topic by its number", async (t) => {
  const tower = await hub.cli(["project", "create", "Reruns"]);
  await raise(tower, "Accepted clash", "Closed");
  for (const run of ["Second run", "Third run"]) await raise(tower, run, "Open");
  const topics = `/bcf/3.0/projects/${tower}/topics`;
  await hub.api(key, "POST", topics, { title: "By hand" });
  const left = async () => (await hub.api<{ title: string }[]>(key, "GET", topics)).map((topic) => topic.title);

  const page = await openPage(t, hub, { user });
  await page.goto(`/projects/${tower}/repeats`);
  await page.getByRole("button", { name: "Merge all, keep them settled" }).click();
  await page.locator("#all-repeats-true").waitFor({ state: "detached" });
  assert.deepEqual(await left(), ["Accepted clash", "By hand"]);

  await page.goto(`/projects/${tower}/topics/4`);
  await page.click("#edit-merge > summary");
  await page.getByLabel("Number of the topic to keep").fill("#1");
  await page.keyboard.press("Enter");
  await page.getByRole("heading", { level: 1, name: "Accepted clash" }).waitFor();
  assert.deepEqual(await left(), ["Accepted clash"]);
});

test("the sample's repeats are dismissed, offered again and linked on a phone", async (t) => {
  const page = await openPage(t, hub, { user, ...phone });
  await page.goto(`${project}/repeats`);
  const offers = page.locator("article.repeat");
  assert.match(await offers.first().innerText(), /Closed before.*Supply main G.*Accepted: 50 mm/s);
  assert.deepEqual(await accessibilityFaults(page), []);
  assert.equal(await page.evaluate("document.documentElement.scrollWidth > innerWidth"), false);
  const accepted = offers.filter({ hasText: "Corridor main" });
  await accepted.getByRole("button", { name: "Not a repeat" }).click();
  await accepted.waitFor({ state: "detached" });
  await page.getByRole("link", { name: "Dismissed" }).click();
  await page.getByRole("button", { name: /Offer again/ }).click();
  await page.getByText("Nothing is dismissed").waitFor();
  await page.goto(`${project}/repeats`);
  await accepted.getByRole("button", { name: "Link" }).click();
  await accepted.waitFor({ state: "detached" });
});

test("the sample's group is assigned and answered as one, and taken back", async (t) => {
  const page = await openPage(t, hub, { user });
  await page.goto(`${project}/groups`);
  await page.getByRole("link", { name: "Studio duct" }).click();
  await page.getByRole("heading", { name: "Answer as one" }).waitFor();
  assert.deepEqual(await accessibilityFaults(page), []);
  const members = page.locator("#group li");
  const others = (await members.count()) - 1;
  await members.first().getByRole("checkbox").uncheck();
  await page.getByLabel("Assignee").selectOption("mechanical@example.org");
  await page.getByLabel("Comment on each").fill("The duct goes down by 60 mm.");
  await page.getByRole("button", { name: "Apply to the ticked topics" }).click();
  await page.getByText(`${others} topics changed.`).waitFor();
  const answered = async (): Promise<string[]> => {
    type Feed = { topics: { assigned_to: string; comments: { comment: string }[] }[] };
    const { topics } = await hub.api<Feed>(key, "GET", `/api/v1/projects/${id}/changes`);
    return topics
      .filter((topic) => topic.comments.some((c) => /60 mm\.$/.test(c.comment)))
      .map((topic) => topic.assigned_to);
  };
  assert.deepEqual(await answered(), Array(others).fill("mechanical@example.org"));
  await page.getByRole("button", { name: "Undo" }).click();
  await page.getByText(`${others} topics put back.`).waitFor();
  assert.deepEqual(await answered(), []);
});
