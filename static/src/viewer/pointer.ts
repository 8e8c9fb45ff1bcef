import type { Vector3 } from "three";
import type { Spot } from "./camera";
import { fit } from "./commands";
import { orbited, panned, walked, zoomed } from "./navigation";
import type { Viewer } from "./viewer";

interface Pixel {
  x: number;
  y: number;
}

/** A press that moves fewer pixels than this is a click. */
const dragThreshold = 4;
const radiansPerPixel = 0.006;

/** Steers the viewer by mouse, pen and touch. Clicks go to onClick, and idle movement to onHover. */
export function listenToPointer(
  viewer: Viewer,
  onClick: (spot: Spot, add: boolean) => void,
  onHover: (spot: Spot) => void,
): void {
  const { canvas } = viewer.stage;
  const pointers = new Map<number, Pixel>();
  let press: { at: Pixel; grip: Vector3; pans: boolean; dragged: boolean } | undefined;

  const pixelOf = (event: MouseEvent): Pixel => {
    const box = canvas.getBoundingClientRect();
    return { x: event.clientX - box.left, y: event.clientY - box.top };
  };
  const spotOf = ({ x, y }: Pixel): Spot => ({ x: (2 * x) / viewer.width - 1, y: 1 - (2 * y) / viewer.height });
  /** The middle of the fingers, and how far apart they are. */
  const hand = (): Pixel & { span: number } => {
    const [a, b = a] = [...pointers.values()];
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, span: Math.hypot(a.x - b.x, a.y - b.y) };
  };
  const zoom = (target: Vector3, factor: number): void =>
    viewer.move((view) =>
      viewer.tool === "walk" ? walked(view, -4 * Math.log(factor), 0, 0) : zoomed(view, target, factor),
    );

  canvas.addEventListener("pointerdown", (event) => {
    // The middle button would otherwise start the browser's own scrolling.
    if (event.button === 1) event.preventDefault();
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixelOf(event));
    const at = hand();
    const pans = event.button !== 0 || event.shiftKey || pointers.size > 1;
    press = { at, grip: viewer.grip(spotOf(at)), pans, dragged: pointers.size > 1 };
  });

  canvas.addEventListener("pointermove", (event) => {
    const now = pixelOf(event);
    if (!press || !pointers.has(event.pointerId)) return onHover(spotOf(now));
    press.dragged ||= Math.hypot(now.x - press.at.x, now.y - press.at.y) > dragThreshold;
    if (!press.dragged) return;
    const before = hand();
    pointers.set(event.pointerId, now);
    const after = hand();
    const [dx, dy] = [after.x - before.x, after.y - before.y];
    const { grip } = press;
    if (press.pans) {
      viewer.move((view) => panned(view, grip, { x: (2 * dx) / viewer.width, y: (-2 * dy) / viewer.height }));
      if (before.span > 0 && after.span > 0) zoom(grip, before.span / after.span);
    } else if (viewer.tool === "walk") {
      viewer.move((view) => orbited(view, view.position, (dx * radiansPerPixel) / 2, (dy * radiansPerPixel) / 2));
    } else {
      viewer.move((view) => orbited(view, grip, -dx * radiansPerPixel, -dy * radiansPerPixel));
    }
  });

  const release = (event: PointerEvent): void => {
    pointers.delete(event.pointerId);
    if (press && !press.dragged && event.type === "pointerup" && event.button === 0) {
      onClick(spotOf(pixelOf(event)), event.shiftKey || event.ctrlKey || event.metaKey);
    }
    if (pointers.size === 0) press = undefined;
  };
  canvas.addEventListener("pointerup", release);
  canvas.addEventListener("pointercancel", release);
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("dblclick", () => {
    if (viewer.tool === "select") fit(viewer);
  });
  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      // A pinch on a touchpad arrives as a wheel with Ctrl, in much smaller steps.
      const amount = Math.max(-0.5, Math.min(0.5, pixels * (event.ctrlKey ? 0.01 : 0.0015)));
      zoom(viewer.grip(spotOf(pixelOf(event))), Math.exp(amount));
    },
    { passive: false },
  );
}
