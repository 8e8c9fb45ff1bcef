// Showing viewpoints, on a made-up building whose pixels follow from its measurements.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import type { Page } from "playwright-core";
import { openPage, startHub } from "./harness";
import { type Box, building, globalId, ifcOf } from "./viewer_fixture";
import { canvasBox, pixelAt, settled, upload } from "./viewer_page";
import { direction, hueAt, hueOf, ids, named, point, Site } from "./viewer_site";

const hub = await startHub();
const user = await hub.addUser("coordinator@example.org", { admin: true });
const key = await hub.cli(["key", "create", user.email]);
const site = await Site.create(hub, key);

/** A PNG of one cyan pixel. */
const cyan = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGNg+P8fAAMBAf+2EqLVAAAAAElFTkSuQmCC";
const snapshot = { snapshot_type: "png", snapshot_data: cyan };
const showing = (default_visibility: boolean, ...names: string[]): object => ({
  components: { visibility: { default_visibility, exceptions: named(...names) } },
});

async function next(page: Page): ReturnType<typeof settled> {
  await page.getByRole("button", { name: "Next viewpoint" }).click();
  return settled(page);
}

/** Counts the calls that send geometry and that draw, where the viewer cannot misreport them. */
async function countCalls(page: Page): Promise<() => Promise<{ sent: number; drawn: number }>> {
  await page.addInitScript(() => {
    const calls = { sent: 0, drawn: 0 };
    const kinds = { bufferData: "sent", bufferSubData: "sent", drawElements: "drawn", drawArrays: "drawn" } as const;
    for (const [name, kind] of Object.entries(kinds)) {
      const original = Reflect.get(WebGL2RenderingContext.prototype, name);
      Reflect.set(WebGL2RenderingContext.prototype, name, function (this: unknown, ...values: unknown[]) {
        calls[kind]++;
        return original.apply(this, values);
      });
    }
    Reflect.set(window, "takeCalls", () => {
      const taken = { ...calls };
      calls.sent = calls.drawn = 0;
      return taken;
    });
  });
  return () => page.evaluate("takeCalls()");
}

test("each part of a viewpoint shows where it should, 6,000 km from zero", async (t) => {
  const planes = Array.from({ length: 40 }, (_, i) => ({
    location: point([48.5 - i, 0, 0]),
    direction: direction([1, 0, 0]),
  }));
  const { url } = await site.topic([
    {},
    showing(true, "Wall", "Frame"),
    {
      components: {
        selection: named("Duct"),
        coloring: [
          { color: "00FFFF", components: named("Frame") },
          { color: "8000FF00", components: named("East post") },
        ],
      },
    },
    { clipping_planes: [...planes, { location: point([0, 0.5, 0]), direction: direction([0, -1, 0]) }] },
    {
      lines: [{ start_point: point([0, 0, -1]), end_point: point([10, 0, -1]) }],
      bitmaps: [
        {
          bitmap_type: "png",
          bitmap_data: cyan,
          location: point([2, -1, 1.5]),
          normal: direction([0, -1, 0]),
          up: direction([0, 0, 1]),
          height: 1,
        },
      ],
    },
    {
      perspective_camera: {
        camera_view_point: point([2, -10, 0]),
        camera_direction: direction([0, 1, 0]),
        camera_up_vector: direction([0, 1, 1]),
        field_of_view: 90,
        aspect_ratio: 2,
      },
    },
  ]);
  const page = await openPage(t, hub, { user, reducedMotion: "reduce" });
  const hues = (...places: [number, number][]): Promise<string[]> =>
    Promise.all(places.map(([x, z]) => hueAt(page, x, z)));
  await page.goto(url);

  assert.deepEqual((await settled(page)).visible, ids("Wall", "Column", "West post", "East post", "Duct"));
  assert.deepEqual(await hues([1.5, 1], [3.95, 1], [4.05, 1], [5, 1], [6.5, 1], [5, 4]), [
    "red",
    "red",
    "nothing",
    "nothing",
    "yellow",
    "magenta",
  ]);

  assert.deepEqual((await next(page)).visible, ids("Column", "Duct"));
  assert.deepEqual(await hues([1.5, 1], [3, 1], [6.5, 1]), ["green", "nothing", "nothing"]);

  const painted = await next(page);
  assert.deepEqual(painted.selected, ids("Duct"));
  assert.deepEqual(painted.coloured, { [globalId("West post")]: "00FFFF", [globalId("East post")]: "8000FF00" });
  assert.deepEqual(await hues([5, 4], [6.5, 1], [9.5, 1]), ["blue", "cyan", "translucent green"]);

  await next(page);
  assert.deepEqual(await hues([1.5, 1], [3, 1], [9.4, 1], [9.6, 1]), ["green", "nothing", "yellow", "nothing"]);

  await next(page);
  assert.deepEqual(await hues([5, -1], [5, -1.2], [2.4, 1.9], [2.6, 1.9]), ["red", "nothing", "cyan", "red"]);

  // The frame, twice as wide as high, spans 40 m at the wall, and the canvas is narrower than it.
  await next(page);
  const { width, height } = await canvasBox(page);
  const seen = async (x: number, z: number): Promise<string> =>
    hueOf(await pixelAt(page, width / 2 + ((x - 2) * width) / 40, height / 2 - (z * width) / 40));
  assert.deepEqual(
    [await seen(0.15, 2.85), await seen(-0.15, 2.85), await seen(0.15, 3.1)],
    ["red", "nothing", "nothing"],
  );

  await page.reload();
  assert.equal((await settled(page)).viewpoint.camera?.orthogonal, undefined, "the address restores the viewpoint");
});

test("a viewpoint sends no geometry, draw calls do not grow with elements, and at rest nothing is drawn", async (t) => {
  const page = await openPage(t, hub, { user, reducedMotion: "reduce" });
  const takeCalls = await countCalls(page);
  const calls = [];
  for (const count of [4, 2500]) {
    const boxes = Array.from(
      { length: count },
      (_, i): Box => ({ ...building[0], name: `Block ${i}x`, from: [i, 0, 0], to: [i + 0.5, 1, 1] }),
    );
    const project = await Site.create(hub, key, false);
    await upload(hub, key, project.id, "blocks.ifc", ifcOf(boxes));
    const everyOther = boxes.filter((_, i) => i % 2).map((box) => box.name);
    const { url } = await project.topic([{}, showing(true, ...everyOther)], ["blocks.ifc"]);
    await page.goto(url);
    await settled(page);
    assert.ok((await takeCalls()).sent > 0);
    assert.equal((await next(page)).visible.length, count / 2);
    assert.equal((await takeCalls()).sent, 0);
    await settled(page);
    assert.deepEqual(await takeCalls(), { sent: 0, drawn: 0 });
    await page.locator(".vw-canvas").press("+");
    await settled(page);
    calls.push((await takeCalls()).drawn);
  }
  assert.deepEqual(calls, [2, 2], "one call for the faces and one for the edges");
});

test("the next topic keeps the canvas and the models, and a live change leaves the camera alone", async (t) => {
  const project = await Site.create(hub, key);
  const topics = [await project.topic([showing(true, "Wall")]), await project.topic([showing(true, "Duct")])];
  const page = await openPage(t, hub, { user });
  const takeCalls = await countCalls(page);
  await page.goto(`${topics[0].url}?sort=number`);
  await settled(page);
  await takeCalls();
  const canvas = await page.locator(".vw-canvas").elementHandle();
  await page.click("#topic-next");
  await page.waitForSelector('.viewer[data-topic="2"] .vw-canvas');
  assert.deepEqual((await settled(page)).visible, ids("Wall", "Column", "West post", "East post"));
  assert.equal(await canvas?.evaluate((element) => element.isConnected), true);
  assert.equal((await takeCalls()).sent, 0);

  await page.locator(".vw-canvas").press("ArrowLeft");
  const before = await settled(page);
  await project.viewpoint(topics[1].guid, showing(false, "Duct"));
  await page.getByText("1 / 2").waitFor();
  await upload(hub, key, project.id, "building.ifc", ifcOf(building.filter((box) => box.name !== "Column")));
  await page.waitForFunction(() => window.bcfhubViewer()?.visible.length === 3);
  assert.deepEqual((await settled(page)).viewpoint.camera, before.viewpoint.camera);
  assert.deepEqual((await next(page)).visible, ids("Duct"));
});

test("a mesh is made once, by an editor only, and again if it is damaged", async (t) => {
  const project = await Site.create(hub, key);
  const { url } = await project.topic([{}], ["building.ifc"]);
  const reader = await hub.addUser("reader@example.org");
  await hub.api(key, "PUT", `/api/v1/projects/${project.id}/members/${reader.email}`, { role: "viewer" });
  const visit = async (page: Page): Promise<string[]> => {
    const requests: string[] = [];
    page.removeAllListeners("request").on("request", (request) => {
      const [, part] = request.url().match(/\/(ifc|mesh)$/) ?? [];
      if (part) requests.push(`${request.method()} ${part}`);
    });
    await page.goto(url);
    assert.deepEqual((await settled(page)).models, ["building.ifc"]);
    assert.equal(await hueAt(page, 1.5, 1), "red");
    return requests;
  };
  const reading = await openPage(t, hub, { user: reader });
  const editing = await openPage(t, hub, { user });
  assert.deepEqual(await visit(reading), ["GET mesh", "GET ifc"]);
  assert.equal(await reading.getByRole("button", { name: "Save this view" }).count(), 0);
  assert.deepEqual(await visit(editing), ["GET mesh", "GET ifc", "POST mesh"]);
  assert.deepEqual(await visit(reading), ["GET mesh"]);

  // One bit turns in the hub's storage, and a browser that has no copy yet comes by.
  const stored = readdirSync(hub.data, { recursive: true, encoding: "utf8" }).filter((name) =>
    /[0-9a-f]{64}$/.test(name),
  );
  for (const path of stored.map((name) => join(hub.data, name))) {
    const bytes = readFileSync(path);
    if (bytes.toString("latin1", 0, 8) !== "BCFHMESH") continue;
    bytes[bytes.length >> 1] ^= 1;
    writeFileSync(path, bytes);
  }
  const mending = await openPage(t, hub, { user });
  assert.deepEqual(await visit(mending), ["GET mesh", "GET ifc", "POST mesh"]);
  assert.deepEqual(await visit(mending), ["GET mesh"]);
});

test("it says what is missing, and lays the snapshot over the view", async (t) => {
  const { url } = await site.topic(
    [{ snapshot, components: { selection: named("Wall", "Lift", "Shaft") } }],
    ["building.ifc", "lifts.ifc"],
  );
  const page = await openPage(t, hub, { user });
  await page.goto(url);
  await settled(page);
  await page.getByText("2 of 3 elements missing").click();
  assert.deepEqual(await page.locator(".vw-notice li").allTextContents(), ["lifts.ifc"]);

  await page.getByRole("slider", { name: "Lay the snapshot over the view" }).fill("60");
  const { width, height } = await canvasBox(page);
  const laid = await page.locator(".vw-laid-over").evaluate((image) => [image.clientHeight, image.style.opacity]);
  assert.deepEqual(laid, [Math.round(Math.min(width, height)), "0.6"]);
});

test("without a model, WebGL or JavaScript the snapshot shows, with the reason", async (t) => {
  const empty = await Site.create(hub, key, false);
  const check = async (page: Page, url: string, reason: RegExp): Promise<void> => {
    await page.goto(url);
    await page.locator(".vw-reason:visible", { hasText: reason }).waitFor();
    const picture = page.locator(".vw-still > img:visible");
    const first = await picture.getAttribute("src");
    await page
      .getByLabel(/^(Next viewpoint|Viewpoint 2)$/)
      .filter({ visible: true })
      .click();
    await page.waitForURL(/viewpoint=/);
    assert.notEqual(await picture.getAttribute("src"), first);
  };
  const page = await openPage(t, hub, { user });
  await check(
    page,
    (await empty.topic([{ snapshot }, { snapshot }])).url,
    /no model yet. The topic names building.ifc/,
  );

  const { url } = await site.topic([{ snapshot }, { snapshot }]);
  await page.addInitScript("HTMLCanvasElement.prototype.getContext = () => null");
  await check(page, url, /no WebGL 2/);
  await check(await openPage(t, hub, { user, javaScriptEnabled: false }), url, /needs JavaScript/);
});
