import { orbited, panned, walked, zoomed } from "./navigation";
import type { Viewer } from "./viewer";

const arrows: Record<string, [x: number, y: number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** By the key's place and not its letter, so that other keyboard layouts walk alike. */
const strides: Record<string, [forward: number, right: number, up: number, turn: number]> = {
  KeyW: [1, 0, 0, 0],
  KeyS: [-1, 0, 0, 0],
  KeyA: [0, -1, 0, 0],
  KeyD: [0, 1, 0, 0],
  KeyE: [0, 0, 1, 0],
  KeyQ: [0, 0, -1, 0],
  ArrowUp: [1, 0, 0, 0],
  ArrowDown: [-1, 0, 0, 0],
  ArrowLeft: [0, 0, 0, 1],
  ArrowRight: [0, 0, 0, -1],
};

const metresPerSecond = 2.5;
const radiansPerSecond = 1.4;
const centre = { x: 0, y: 0 };

/** Steers the viewer by keyboard while the canvas has the focus. Keys that it has no use for go to the page. */
export function listenToKeys(viewer: Viewer, shortcuts: Record<string, () => void>): void {
  const { canvas } = viewer.stage;
  const held = new Set<string>();
  let running = false;
  let frame = 0;

  const stride = (seconds: number): void => {
    const metres = seconds * metresPerSecond * (running ? 3 : 1);
    for (const code of held) {
      const [forward, right, up, turn] = strides[code];
      viewer.move((view) => {
        const turned = orbited(view, view.position, turn * seconds * radiansPerSecond, 0);
        return walked(turned, forward * metres, right * metres, up * metres);
      });
    }
  };
  const keepWalking = (since: number): void => {
    frame = requestAnimationFrame(() => {
      const now = performance.now();
      stride(Math.min(0.25, (now - since) / 1000));
      if (held.size > 0) keepWalking(now);
      else frame = 0;
    });
  };

  const handle = ({ key, code, shiftKey }: KeyboardEvent): boolean => {
    if (viewer.tool === "walk" && code in strides) {
      // A tap that ends before the next frame still moves.
      if (held.size < held.add(code).size) stride(0.04);
      if (frame === 0) keepWalking(performance.now());
    } else if (key in arrows) {
      const [x, y] = arrows[key];
      const grip = viewer.grip(centre);
      viewer.move((view) =>
        shiftKey ? panned(view, grip, { x: -x / 10, y: -y / 10 }) : orbited(view, grip, x * 0.13, -y * 0.13),
      );
    } else if (["+", "=", "-"].includes(key)) {
      viewer.move((view) => zoomed(view, viewer.grip(centre), key === "-" ? 1.25 : 0.8));
    } else if (key.toLowerCase() in shortcuts) {
      shortcuts[key.toLowerCase()]();
    } else {
      return false;
    }
    return true;
  };

  canvas.addEventListener("keydown", (event) => {
    running = event.shiftKey;
    if (event.ctrlKey || event.metaKey || event.altKey || !handle(event)) return;
    event.preventDefault();
    event.stopPropagation();
  });
  canvas.addEventListener("keyup", (event) => {
    running = event.shiftKey;
    held.delete(event.code);
  });
  canvas.addEventListener("blur", () => held.clear());
}
