import { type Ray, Triangle, Vector3 } from "three";
import type { Batch } from "./batch";
import { type Cut, keptStretch } from "./clipping";

/** Where a ray meets an element, in world coordinates. */
export interface Hit {
  element: number;
  distance: number;
  point: Vector3;
  /** The face's normal, turned towards the ray's origin. */
  normal: Vector3;
  corners: Vector3[];
}

/** Finds the nearest face, of an element that passes the test, that no cut hides. */
export function cast(
  batch: Batch,
  ray: Ray,
  cuts: readonly Cut[],
  test: (element: number) => unknown,
): Hit | undefined {
  let { from, to } = keptStretch(ray, cuts);
  const local = ray.clone();
  local.origin.sub(batch.origin);
  const face = new Triangle();
  const point = new Vector3();
  let hit: Hit | undefined;
  for (const { element, box, triangles } of batch.pieces) {
    if (!test(element) || !local.intersectsBox(box) || box.distanceToPoint(local.origin) > to) continue;
    for (let i = triangles[0]; i < triangles[1]; i += 3) {
      face.a.fromArray(batch.positions, 3 * batch.triangles[i]);
      face.b.fromArray(batch.positions, 3 * batch.triangles[i + 1]);
      face.c.fromArray(batch.positions, 3 * batch.triangles[i + 2]);
      if (!local.intersectTriangle(face.a, face.b, face.c, false, point)) continue;
      const distance = point.distanceTo(local.origin);
      if (distance < from || distance >= to) continue;
      to = distance;
      const normal = face.getNormal(new Vector3());
      hit = {
        element,
        distance,
        point: point.clone().add(batch.origin),
        normal: normal.dot(ray.direction) > 0 ? normal.negate() : normal,
        corners: [face.a, face.b, face.c].map((corner) => corner.clone().add(batch.origin)),
      };
    }
  }
  return hit;
}

/** Returns the nearest corner of the face that was hit if it is within reach, or else the point itself. */
export function snapped({ point, corners }: Hit, reach: number): Vector3 {
  const [nearest] = [...corners].sort((a, b) => a.distanceTo(point) - b.distanceTo(point));
  return nearest.distanceTo(point) <= reach ? nearest : point;
}
