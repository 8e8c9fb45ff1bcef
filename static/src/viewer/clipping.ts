import { type Box3, type Ray, Vector3 } from "three";
import { toVector, toVector3, uprightTo } from "./camera";
import type { ClippingPlane } from "./wire";

/** A clipping plane. Its unit direction points at the hidden side. */
export interface Cut {
  readonly location: Vector3;
  readonly direction: Vector3;
}

/** Reads BCF clipping planes, leaving out those without a direction. */
export function cutsOf(planes: ClippingPlane[] = []): Cut[] {
  return planes
    .map((plane) => ({ location: toVector3(plane.location), direction: toVector3(plane.direction).normalize() }))
    .filter((cut) => cut.direction.length() > 0.5);
}

export function planesOf(cuts: readonly Cut[]): ClippingPlane[] {
  return cuts.map((cut) => ({ location: toVector(cut.location), direction: toVector(cut.direction) }));
}

/** Returns how far the point lies on the hidden side. It is negative on the side that is kept. */
export const beyond = (cut: Cut, point: Vector3): number => point.clone().sub(cut.location).dot(cut.direction);

export const moved = (cut: Cut, metres: number): Cut => ({
  ...cut,
  location: cut.location.clone().addScaledVector(cut.direction, metres),
});

export const flipped = (cut: Cut): Cut => ({ ...cut, direction: cut.direction.clone().negate() });

/** Returns the six cuts that keep the inside of the box. */
export function cutsAround(box: Box3): Cut[] {
  return [0, 1, 2].flatMap((axis) =>
    [1, -1].map((sign) => ({
      location: box.getCenter(new Vector3()).setComponent(axis, (sign > 0 ? box.max : box.min).getComponent(axis)),
      direction: new Vector3().setComponent(axis, sign),
    })),
  );
}

/** Returns the stretch of the ray that no cut hides. There is none if from exceeds to. */
export function keptStretch(ray: Ray, cuts: readonly Cut[]): { from: number; to: number } {
  let from = 0;
  let to = Number.POSITIVE_INFINITY;
  for (const cut of cuts) {
    const start = beyond(cut, ray.origin);
    const rate = ray.direction.dot(cut.direction);
    if (rate > 0) to = Math.min(to, -start / rate);
    else if (rate < 0) from = Math.max(from, -start / rate);
    else if (start > 0) to = -1;
  }
  return { from, to };
}

/** Returns the polygon in which the cut meets the box, less what the other cuts hide. */
export function outlineOf(cut: Cut, cuts: readonly Cut[], box: Box3): Vector3[] {
  if (box.isEmpty()) return [];
  const centre = box.getCenter(new Vector3());
  centre.addScaledVector(cut.direction, -beyond(cut, centre));
  const up = uprightTo(cut.direction).multiplyScalar(box.getSize(new Vector3()).length());
  const side = up.clone().cross(cut.direction);
  const square = [up, side, up.clone().negate(), side.clone().negate()].map((arm) => centre.clone().add(arm));
  return [...cutsAround(box), ...cuts.filter((other) => other !== cut)].reduce(clipped, square);
}

/** One step of Sutherland and Hodgman's polygon clipping. */
function clipped(polygon: Vector3[], cut: Cut): Vector3[] {
  return polygon.flatMap((point, i) => {
    const next = polygon[(i + 1) % polygon.length];
    const here = beyond(cut, point) - 1e-9;
    const there = beyond(cut, next) - 1e-9;
    const kept = here <= 0 ? [point] : [];
    return here * there < 0 ? [...kept, point.clone().lerp(next, here / (here - there))] : kept;
  });
}
