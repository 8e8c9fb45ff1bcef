import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import type { Page } from "playwright-core";
import { accessibilityFaults, openPage, phone, startHub } from "./harness";
import { canvasBox, pixelAt, settled, upload } from "./viewer_page";

const hub = await startHub();
const user = await hub.addUser("coordinator@example.org", { admin: true, name: "Coordinator" });
const key = await hub.cli(["key", "create", user.email]);
const shed = readFileSync("importexport/ifc/testdata/shed.ifc", "utf8");
const [wall, columnA, columnB, mat, plate] = ["Wall", "ColumnA", "ColumnB", "Mat", "Plate"].map((name) =>
  name.padEnd(22, "0"),
);
const post = "Post".padEnd(22, "0");
/** Column A moves 1 m west and B gives way to a post. The wall gets another fire rating. */
const revised = shed
  .replace("(0.,-2000.,0.)", "(-1000.,-2000.,0.)")
  .replace(columnB, post)
  .replace("#62=IFCLOCALPLACEMENT(#61,#21)", "#62=IFCLOCALPLACEMENT(#22,#74)")
  .replace("EI 60", "EI 90");

/** Raises a topic whose camera looks at column A from the south. */
async function raise(project: string, title: string, status: string, ...elements: string[]): Promise<void> {
  const topics = `/bcf/3.0/projects/${project}/topics`;
  const { guid } = await hub.api<{ guid: string }>(key, "POST", topics, { title, topic_status: status });
  await hub.api(key, "POST", `${topics}/${guid}/viewpoints`, {
    perspective_camera: {
      camera_view_point: { x: 0, y: -9, z: 2.75 },
      camera_direction: { x: 0, y: 1, z: 0 },
      camera_up_vector: { x: 0, y: 0, z: 1 },
      field_of_view: 50,
      aspect_ratio: 1,
    },
    components: { selection: elements.map((ifc_guid) => ({ ifc_guid })), visibility: { default_visibility: true } },
  });
}

async function shedProject(): Promise<string> {
  const project = await hub.cli(["project", "create", "Shed"]);
  await upload(hub, key, project, "Shed.ifc", shed);
  await raise(project, "Columns stand in the way", "Open", columnA, columnB);
  await raise(project, "Plate is too small", "Open", plate);
  await raise(project, "Mat lies askew", "Resolved", mat);
  return project;
}

/** The canvas a little below its middle, which is where column A stood. */
async function whereTheColumnStood(page: Page): Promise<number[]> {
  const { width, height } = await canvasBox(page);
  return pixelAt(page, width / 2, height * 0.6);
}

async function turn(page: Page, key: string, label: string): ReturnType<typeof settled> {
  await page.keyboard.press(key);
  await page.getByRole("button", { name: label, exact: true, pressed: true }).waitFor();
  return settled(page);
}

test("a revision flags topics, shows before and after, and one key settles each", async (t) => {
  const project = await shedProject();
  const page = await openPage(t, hub, { user });
  await page.goto(`/projects/${project}/models`);
  await page.getByLabel("IFC models").setInputFiles({ name: "Shed.ifc", mimeType: "", buffer: Buffer.from(revised) });
  await page.getByRole("link", { name: /Since revision 1: 1 added, 1 removed, 1 moved, 2 with changed/ }).click();
  await page.getByRole("link", { name: "Properties 2" }).click();
  await page.waitForURL(/kind=properties/);
  assert.match(await page.locator("#changes li").last().innerText(), /Wall.*FireRating.*EI 60 → EI 90/s);
  assert.deepEqual(await accessibilityFaults(page), []);

  await page.getByRole("link", { name: "Topics to check again" }).click();
  await page.locator("#views [aria-current]", { hasText: "Check again" }).waitFor();
  assert.deepEqual(await page.locator(".topic-link").allInnerTexts(), ["Columns stand in the way", "Mat lies askew"]);
  await page.locator(".topic-link").first().click();
  const both = await settled(page);
  assert.match(await page.locator("#topic-check").innerText(), /Column B\s+removed\s+Column A\s+moved 1.00 m/);
  assert.match(
    await page.locator("#timeline").innerText(),
    /added revision 2 of Shed.ifc: Column B removed; Column A moved/,
  );
  assert.deepEqual(both.coloured, { [post]: "1FA855", [columnA]: "F5A300", [wall]: "9B59E8" });
  assert.deepEqual(await accessibilityFaults(page), []);
  const withGhost = await whereTheColumnStood(page);

  const before = await turn(page, ",", "Before");
  assert.deepEqual(before.coloured, { [columnB]: "E5283C", [columnA]: "F5A300", [wall]: "9B59E8" });
  assert.deepEqual(before.viewpoint.camera, both.viewpoint.camera);
  const [red, , blue] = await whereTheColumnStood(page);
  assert.ok(red > 2 * blue, "the column stands there, in amber");
  const after = await turn(page, ".", "After");
  assert.deepEqual(after.coloured, both.coloured);
  const [wallRed, , wallBlue] = await whereTheColumnStood(page);
  assert.ok(wallBlue > wallRed && withGhost[2] < wallBlue, "the wall shows there, and with both through a ghost");

  await page.getByLabel("Revisions in view").selectOption({ label: "As raised: revision 1" });
  await page.reload();
  const raised = await settled(page);
  assert.deepEqual([raised.selected, raised.coloured], [[columnA, columnB], {}]);
  assert.ok(!raised.visible.includes(post));

  // Held down, the key answers one topic only.
  await page.keyboard.down("y");
  await page.keyboard.down("y");
  await page.getByText("Marked resolved, but its elements did not change").waitFor();
  await page.keyboard.down("y");
  await page.keyboard.up("y");
  assert.deepEqual((await settled(page)).selected, [mat]);
  await page.keyboard.press("n");
  await page.getByText("found it not fixed").waitFor();
  const topics = await hub.api<{ topic_status: string }[]>(key, "GET", `/bcf/3.0/projects/${project}/topics`);
  assert.deepEqual(
    topics.map((topic) => topic.topic_status),
    ["Resolved", "Open", "Open"],
  );
  assert.deepEqual(await hub.api(key, "GET", `/api/v1/projects/${project}/check-again`), []);
  await page.keyboard.press("u");
  await page.getByText("Nothing to check again").waitFor();
});

test("on a phone, an open topic hears of a revision, and its note leads back to it", async (t) => {
  const project = await shedProject();
  const page = await openPage(t, hub, { user, ...phone });
  await page.goto(`/projects/${project}/topics/1`);
  await settled(page);
  assert.ok(await page.getByLabel("Revisions in view").isHidden());
  await upload(hub, key, project, "Shed.ifc", revised);
  await page.getByText("1 removed").waitFor();
  assert.equal((await settled(page)).coloured[post], "1FA855");
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));

  await page.getByRole("button", { name: "Not fixed: keep Open" }).click();
  await page.getByText("1 removed").waitFor({ state: "hidden" });
  assert.deepEqual((await settled(page)).coloured, {});
  await page.getByRole("link", { name: "Before and after" }).click();
  await page.getByText("1 removed").waitFor();
  assert.equal((await settled(page)).coloured[columnA], "F5A300");
});
