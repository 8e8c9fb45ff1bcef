import assert from "node:assert/strict";
import { test } from "node:test";
import { Box3, BoxGeometry, type BufferGeometry, CylinderGeometry, Ray, Vector3 } from "three";
import { batchOf, boundsOf } from "./batch";
import { placementOf } from "./bitmaps";
import { cutsAround, cutsOf, keptStretch, outlineOf } from "./clipping";
import { decodeMesh, encodeMesh, type MeshModel } from "./meshfile";
import { cast, snapped } from "./picking";
import { type Shape, shapeOf } from "./shape";

const shapeFrom = (geometry: BufferGeometry): Shape =>
  shapeOf(
    Float32Array.from(geometry.attributes.position.array),
    3,
    Uint32Array.from(geometry.index?.array ?? []),
    1e-4,
  );

/** Two unit cubes, 3 m apart along X and far from zero. The second is mirrored. */
const model: MeshModel = {
  source: "abc",
  origin: [155000, 463000, 0],
  elements: ["a", "b"].map((guid) => ({
    guid,
    ifcClass: "IfcWall",
    name: "Wänd",
    tag: "",
    storey: "",
    whole: -1,
    hasGeometry: true,
  })),
  shapes: [shapeFrom(new BoxGeometry())],
  placements: [
    { element: 0, shape: 0, colour: 0x80102030, matrix: Float32Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0) },
    { element: 1, shape: 0, colour: 0xff405060, matrix: Float32Array.of(-1, 0, 0, 0, 1, 0, 0, 0, 1, 3, 0, 0) },
  ],
};
const eastwards = new Ray(new Vector3(154990, 463000.4, 0.4), new Vector3(1, 0, 0));
const cutAt = (x: number, direction: number): ReturnType<typeof cutsOf> =>
  cutsOf([{ location: { x, y: 0, z: 0 }, direction: { x: direction, y: 0, z: 0 } }]);

test("a cube has 8 corners and 12 edges, and a cylinder only its rims", () => {
  const [cube] = model.shapes;
  assert.deepEqual([cube.positions.length / 3, cube.edges.length / 2, cube.solid], [8, 12, true]);
  assert.equal(shapeFrom(new CylinderGeometry(1, 1, 2, 16)).edges.length / 2, 32);
});

test("a T-junction inside a flat face draws no line", () => {
  const square = Float32Array.of(0, 0, 0, 2, 0, 0, 2, 2, 0, 0, 2, 0, 1, 1, 0, Number.NaN, 0, 0);
  const shape = shapeOf(square, 3, Uint32Array.of(0, 1, 2, 0, 4, 3, 4, 2, 3, 0, 1, 5, 0, 0, 1), 1e-4);
  assert.deepEqual([shape.triangles.length / 3, shape.edges.length / 2, shape.solid], [3, 4, false]);
});

test("faces end up turned outwards, whether the shape is inside out or mirrored", () => {
  const batch = batchOf({ ...model, shapes: [shapeFrom(new BoxGeometry().scale(-1, 1, 1))] });
  for (const { box, triangles } of batch.pieces) {
    for (let i = triangles[0]; i < triangles[1]; i += 3) {
      const [a, b, c] = [0, 1, 2].map((k) => new Vector3().fromArray(batch.positions, 3 * batch.triangles[i + k]));
      assert.ok(
        b
          .sub(a)
          .cross(c.sub(a))
          .dot(a.sub(box.getCenter(new Vector3()))) > 0,
      );
    }
  }
});

test("a batch puts translucent pieces last, and gives bounds in world coordinates", () => {
  const batch = batchOf(model);
  assert.deepEqual(
    batch.pieces.map((piece) => piece.element),
    [1, 0],
  );
  assert.deepEqual([...batch.colours.slice(-4)], [0x10, 0x20, 0x30, 0x80]);
  assert.deepEqual([...boundsOf(batch, (i) => i === 1).min], [155002.5, 462999.5, -0.5]);
});

test("a mesh file reads back as it was written", async () => {
  assert.deepEqual(await decodeMesh(await encodeMesh(model), "abc"), model);
});

test("a mesh file that is cut off, changed, outdated, foreign or unsound is refused", async () => {
  const file = await encodeMesh(model);
  for (const length of [0, 11, 12, 40, file.length - 1]) await assert.rejects(decodeMesh(file.slice(0, length), "abc"));
  for (const at of [0, 8, 30, file.length >> 1, file.length - 6]) {
    await assert.rejects(
      decodeMesh(
        file.map((byte, i) => (i === at ? byte ^ 4 : byte)),
        "abc",
      ),
    );
  }
  await assert.rejects(decodeMesh(file, "other"), /another model/);
  const unsound = { ...model, shapes: [{ ...model.shapes[0], edges: Uint32Array.of(0, 8) }] };
  await assert.rejects(decodeMesh(await encodeMesh(unsound), "abc"), /damaged/);
});

test("picking finds the nearest face that is neither hidden nor cut away", () => {
  const batch = batchOf(model);
  const found = (cuts: ReturnType<typeof cutsOf>, shows: (i: number) => boolean): unknown => {
    const hit = cast(batch, eastwards, cuts, shows);
    return hit && [hit.element, hit.point.x, hit.normal.x];
  };
  assert.deepEqual(
    found([], () => true),
    [0, 154999.5, -1],
  );
  assert.deepEqual(
    found([], (i) => i === 1),
    [1, 155002.5, -1],
  );
  assert.deepEqual(
    found(cutAt(155001, -1), () => true),
    [1, 155002.5, -1],
  );
  assert.equal(
    found(cutAt(155001, 1), (i) => i === 1),
    undefined,
  );
});

test("a measurement snaps to a corner only within reach", () => {
  const hit = cast(batchOf(model), eastwards, [], () => true);
  assert.ok(hit);
  assert.deepEqual([...snapped(hit, 0.2)], [154999.5, 463000.5, 0.5]);
  assert.equal(snapped(hit, 0.1), hit.point);
});

test("a section box keeps its inside, and each side is outlined by the others", () => {
  const cuts = cutsAround(new Box3(new Vector3(1, 1, 1), new Vector3(2, 3, 4)));
  assert.deepEqual(keptStretch(new Ray(new Vector3(0, 2, 2), new Vector3(1, 0, 0)), cuts), { from: 1, to: 2 });
  const past = keptStretch(new Ray(new Vector3(0, 9, 2), new Vector3(1, 0, 0)), cuts);
  assert.ok(past.from > past.to);
  const outline = outlineOf(cuts[0], cuts, new Box3(new Vector3(), new Vector3(9, 9, 9)));
  assert.deepEqual(outline.map((point) => [...point].map((v) => v.toFixed(0)).join("")).sort(), [
    "211",
    "214",
    "231",
    "234",
  ]);
  assert.deepEqual(cutAt(0, 0), []);
});

test("a bitmap is centred, upright, and reads from the side of its normal", () => {
  const bitmap = { guid: "", location: { x: 5, y: 0, z: 1 }, normal: { x: 0, y: -2, z: 0 }, up: { x: 0, y: 0, z: 1 } };
  for (const height of [2, 2000]) {
    assert.deepEqual([...new Vector3(0.5, 0.5, 0).applyMatrix4(placementOf({ ...bitmap, height }, 3))], [8, 0, 2]);
  }
});
