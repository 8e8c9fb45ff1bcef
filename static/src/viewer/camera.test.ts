import assert from "node:assert/strict";
import { test } from "node:test";
import { Box3, Vector3 } from "three";
import * as camera from "./camera";
import { facing, orbited, panned, walked, zoomed } from "./navigation";
import type { Camera } from "./wire";

const northwards: Camera = {
  position: { x: 0, y: -10, z: 0 },
  direction: { x: 0, y: 2, z: 0 },
  up: { x: 0, y: 1, z: 1 },
  field_of_view: 90,
  view_to_world_scale: 20,
  aspect_ratio: 2,
};

function view(change: Partial<Camera> = {}): camera.View {
  const result = camera.viewOf({ ...northwards, ...change });
  assert.ok(result);
  return result;
}

function near(actual: Iterable<number> | camera.Spot | undefined, expected: number[]): void {
  assert.ok(actual);
  const values = Symbol.iterator in actual ? [...actual] : [actual.x, actual.y];
  assert.ok(
    expected.every((value, i) => Math.abs(values[i] - value) < 1e-6),
    `${values} is not ${expected}`,
  );
}

const bothKinds = [view(), view({ orthogonal: true })];

test("a camera's vectors are made unit and square", () => {
  near(view().direction, [0, 1, 0]);
  near(view().up, [0, 0, 1]);
  near(view({ up: { x: 0, y: 3, z: 0 } }).up, [0, 0, 1]);
  near(view({ direction: { x: 0, y: 0, z: -1 }, up: { x: 0, y: 0, z: 0 } }).up, [0, 1, 0]);
});

test("a faulty camera gets defaults, and one that looks nowhere is none", () => {
  const { fov, aspect } = view({ field_of_view: 180, aspect_ratio: undefined });
  assert.deepEqual([fov, aspect], [60, 1]);
  assert.equal(camera.viewOf({ ...northwards, direction: { x: 0, y: 0, z: 0 } }), undefined);
});

test("field of view and scale are vertical and whole", () => {
  for (const kind of bothKinds) near(camera.spotOf(kind, new Vector3(20, 0, 10)), [1, 1]);
  assert.equal(camera.spotOf(view(), new Vector3(0, -11, 0)), undefined);
});

test("a narrow canvas keeps the frame's width, and a wide one its height", () => {
  for (const kind of bothKinds) {
    near(camera.spotOf(camera.framed(kind, 0.5), new Vector3(20, 0, 10)), [1, 0.25]);
    near(camera.spotOf(camera.framed(kind, 4), new Vector3(20, 0, 10)), [0.5, 1]);
  }
});

test("the ray through a spot meets what shows there", () => {
  for (const kind of bothKinds) {
    assert.ok(camera.rayThrough(kind, { x: 0.5, y: -0.5 }, 0.1).distanceToPoint(new Vector3(10, 0, -5)) < 1e-9);
  }
});

test("a fitted view holds the box, and no more than it must", () => {
  const box = new Box3(new Vector3(155000, 463000, 0), new Vector3(155030, 463008, 12));
  for (const kind of bothKinds) {
    const fit = camera.fitted(facing(kind, new Vector3(1, 2, -1)), box);
    const spots = camera.cornersOf(box).map((corner) => camera.spotOf(fit, corner) ?? { x: 9, y: 9 });
    near([Math.max(...spots.flatMap(({ x, y }) => [Math.abs(x), Math.abs(y)]))], [1 / 1.15]);
    const { near: front, far } = camera.depthRange(fit, box);
    assert.ok(camera.cornersOf(box).every((c) => camera.depthOf(fit, c) > front && camera.depthOf(fit, c) < far));
  }
});

test("a box is missed only when it is wholly out of sight", () => {
  const box = (x: number, y: number): Box3 => new Box3(new Vector3(x, y, 0), new Vector3(x + 1, y + 0.1, 1));
  for (const kind of bothKinds)
    assert.deepEqual(
      [19.5, 21].map((x) => camera.misses(kind, box(x, 0))),
      [false, true],
    );
  assert.ok(camera.misses(view(), box(0, -20)) && camera.misses(view(), new Box3()));
});

test("switching projection keeps the size of what lies at that depth", () => {
  for (const kind of bothKinds) near(camera.spotOf(camera.reprojected(kind, 10), new Vector3(4, 0, 5)), [0.2, 0.5]);
});

test("a flight to the far side goes round the subject, and ends where it should", () => {
  const to = view({ position: { x: 0, y: 10, z: 0 }, direction: { x: 0, y: -1, z: 0 } });
  const at = (t: number): camera.View => camera.between(view(), to, new Vector3(), t);
  near(at(0).position, [0, -10, 0]);
  near([at(0.5).position.length(), at(0.5).up.z], [10, 1]);
  near(at(1).position, [0, 10, 0]);
});

test("orbiting and zooming keep the point under the cursor, and panning carries it", () => {
  const held = new Vector3(4, 0, 5);
  for (const kind of bothKinds) {
    near(camera.spotOf(orbited(kind, held, 1, -0.4), held), [0.2, 0.5]);
    near(camera.spotOf(panned(kind, held, { x: 0.3, y: -0.1 }), held), [0.5, 0.4]);
    const closer = zoomed(kind, held, 0.5);
    near(camera.spotOf(closer, held), [0.2, 0.5]);
    near(camera.spotOf(closer, new Vector3(6, 0, 5)), [0.4, 0.5]);
  }
});

test("orbiting stops at straight down, and comes back from it", () => {
  const down = orbited(view(), new Vector3(), 0, -3);
  near(down.direction, [0, 0, -1]);
  near(orbited(down, new Vector3(), 0, Math.PI / 2).direction, [0, 1, 0]);
});

test("zooming passes through a wall", () => {
  let closer = view();
  for (let i = 0; i < 20; i++) closer = zoomed(closer, new Vector3(0, Math.max(0, closer.position.y + 0.01), 0), 0.7);
  assert.ok(closer.position.y > 0);
});

test("walking stays level while looking down", () => {
  near(walked(facing(view(), new Vector3(0, 1, -1)), 2, 1, 0).position, [1, -8, 0]);
});
