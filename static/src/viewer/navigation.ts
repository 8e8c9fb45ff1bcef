import { MathUtils, Quaternion, type Vector3 } from "three";
import { depthOf, halfHeightAt, rightOf, type Spot, uprightTo, type View, zenith } from "./camera";

/** Turns the view about the pivot, by radians about the vertical and upwards. It stops at the poles. */
export function orbited(view: View, pivot: Vector3, yaw: number, pitch: number): View {
  const elevation = Math.atan2(view.direction.z, view.up.z);
  const allowed = MathUtils.clamp(pitch, Math.min(0, -Math.PI / 2 - elevation), Math.max(0, Math.PI / 2 - elevation));
  const turn = new Quaternion()
    .setFromAxisAngle(zenith, yaw)
    .multiply(new Quaternion().setFromAxisAngle(rightOf(view), allowed));
  const direction = view.direction.clone().applyQuaternion(turn).normalize();
  return {
    ...view,
    position: view.position.clone().sub(pivot).applyQuaternion(turn).add(pivot),
    direction,
    up: uprightTo(direction, view.up.clone().applyQuaternion(turn)),
  };
}

/** Slides the view so that the held point moves across the canvas by that much. */
export function panned(view: View, held: Vector3, by: Spot): View {
  const half = halfHeightAt(view, Math.max(0.2, depthOf(view, held)));
  const position = view.position
    .clone()
    .addScaledVector(rightOf(view), -by.x * half * view.aspect)
    .addScaledVector(view.up, -by.y * half);
  return { ...view, position };
}

/** The least distance that zooming reckons with, so that it passes through a wall and never stalls. */
const leastReach = 0.6;

/** Zooms in (factor below 1) or out, keeping the target where it is on the canvas. */
export function zoomed(view: View, target: Vector3, factor: number): View {
  const offset = target.clone().sub(view.position);
  if (view.orthogonal) {
    const scale = MathUtils.clamp(view.scale * factor, 0.01, 1e6);
    const position = view.position
      .clone()
      .addScaledVector(offset.projectOnPlane(view.direction), 1 - scale / view.scale);
    return { ...view, position, scale };
  }
  offset.clampLength(leastReach, 1e6);
  return { ...view, position: view.position.clone().addScaledVector(offset, 1 - factor) };
}

/** Steps forwards and to the right on the level, and straight up, by metres. */
export function walked(view: View, forward: number, right: number, up: number): View {
  const side = rightOf(view).setZ(0).normalize();
  const position = view.position
    .clone()
    .addScaledVector(zenith.clone().cross(side), forward)
    .addScaledVector(side, right)
    .addScaledVector(zenith, up);
  return { ...view, position };
}

/** Turns the view to look along the direction, upright. */
export function facing(view: View, direction: Vector3): View {
  const unit = direction.clone().normalize();
  return { ...view, direction: unit, up: uprightTo(unit) };
}
