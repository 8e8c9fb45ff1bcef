import { Box3, MathUtils, Matrix4, Quaternion, Ray, Vector3 } from "three";
import type { Camera, Vector } from "./wire";

/** A camera in world coordinates, with unit vectors at right angles. It is never changed in place. */
export interface View {
  readonly orthogonal: boolean;
  readonly position: Vector3;
  readonly direction: Vector3;
  readonly up: Vector3;
  /** The whole vertical angle, in degrees. */
  readonly fov: number;
  /** The whole height of an orthogonal view, in metres. */
  readonly scale: number;
  /** The width over the height of the frame that must stay in sight. */
  readonly aspect: number;
}

/** A place on the canvas, from -1 to 1, with y upwards. */
export interface Spot {
  x: number;
  y: number;
}

export const zenith: Vector3 = new Vector3(0, 0, 1);

export const toVector3 = (v: Vector): Vector3 => new Vector3(v.x, v.y, v.z);
export const toVector = (v: Vector3): Vector => ({ x: v.x, y: v.y, z: v.z });

const halfTan = (degrees: number): number => Math.tan(MathUtils.degToRad(degrees) / 2);

/** Returns the unit vector at right angles to a unit direction that is nearest to up. */
export function uprightTo(direction: Vector3, up: Vector3 = zenith): Vector3 {
  const upright = up.clone().normalize().projectOnPlane(direction);
  if (upright.length() > 1e-6) return upright.normalize();
  return uprightTo(direction, Math.abs(direction.z) < 0.99 ? zenith : new Vector3(0, 1, 0));
}

export const rightOf = (view: View): Vector3 => view.direction.clone().cross(view.up);

export const initialView: View = {
  orthogonal: false,
  position: new Vector3(20, -26, 18),
  direction: new Vector3(-20, 26, -18).normalize(),
  up: uprightTo(new Vector3(-20, 26, -18).normalize()),
  fov: 50,
  scale: 20,
  aspect: 1,
};

/** Reads a BCF camera. One that looks nowhere gives undefined. */
export function viewOf(camera: Camera | undefined): View | undefined {
  if (!camera) return undefined;
  const direction = toVector3(camera.direction);
  if (!(direction.length() > 1e-12)) return undefined;
  direction.normalize();
  const { field_of_view: fov = 0, view_to_world_scale: scale = 0, aspect_ratio: aspect = 0 } = camera;
  return {
    orthogonal: camera.orthogonal ?? false,
    position: toVector3(camera.position),
    direction,
    up: uprightTo(direction, toVector3(camera.up)),
    fov: fov > 0 && fov < 180 ? fov : 60,
    scale: scale > 0 ? scale : initialView.scale,
    // BCF-XML 3.0, "Implementation notes": 1.0 where the source has none.
    aspect: aspect > 0 ? aspect : 1,
  };
}

/** Writes the view as a BCF camera. */
export function cameraOf(view: View): Camera {
  return {
    position: toVector(view.position),
    direction: toVector(view.direction),
    up: toVector(view.up),
    aspect_ratio: view.aspect,
    ...(view.orthogonal ? { orthogonal: true, view_to_world_scale: view.scale } : { field_of_view: view.fov }),
  };
}

/** Returns what a canvas of that aspect shows: a narrower one widens the view to keep the frame. */
export function framed(view: View, aspect: number): View {
  if (aspect >= view.aspect) return { ...view, aspect };
  const growth = view.aspect / aspect;
  const fov = MathUtils.radToDeg(2 * Math.atan(halfTan(view.fov) * growth));
  return { ...view, aspect, fov, scale: view.scale * growth };
}

export const depthOf = (view: View, point: Vector3): number => point.clone().sub(view.position).dot(view.direction);

/** Returns half the height of the view, in metres, at that depth. */
export const halfHeightAt = (view: View, depth: number): number =>
  view.orthogonal ? view.scale / 2 : depth * halfTan(view.fov);

/** Returns the point that shows at the spot and lies that deep. */
export function pointAt(view: View, spot: Spot, depth: number): Vector3 {
  const half = halfHeightAt(view, depth);
  return view.position
    .clone()
    .addScaledVector(view.direction, depth)
    .addScaledVector(rightOf(view), spot.x * half * view.aspect)
    .addScaledVector(view.up, spot.y * half);
}

/** Returns where the point shows, or undefined if it is behind a perspective camera. */
export function spotOf(view: View, point: Vector3): Spot | undefined {
  const offset = point.clone().sub(view.position);
  const half = halfHeightAt(view, offset.dot(view.direction));
  if (half <= 0) return undefined;
  return { x: offset.dot(rightOf(view)) / (half * view.aspect), y: offset.dot(view.up) / half };
}

/** Returns the line of sight through the spot, from the near plane on. */
export function rayThrough(view: View, spot: Spot, near: number): Ray {
  const origin = pointAt(view, spot, near);
  const direction = pointAt(view, spot, near + 1).sub(origin);
  return new Ray(origin, direction.normalize());
}

export function cornersOf({ min, max }: Box3): Vector3[] {
  return [0, 1, 2, 3, 4, 5, 6, 7].map(
    (i) => new Vector3(i & 1 ? max.x : min.x, i & 2 ? max.y : min.y, i & 4 ? max.z : min.z),
  );
}

/** Returns near and far planes that hold the box. An orthogonal view also shows what is behind it. */
export function depthRange(view: View, bounds: Box3): { near: number; far: number } {
  const box = bounds.isEmpty() ? new Box3().setFromCenterAndSize(view.position, new Vector3(2, 2, 2)) : bounds;
  const depths = cornersOf(box).map((corner) => depthOf(view, corner));
  const nearest = Math.min(...depths);
  const farthest = Math.max(...depths);
  if (view.orthogonal) return { near: nearest - 1, far: farthest + 1 };
  const near = Math.max(0.03, nearest * 0.9);
  return { near, far: Math.max(near, farthest) * 1.1 + 1 };
}

/** Tells whether the box is wholly out of sight, beyond one side of the view. */
export function misses(view: View, box: Box3): boolean {
  const right = rightOf(view);
  const sides = [right, right.clone().negate(), view.up, view.up.clone().negate()];
  const isBeyond = (corner: Vector3, side: number): boolean =>
    corner.clone().sub(view.position).dot(sides[side]) >
    halfHeightAt(view, depthOf(view, corner)) * (side < 2 ? view.aspect : 1);
  return box.isEmpty() || sides.some((_, side) => cornersOf(box).every((corner) => isBeyond(corner, side)));
}

/** Moves the view, without turning it, so that the box fills it. */
export function fitted(view: View, box: Box3): View {
  if (box.isEmpty()) return view;
  const margin = 1.15;
  const centre = box.getCenter(new Vector3());
  const right = rightOf(view);
  let half = 0.25;
  let distance = 0.5;
  for (const corner of cornersOf(box)) {
    corner.sub(centre);
    const reach = margin * Math.max(Math.abs(corner.dot(view.up)), Math.abs(corner.dot(right)) / view.aspect);
    half = Math.max(half, reach);
    distance = Math.max(distance, reach / halfTan(view.fov) - corner.dot(view.direction));
  }
  return { ...view, position: centre.addScaledVector(view.direction, -distance), scale: 2 * half };
}

/** Switches between perspective and orthogonal, keeping the size of what lies at that depth. */
export function reprojected(view: View, depth: number): View {
  if (!view.orthogonal) return { ...view, orthogonal: true, scale: 2 * halfHeightAt(view, depth) };
  const distance = view.scale / 2 / halfTan(view.fov);
  const position = view.position.clone().addScaledVector(view.direction, depth - distance);
  return { ...view, orthogonal: false, position };
}

export function orientationOf(view: View): Quaternion {
  const basis = new Matrix4().makeBasis(rightOf(view), view.up, view.direction.clone().negate());
  return new Quaternion().setFromRotationMatrix(basis);
}

/**
 * Returns the view a fraction t of the way from one to the other. It swings about the point looked
 * at, as deep as the subject lies, so that a flight to the far side goes round the building.
 */
export function between(start: View, to: View, subject: Vector3, t: number): View {
  const depth = (view: View): number => Math.max(1, depthOf(view, subject));
  const from = start.orthogonal === to.orthogonal ? start : reprojected(start, depth(start));
  const turn = orientationOf(from).slerp(orientationOf(to), t);
  const direction = new Vector3(0, 0, -1).applyQuaternion(turn);
  const centre = { x: 0, y: 0 };
  const target = pointAt(from, centre, depth(from)).lerp(pointAt(to, centre, depth(to)), t);
  return {
    orthogonal: to.orthogonal,
    position: target.addScaledVector(direction, -MathUtils.lerp(depth(from), depth(to), t)),
    direction,
    up: new Vector3(0, 1, 0).applyQuaternion(turn),
    fov: MathUtils.lerp(from.fov, to.fov, t),
    scale: from.scale * (to.scale / from.scale) ** t,
    aspect: MathUtils.lerp(from.aspect, to.aspect, t),
  };
}
