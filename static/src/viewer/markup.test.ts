import assert from "node:assert/strict";
import { test } from "node:test";
import { clustered } from "./anchor";
import { isBlank, type Mark, type MarkKind, strokesOf } from "./markup";

const dragged = (kind: MarkKind, x: number, y: number): Mark => ({
  kind,
  colour: "red",
  points: [
    [100, 100],
    [101, 101],
    [x, y],
  ],
});

test("an arrow's head is at the end of the drag, with its barbs behind it", () => {
  const [shaft, [left, tip, right]] = strokesOf(dragged("arrow", 300, 100), 4);
  assert.equal(String([shaft, tip]), "100,100,300,100,300,100");
  assert.equal(String([left, right].flat().map(Math.round)), "283,90,283,110");
});

test("a rectangle and an ellipse fill the drag in any direction", () => {
  for (const kind of ["rectangle", "ellipse"] as const) {
    const [points] = strokesOf(dragged(kind, 20, 160), 4);
    const extent = [0, 1].flatMap((axis) => [Math.min, Math.max].map((end) => end(...points.map((p) => p[axis]))));
    assert.deepEqual(extent, [20, 100, 100, 160]);
  }
});

test("a click without a drag, and text without letters, leave no mark", () => {
  assert.ok(isBlank(dragged("pen", 100, 101)));
  assert.ok(!isBlank(dragged("pen", 100, 110)));
  assert.ok(isBlank({ ...dragged("text", 0, 0), text: " " }));
});

test("pins gather across the borders of the grid, and only within reach", () => {
  const groups = clustered(
    [29, 31, 58, 60, 200].map((x) => ({ x, y: 0 })),
    30,
  );
  assert.deepEqual(
    groups.map((group) => group.map(({ x }) => x)),
    [[29, 31, 58], [60], [200]],
  );
});
