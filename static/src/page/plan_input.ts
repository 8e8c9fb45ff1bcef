// Pan, zoom and choose a spot on a plan: by mouse, by one or two fingers, and by keys.
import { look, pan, pointAt, viewOf, zoom } from "./plan_view";
import { refresh } from "./refresh";

/** A press that moves fewer pixels than this is a click. */
const SLOP = 6;
const STEP = 1.6;

const pointers = new Map<number, { x: number; y: number }>();
let travelled = 0;

const planOf = (event: Event): SVGSVGElement | null => (event.target as Element).closest?.("svg#plan");

/** The hub then says which room the spot is in, and offers what can be done there. */
function choose(plan: SVGSVGElement, at: { x: number; y: number }): void {
  const local = new DOMMatrix(JSON.parse(plan.dataset.fromLocal ?? "")).inverse().transformPoint({ x: at.x, y: at.y });
  const url = new URL(location.href);
  url.searchParams.delete("space");
  url.searchParams.set("level", plan.dataset.level ?? "");
  url.searchParams.set("x", local.x.toFixed(2));
  url.searchParams.set("y", local.y.toFixed(2));
  history.replaceState(history.state, "", url);
  void refresh();
}

document.addEventListener("pointerdown", (event) => {
  if (!planOf(event) || event.button > 1) return;
  if (event.isPrimary) {
    pointers.clear();
    travelled = 0;
  }
  pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
});

document.addEventListener("pointermove", (event) => {
  const [last, plan] = [pointers.get(event.pointerId), document.querySelector<SVGSVGElement>("svg#plan")];
  if (!last || !plan) return;
  const now = { x: event.clientX, y: event.clientY };
  const other = [...pointers.values()].find((pointer) => pointer !== last);
  const distance = Math.hypot(now.x - last.x, now.y - last.y);
  if (!other && travelled === 0 && distance < SLOP) return;
  travelled += distance;
  pointers.set(event.pointerId, now);
  pan(plan, (now.x - last.x) / pointers.size, (now.y - last.y) / pointers.size);
  if (!other) return;
  const spread = (from: { x: number; y: number }): number =>
    Math.max(1, Math.hypot(from.x - other.x, from.y - other.y));
  zoom(plan, spread(now) / spread(last), pointAt(plan, (now.x + other.x) / 2, (now.y + other.y) / 2));
});

for (const type of ["pointerup", "pointercancel"] as const) {
  document.addEventListener(type, (event) => void pointers.delete(event.pointerId));
}

// Rooms and pins are links, which a browser would offer to drag away.
document.addEventListener("dragstart", (event) => {
  if (planOf(event)) event.preventDefault();
});

document.addEventListener("click", (event) => {
  const target = event.target as Element;
  const tool = target.closest<HTMLElement>("[data-zoom]")?.dataset.zoom;
  const plan = tool ? document.querySelector<SVGSVGElement>("svg#plan") : planOf(event);
  if (target.closest("#plan-floors a")) target.closest("details")?.removeAttribute("open");
  if (!plan) return;
  const dragged = travelled > 0 && event.detail > 0;
  if (tool === "home") look(plan, undefined);
  else if (tool) zoom(plan, tool === "in" ? STEP : 1 / STEP);
  else if (dragged || !target.closest("[data-pin]")) {
    event.preventDefault();
    plan.focus({ preventScroll: true });
    if (!dragged) choose(plan, pointAt(plan, event.clientX, event.clientY));
  }
});

// On the plan itself: a wheel listener on the document would slow the scrolling of every page.
function onWheel(event: WheelEvent): void {
  const plan = planOf(event);
  if (!plan) return;
  event.preventDefault();
  // A pinch on a touchpad comes as small steps with Ctrl.
  const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30) * (event.ctrlKey ? 5 : 1);
  zoom(plan, 2 ** Math.max(-1, Math.min(1, -pixels / 350)), pointAt(plan, event.clientX, event.clientY));
}

function listen(): void {
  document.getElementById("plan")?.addEventListener("wheel", onWheel, { passive: false });
}
document.addEventListener("hub:morphed", listen);
listen();

const keys: Record<string, (plan: SVGSVGElement) => void> = {
  ArrowLeft: (plan) => pan(plan, 40, 0),
  ArrowRight: (plan) => pan(plan, -40, 0),
  ArrowUp: (plan) => pan(plan, 0, 40),
  ArrowDown: (plan) => pan(plan, 0, -40),
  "+": (plan) => zoom(plan, STEP),
  "=": (plan) => zoom(plan, STEP),
  "-": (plan) => zoom(plan, 1 / STEP),
  "0": (plan) => look(plan, undefined),
  Enter: (plan) => choose(plan, viewOf(plan)),
};

document.addEventListener(
  "keydown",
  (event) => {
    const plan = planOf(event);
    if (!plan || event.target !== plan || event.ctrlKey || event.metaKey || event.altKey || !keys[event.key]) return;
    event.preventDefault();
    event.stopPropagation();
    keys[event.key](plan);
  },
  true,
);
