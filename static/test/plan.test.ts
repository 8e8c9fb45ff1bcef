import assert from "node:assert/strict";
import { test } from "node:test";
import type { Page } from "playwright-core";
import { accessibilityFaults, openPage, phone, startHub } from "./harness";

const hub = await startHub();
const user = await hub.addUser("coordinator@example.org", { admin: true, name: "Coordinator" });
const key = await hub.cli(["key", "create", user.email]);
const sample = await hub.cli(["demo"]);

/** Where a point of the building, in metres east and north, is on the screen. */
function onScreen(page: Page, east: number, north: number): Promise<[number, number]> {
  return page.locator("#plan").evaluate(
    (plan: SVGSVGElement, at) => {
      const local = new DOMMatrix(JSON.parse(plan.dataset.fromLocal ?? ""));
      const { x, y } = local.transformPoint(at).matrixTransform(plan.getScreenCTM() ?? undefined);
      return [x, y] as [number, number];
    },
    { x: east, y: north },
  );
}

function assertNear(got: number[], want: number[], tolerance: number): void {
  assert.ok(
    want.every((value, i) => Math.abs(got[i] - value) <= tolerance),
    `got ${got}, want ${want}`,
  );
}

/** Tells for each point of the picture whether one of the paths fills it. */
function filled(page: Page, selector: string, points: number[][]): Promise<boolean[]> {
  return page
    .locator(selector)
    .evaluateAll(
      (paths: SVGPathElement[], all) => all.map(([x, y]) => paths.some((p) => p.isPointInFill(new DOMPoint(x, -y)))),
      points,
    );
}

test("a topic is raised on the sample's plan, seen live, and moved", async (t) => {
  const page = await openPage(t, hub, { user });
  await page.goto(`/projects/${sample}/plan`);
  await page.waitForSelector("#plan-cut[data-done]", { state: "attached", timeout: 90_000 });
  // The corridor's wall, the door in it, and the corridor.
  assert.deepEqual(
    await filled(page, ".walls", [
      [12, 5.26],
      [8.5, 5.26],
      [12, 6],
    ]),
    [true, false, false],
  );

  // A drag and the wheel move the plan, and choose nothing.
  const [x, y] = await onScreen(page, 15, 9);
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x - 200, y + 100, { steps: 2 });
  await page.mouse.up();
  const before = await page.getAttribute("#plan", "viewBox");
  await page.mouse.wheel(0, -200);
  await page.waitForSelector(`#plan:not([viewBox="${before}"])`);
  assertNear(await onScreen(page, 15, 9), [x - 200, y + 100], 2);
  assert.equal(new URL(page.url()).search, "");

  await page.mouse.click(...(await onScreen(page, 15, 4)));
  await page.getByRole("heading", { name: "0.02 Studio" }).waitFor();
  await page.locator("#plan-choice").getByText("Studio duct runs through the beam").waitFor();
  await page.getByLabel("Title").fill("Socket is missing");
  // Another spot keeps what has been typed, and the view.
  await page.mouse.click(...(await onScreen(page, 16, 10.5)));
  await page.getByRole("heading", { name: "0.06 Meeting room" }).waitFor();
  assertNear(await onScreen(page, 15, 9), [x - 200, y + 100], 2);
  assert.deepEqual(await accessibilityFaults(page), []);
  await page.getByRole("button", { name: "Raise topic" }).click();
  const number =
    (await page.getByRole("link", { name: "Socket is missing (Open)" }).locator("text").textContent()) ?? "";

  const topics = `/bcf/3.0/projects/${sample}/topics`;
  const [topic] = await hub.api<{ guid: string }[]>(key, "GET", `${topics}?$filter=title eq 'Socket is missing'`);
  type Point = { x: number; y: number; z: number };
  type View = { guid: string; orthogonal_camera: Record<string, Point>; clipping_planes: { location: Point }[] };
  const [view] = await hub.api<View[]>(key, "GET", `${topics}/${topic.guid}/viewpoints`);
  const { camera_view_point: eye, camera_direction: direction } = view.orthogonal_camera;
  assertNear([eye.x, eye.y, direction.z, view.clipping_planes[0].location.z], [16, 10.5, -1, 1.2], 0.05);
  const snapshot = await page.request.get(`/projects/${sample}/topics/${number}/viewpoints/${view.guid}/snapshot`);
  assert.equal((await snapshot.body()).readUInt32BE(16), 1200, "the snapshot's width");

  await page.waitForSelector("body[data-connected]");
  await hub.api(key, "PUT", `${topics}/${topic.guid}`, { title: "Socket is missing", topic_status: "Closed" });
  await page.waitForSelector(`#pin-${number} .closed`);

  // The 3D view is slow to draw in software, and not what this is about.
  await page.route(/viewer\.js/, (route) => route.fulfill({ contentType: "text/javascript", body: "" }));
  await page.click(`#pin-${number}`);
  const location = page.getByRole("region", { name: "Location" });
  await location.getByRole("link", { name: "0.06 Meeting room" }).waitFor();
  assert.equal(await location.locator(".small-plan .plan-pin text").textContent(), number);
  await location.getByRole("link", { name: "Move" }).click();
  await page.getByLabel("Floor: Ground floor").click();
  await page.getByRole("link", { name: /^First floor/ }).click();
  await page.getByRole("link", { name: /1\.06 Kitchen/ }).click();
  await page.getByRole("button", { name: "Put it in 1.06 Kitchen" }).click();
  await page.getByText("put the topic at First floor, 1.06 Kitchen").waitFor();
  await location.getByRole("button", { name: "Reset" }).click();
  await location.getByText("Found from its viewpoint").waitFor();
  await location.getByRole("link", { name: "0.06 Meeting room" }).click();
  await page.getByText("Meeting room is 5 m² smaller than the brief").waitFor();
  assert.equal(await page.getByText("Studio duct runs through").count(), 0);
});

test("arcs are drawn as arcs, and fingers pinch and tap", async (t) => {
  const project = await hub.cli(["project", "create", "Depot"]);
  await hub.cli(["places", "import", "--project", project, "importexport/bimjson/testdata/depot.json"]);
  const page = await openPage(t, hub, { user, ...phone });
  await page.goto(`/projects/${project}/plan`);
  const room = page.locator(".plan-room");
  assert.equal((await room.getAttribute("d"))?.match(/L/g)?.length, 3);
  // Three walls, half a circle of 3 m, and a column of 1 m.
  assertNear([await room.evaluate((path: SVGPathElement) => path.getTotalLength())], [26 + 5 * Math.PI], 0.1);
  assert.deepEqual(
    await filled(page, ".plan-room", [
      [12.9, 3],
      [12.5, 5.5],
      [5, 3],
    ]),
    [true, false, false],
  );

  const [x, y] = await onScreen(page, 8, 3);
  const metre = async (): Promise<number> => (await onScreen(page, 9, 3))[0] - (await onScreen(page, 8, 3))[0];
  const start = await metre();
  const touch = await page.context().newCDPSession(page);
  const fingers = (apart: number): { x: number; y: number }[] => [-apart, apart].map((dx) => ({ x: x + dx, y }));
  await touch.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: fingers(40) });
  await touch.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: fingers(80) });
  await touch.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  assertNear([(await metre()) / start], [2], 0.05);
  assertNear(await onScreen(page, 8, 3), [x, y], 2);

  await page.touchscreen.tap(x, y);
  await page.getByText("Ground floor · 71.0 m² · Public").waitFor();
  assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 390);

  // The focus is on the plan and not on the room, so the keys go on from there.
  await page.keyboard.press("0");
  assertNear([await metre()], [start], 0.1);
});

test("without scripts, a room's link offers to raise a topic in it", async (t) => {
  const page = await openPage(t, hub, { user, javaScriptEnabled: false });
  await page.goto(`/projects/${sample}/plan`);
  await page.getByRole("link", { name: /0\.04 Accessible WC/ }).click();
  await page.getByLabel("Title").fill("Grab rail is loose");
  await page.getByRole("button", { name: "Raise topic" }).click();
  await page.getByRole("link", { name: "0.04 Accessible WC 1 open" }).waitFor();
});

test("a building's position is set on the places page", async (t) => {
  const project = await hub.cli(["project", "create", "Depot"]);
  await hub.cli(["places", "import", "--project", project, "importexport/bimjson/testdata/depot.json"]);
  const page = await openPage(t, hub, { user });
  await page.goto(`/projects/${project}/places`);
  await page.getByText("Set its position").click();
  await page.getByLabel("Offset x").fill("100.5");
  await page.getByLabel("Rotation").fill("-30");
  await page.getByRole("button", { name: "Save position" }).click();
  await page.getByText("The building's position was saved").waitFor();
  type Building = { geometry: { coordinates: number[] }; properties: Record<string, unknown> };
  const { geometry, properties } = await hub.api<Building>(
    key,
    "GET",
    `/bimjson/buildings/depot?project_id=${project}`,
  );
  assert.deepEqual([properties.model_offset, properties.model_rotation], [[100.5, 0, 0], -30]);
  assert.deepEqual(geometry.coordinates, [5.85, 51.84, 12]);
});

test("the filters of the plan and the viewer keep the rest of the address", async (t) => {
  const rest = "created.from=2001-01-01&topic=1&topic=2&category=open";
  const project = await hub.cli(["project", "create", "Depot"]);
  await hub.cli(["places", "import", "--project", project, "importexport/bimjson/testdata/depot.json"]);
  for (const javaScriptEnabled of [true, false]) {
    const page = await openPage(t, hub, { user, javaScriptEnabled });
    for (const path of ["plan", "viewer"]) {
      await page.goto(`/projects/${project}/${path}?${rest}`);
      if (javaScriptEnabled && path === "viewer") await page.waitForSelector(".viewer[data-mode]");
      await page.fill("#search", "duct");
      await page.press("#search", "Enter");
      await page.waitForURL(/q=duct/);
      assert.deepEqual(new URL(page.url()).search.slice(1).split("&").sort(), `${rest}&q=duct`.split("&").sort());
    }
  }
});

test("a draft comes back with the next spot that is chosen", async (t) => {
  const project = await hub.cli(["project", "create", "Depot"]);
  await hub.cli(["places", "import", "--project", project, "importexport/bimjson/testdata/depot.json"]);
  const page = await openPage(t, hub, { user });
  await page.goto(`/projects/${project}/plan`);
  await page.mouse.click(...(await onScreen(page, 8, 3)));
  await page.getByLabel("Title").fill("Socket is missing");
  await page.getByLabel("Back to the floor").click();
  await page.waitForSelector("#plan-raise", { state: "detached" });
  await page.mouse.click(...(await onScreen(page, 8, 3)));
  assert.equal(await page.getByLabel("Title").inputValue(), "Socket is missing");
});
