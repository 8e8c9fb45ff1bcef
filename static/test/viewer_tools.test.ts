// Working in the viewer, as a user would: by mouse, keys and fingers.
import assert from "node:assert/strict";
import { type TestContext, test } from "node:test";
import type { Page } from "playwright-core";
import { accessibilityFaults, openPage, type PageOptions, phone, startHub } from "./harness";
import { globalId, site as zero } from "./viewer_fixture";
import { pictureOf, settled, upload } from "./viewer_page";
import { clickAt, hueAt, ids, named, placeOf, Site } from "./viewer_site";

const hub = await startHub();
const user = await hub.addUser("coordinator@example.org", { admin: true });
const key = await hub.cli(["key", "create", user.email]);
const site = await Site.create(hub, key);

async function openTopic(t: TestContext, options: PageOptions = {}): Promise<Page> {
  const page = await openPage(t, hub, { user, reducedMotion: "reduce", ...options });
  await page.goto((await site.topic([{}])).url);
  await settled(page);
  return page;
}

async function press(page: Page, name: string): ReturnType<typeof settled> {
  await page.locator(".viewer").getByRole("button", { name, exact: true }).click();
  return settled(page);
}

async function drag(
  page: Page,
  from: [number, number],
  to: [number, number],
  button: "left" | "right" = "left",
): Promise<void> {
  await page.mouse.move(...from);
  await page.mouse.down({ button });
  await page.mouse.move(...to, { steps: 3 });
  await page.mouse.up({ button });
}

/** The camera's place in the building's own coordinates, to the decimetre. */
async function eye(page: Page): Promise<number[]> {
  const { x = 0, y = 0, z = 0 } = (await settled(page)).viewpoint.camera?.position ?? {};
  return [x, y, z].map((value, i) => Math.round(10 * (value - zero[i])) / 10 + 0);
}

test("pick, read properties, hide, isolate, colour, see through, and use the tree", async (t) => {
  const page = await openTopic(t);
  await clickAt(page, 1.5, 1);
  assert.deepEqual((await press(page, "Properties")).selected, ids("Wall"));
  await page.locator(".vw-properties").getByText("<b>EI 60</b>").waitFor();
  await press(page, "Close the side panel");
  assert.ok(!(await press(page, "Hide")).visible.includes(globalId("Wall")));

  await clickAt(page, 1.5, 1);
  await page.keyboard.press("u");
  await page.keyboard.press("g");
  assert.deepEqual((await settled(page)).selected, ids("Column"));
  assert.deepEqual([await hueAt(page, 1.5, 1), await hueAt(page, 3, 1)], ["blue", "translucent grey"]);
  await press(page, "See through the rest");
  assert.deepEqual((await press(page, "Isolate")).visible, ids("Column"));
  await press(page, "Colour");
  assert.deepEqual((await press(page, "Red")).coloured, { [globalId("Column")]: "E5283C" });

  await press(page, "Models and properties");
  for (const branch of ["building.ifc", "Ground floor"]) await press(page, `Contents of ${branch}`);
  await page.getByLabel("Show ElementAssembly").check();
  assert.deepEqual((await settled(page)).visible, ids("Column", "West post", "East post"));
  assert.deepEqual(await accessibilityFaults(page), []);
  await page.getByLabel("Show services.ifc").uncheck();
  await page.getByLabel("Find elements").fill("east");
  const found = await press(page, "East post");
  assert.deepEqual([found.models, found.selected], [["building.ifc"], ids("East post")]);
});

test("orbit and zoom about the cursor, pan, standard views, walk and full screen", async (t) => {
  const page = await openTopic(t);
  const onPost = (await placeOf(page, 9.5, 1)).page;
  await page.mouse.move(...onPost);
  await page.mouse.wheel(0, -300);
  await drag(page, onPost, [onPost[0] - 60, onPost[1] + 40]);
  await settled(page);
  await page.mouse.click(...onPost);
  const { selected, viewpoint } = await settled(page);
  assert.deepEqual(selected, ids("East post"));
  assert.ok((viewpoint.camera?.view_to_world_scale ?? 14) < 12 && (viewpoint.camera?.direction.z ?? 0) < -0.1);

  await press(page, "Back to the viewpoint");
  await drag(page, onPost, (await placeOf(page, 7.5, 2)).page, "right");
  assert.deepEqual(await eye(page), [7, -20, 1]);

  await press(page, "Views");
  assert.deepEqual((await press(page, "Top")).viewpoint.camera?.direction, { x: 0, y: 0, z: -1 });
  assert.deepEqual((await eye(page)).slice(0, 2), [5, 2]);

  await press(page, "Back to the viewpoint");
  assert.equal((await press(page, "Walk")).viewpoint.camera?.orthogonal, undefined);
  const [x, y, z] = await eye(page);
  await page.keyboard.press("w", { delay: 100 });
  const after = await eye(page);
  assert.ok(after[0] === x && after[1] > y && after[2] === z, `walked from ${[x, y, z]} to ${after}`);

  await press(page, "Full screen");
  assert.equal(await page.locator(".vw-canvas").evaluate((canvas) => canvas.clientWidth - innerWidth), 0);
});

test("a section plane and a box follow their handles, and a measurement snaps to corners", async (t) => {
  const page = await openTopic(t);
  await press(page, "Measure");
  await clickAt(page, 0.05, 0.05);
  await clickAt(page, 3.95, 2.95);
  assert.equal(await page.locator(".vw-distance").textContent(), "5.000 m");

  await press(page, "Section");
  await press(page, "Cut across Z");
  assert.deepEqual([await hueAt(page, 6.5, 2), await hueAt(page, 6.5, 2.5)], ["yellow", "nothing"]);
  await drag(page, (await placeOf(page, 5, 2.25)).page, (await placeOf(page, 5, 1)).page);
  await settled(page);
  assert.deepEqual([await hueAt(page, 6.5, 0.9), await hueAt(page, 6.5, 1.1)], ["yellow", "nothing"]);
  await page.keyboard.press("Shift+ArrowUp");
  await press(page, "Flip");
  assert.deepEqual([await hueAt(page, 6.5, 1.9), await hueAt(page, 6.5, 2.1)], ["nothing", "yellow"]);
  assert.equal((await press(page, "Box")).viewpoint.clipping_planes?.length, 6);
  assert.equal(await page.locator(".vw-handle:visible").count(), 6);
});

test("a captured view gives the same picture again, also after export and import", async (t) => {
  const page = await openTopic(t);
  await clickAt(page, 1.5, 1);
  await page.keyboard.press("h");
  await clickAt(page, 6.5, 1);
  await press(page, "Colour");
  await press(page, "Translucent");
  await clickAt(page, 1.5, 1);
  for (const key of ["o", "ArrowRight", "ArrowUp", "ArrowUp", "x"]) await page.keyboard.press(key);
  await press(page, "Cut across X");
  const made = await press(page, "Section");
  assert.deepEqual(made.viewpoint.visibility, { default: true, exceptions: named("Wall") });
  const picture = await pictureOf(page);

  await press(page, "Save this view");
  const dialog = page.getByRole("dialog");
  const sheet = await dialog.locator("canvas").boundingBox();
  assert.ok(sheet);
  const on = (x: number, y: number): [number, number] => [sheet.x + x * sheet.width, sheet.y + y * sheet.height];
  await drag(page, on(0.1, 0.1), on(0.4, 0.1));
  await dialog.getByRole("button", { name: "Text" }).click();
  await page.mouse.click(...on(0.1, 0.9));
  await page.keyboard.type("█████\n");
  await dialog.getByLabel("New topic").check();
  await dialog.getByLabel("Title").fill("Column in the way");
  assert.deepEqual(await accessibilityFaults(page), []);
  await dialog.getByRole("button", { name: "Create topic" }).click();
  await page
    .locator(".vw-dock")
    .getByRole("link", { name: /^topic #/ })
    .click();
  await page.waitForFunction(() => document.title.includes("Column in the way"));
  await settled(page);
  assert.equal(await pictureOf(page), picture);
  const marks = await page.locator(".vw-inset img").evaluate(async (image: HTMLImageElement) => {
    await image.decode();
    const context = new OffscreenCanvas(image.naturalWidth, image.naturalHeight).getContext("2d");
    context?.drawImage(image, 0, 0);
    const at = (x: number, y: number): string =>
      String(context?.getImageData(x * image.naturalWidth, y * image.naturalHeight, 1, 1).data);
    return [at(0.25, 0.1), at(0.11, 0.9), at(0.9, 0.9)];
  });
  assert.deepEqual(marks, ["229,40,60,255", "229,40,60,255", "255,255,255,255"]);

  for (const format of ["bcf-3.0", "bcf-2.1"]) {
    const filter = encodeURIComponent("title eq 'Column in the way'");
    const file = await fetch(`${hub.url}/api/v1/projects/${site.id}/export?format=${format}&$filter=${filter}`, {
      headers: { Authorization: `Bearer ${key}` },
    });
    const copy = await Site.create(hub, key);
    await upload(hub, key, copy.id, "copy.bcf", Buffer.from(await file.arrayBuffer()));
    await page.goto(`/projects/${copy.id}/topics/1`);
    const { visible, selected, coloured } = await settled(page);
    assert.deepEqual([visible, selected, coloured], [made.visible, made.selected, made.coloured]);
    // BCF 2.1 has no aspect ratio, so on an upright canvas its frame is a little wider.
    if (format === "bcf-3.0") assert.equal(await pictureOf(page), picture);
  }
});

test("a comment keeps its view, a failed save keeps the draft, and the comment leads back to it", async (t) => {
  const page = await openTopic(t, { expectErrors: [/ERR_FAILED/] });
  await press(page, "Models and properties");
  await page.getByLabel("Show services.ifc").uncheck();
  await press(page, "Save this view");
  const dialog = page.getByRole("dialog");
  await dialog.getByRole("textbox", { name: "Comment" }).fill("Without the duct");
  await page.route("**/captures*", (route) => route.abort(), { times: 1 });
  await dialog.getByRole("button", { name: "Add comment" }).click();
  await dialog.getByText("The hub cannot be reached").waitFor();
  await dialog.getByRole("button", { name: "Add comment" }).click();
  await page.locator("#activity div", { hasText: "Without the duct" }).first().waitFor();

  await page.goto(new URL(page.url()).pathname);
  assert.ok((await settled(page)).visible.includes(globalId("Duct")));
  await page.locator("#activity [data-viewpoint]").last().click();
  assert.deepEqual((await settled(page)).visible, ids("Wall", "Column", "West post", "East post"));
});

test("pins follow the filter and live changes, and lead to their topics", async (t) => {
  const project = await Site.create(hub, key);
  const about = (name: string): Promise<{ guid: string; url: string }> =>
    project.topic([{ components: { selection: named(name) } }]);
  const [wall] = [await about("Wall"), await about("East post")];
  const page = await openPage(t, hub, { user, reducedMotion: "reduce" });
  await page.goto(`/projects/${project.id}/viewer`);
  assert.equal((await settled(page)).models.length, 2);
  await page.getByRole("link", { name: "#2 Clash (Open)" }).waitFor();
  assert.deepEqual(await accessibilityFaults(page), []);

  await project.api("PUT", `topics/${wall.guid}`, { title: "Clash", topic_status: "Closed" });
  await about("East post");
  await page.getByRole("button", { name: "2 topics" }).click();
  assert.equal(await page.locator(".vw-pin-list a").count(), 2);
  await page.locator("summary", { hasText: "Status" }).click();
  await page.getByRole("checkbox", { name: "Closed" }).check();
  await page.getByRole("button", { name: "2 topics" }).waitFor({ state: "detached" });
  await page.keyboard.press("Escape");
  await page.locator('.vw-pin[data-category="closed"]').click();
  await page.waitForURL((url) => url.pathname === wall.url && url.search === "?status=Closed");
});

test("on a phone the toolbar fits, a tap picks, and a pinch zooms", async (t) => {
  const page = await openTopic(t, phone);
  const bar = await page
    .getByRole("toolbar", { name: "Viewer" })
    .evaluate((e) => [e.scrollWidth <= e.clientWidth, e.getBoundingClientRect().right <= innerWidth]);
  assert.deepEqual(bar, [true, true]);
  await page.locator(".vw-canvas").scrollIntoViewIfNeeded();
  const [x, y] = (await placeOf(page, 5, 4)).page;
  await page.touchscreen.tap(x, y);
  const before = await settled(page);
  assert.deepEqual(before.selected, ids("Duct"));

  const input = await page.context().newCDPSession(page);
  const fingers = (span: number): { x: number; y: number; id: number }[] =>
    [-1, 1].map((side, id) => ({ x: x + side * span, y, id }));
  await input.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: fingers(40) });
  await input.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: fingers(80) });
  await input.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  const scales = [before, await settled(page)].map(({ viewpoint }) => viewpoint.camera?.view_to_world_scale ?? 0);
  assert.equal((scales[0] / scales[1]).toFixed(2), "2.00");

  await page.goto(`/projects/${site.id}/viewer`);
  await settled(page);
  assert.equal(await page.locator(".viewer").evaluate((e) => Math.round(e.getBoundingClientRect().bottom)), 844);
});
