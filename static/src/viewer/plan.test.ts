import assert from "node:assert/strict";
import { test } from "node:test";
import { BoxGeometry } from "three";
import type { MeshModel } from "./meshfile";
import { planOf } from "./plan";
import { shapeOf } from "./shape";

/** One unit cube, kilometres out, with its sides stretched and its middle at height z. */
function cube(ifcClass: string, [x, y, height]: number[], z: number): MeshModel {
  const box = new BoxGeometry();
  const shape = shapeOf(
    Float32Array.from(box.attributes.position.array),
    3,
    Uint32Array.from(box.index?.array ?? []),
    1e-4,
  );
  return {
    source: "",
    origin: [500_000, 6_000_000, 100],
    elements: [{ guid: "", ifcClass, name: "", tag: "", storey: "", whole: -1, hasGeometry: true }],
    shapes: [shape],
    placements: [{ element: 0, shape: 0, colour: 0, matrix: Float32Array.of(x, 0, 0, 0, y, 0, 0, 0, height, 0, 0, z) }],
  };
}

const level = { floor: 100, height: 1.2, matrix: [1, 0, 0, -1, -500_000, 6_000_000] };

function signedArea(path: string): number {
  const n = path.slice(1, -1).split(" ").map(Number);
  let sum = 0;
  for (let i = 0; i < n.length; i += 2) sum += n[i] * n[(i + 3) % n.length] - n[(i + 2) % n.length] * n[i + 1];
  return sum / 2;
}

test("a wall is one closed outline, which runs the same way when it is mirrored", () => {
  const [plain, mirrored] = [4, -4].map((length) => planOf(cube("IfcWall", [length, 0.25, 3], 1.5), level));
  assert.match(plain.walls, /^M[^M]+Z$/);
  assert.equal(Math.abs(signedArea(plain.walls)).toFixed(3), "1.000");
  assert.equal(signedArea(mirrored.walls).toFixed(3), signedArea(plain.walls).toFixed(3));
});

test("a table shows from above, and spaces and what is overhead do not", () => {
  const table = planOf(cube("IfcFurniture", [2, 1, 0.75], 0.375), level);
  assert.deepEqual([table.below.match(/M/g)?.length, table.walls, table.outlines], [4, "", ""]);
  for (const hidden of [cube("IfcSpace", [4, 4, 3], 1.5), cube("IfcWall", [4, 0.25, 3], 4.5)]) {
    assert.deepEqual(planOf(hidden, level), { below: "", outlines: "", walls: "" });
  }
});
