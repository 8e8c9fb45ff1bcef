// Where a plan is looked at. The page is morphed from the server's, so the view is kept here and put back.
import { recall, remember } from "./storage";

/** The middle of the picture, and the metres in one of its pixels. */
export interface View {
  x: number;
  y: number;
  pixel: number;
}

const FINEST_PIXEL = 0.001;
/** How many times the whole floor may be zoomed out from. */
const WIDEST = 6;
/** A view is taken up again on the way back from a topic, but not the next day. */
const KEPT_MS = 15 * 60_000;

/** The reader's own view of the building that it names. Without one, the whole floor shows. */
let own: (View & { of: string; at: number }) | undefined = JSON.parse(recall("plan view") ?? "null") ?? undefined;
if (own && Date.now() - own.at > KEPT_MS) own = undefined;

function home(plan: SVGSVGElement): View {
  const [x, y, width, height] = (plan.dataset.home ?? plan.getAttribute("viewBox") ?? "").split(" ").map(Number);
  const size = plan.getBoundingClientRect();
  return { x: x + width / 2, y: y + height / 2, pixel: Math.max(width / size.width, height / size.height) };
}

const nameOf = (plan: SVGSVGElement): string => `${location.pathname} ${plan.dataset.plan}`;

export const viewOf = (plan: SVGSVGElement): View => (own?.of === nameOf(plan) ? own : home(plan));

export function look(plan: SVGSVGElement, view: View | undefined): void {
  own = view && { ...view, of: nameOf(plan), at: Date.now() };
  show(plan);
}

/** The point of the picture that is under a point of the screen. */
export function pointAt(plan: SVGSVGElement, clientX: number, clientY: number): { x: number; y: number } {
  const [{ x, y, pixel }, box] = [viewOf(plan), plan.getBoundingClientRect()];
  return { x: x + (clientX - box.x - box.width / 2) * pixel, y: y + (clientY - box.y - box.height / 2) * pixel };
}

/** Zooms in by a factor about a point of the picture, which stays where it is. */
export function zoom(plan: SVGSVGElement, factor: number, about: { x: number; y: number } = viewOf(plan)): void {
  const view = viewOf(plan);
  const pixel = Math.min(Math.max(view.pixel / factor, FINEST_PIXEL), WIDEST * home(plan).pixel);
  const kept = pixel / view.pixel;
  look(plan, { x: about.x + (view.x - about.x) * kept, y: about.y + (view.y - about.y) * kept, pixel });
}

export function pan(plan: SVGSVGElement, right: number, down: number): void {
  const { x, y, pixel } = viewOf(plan);
  look(plan, { x: x - right * pixel, y: y - down * pixel, pixel });
}

function show(plan: SVGSVGElement): void {
  const [{ x, y, pixel }, { width, height }] = [viewOf(plan), plan.getBoundingClientRect()];
  if (!Number.isFinite(pixel)) return;
  if (plan.dataset.plan) {
    plan.setAttribute(
      "viewBox",
      [x - (width * pixel) / 2, y - (height * pixel) / 2, width * pixel, height * pixel].join(" "),
    );
  }
  if (plan.style.getPropertyValue("--pixel") === String(pixel)) return;
  plan.style.setProperty("--pixel", String(pixel));
  for (const text of plan.querySelectorAll<SVGTextElement>("[data-need]")) {
    text.setAttribute("visibility", Number(text.dataset.need) < 1000 * pixel ? "hidden" : "visible");
  }
  const bar = document.getElementById("plan-scale");
  if (!bar) return;
  const decade = 10 ** Math.floor(Math.log10(90 * pixel));
  const metres = decade * ([5, 2].find((step) => step * decade <= 90 * pixel) ?? 1);
  bar.style.width = `${metres / pixel}px`;
  bar.textContent = `${+metres.toPrecision(1)} m`;
}

const sizes = new ResizeObserver(showAll);

function showAll(): void {
  for (const plan of document.querySelectorAll<SVGSVGElement>("svg.plan")) show(plan);
}

let chosen: string | undefined;

/** A spot that comes by a link must show, wherever the reader last looked. */
function reveal(spot: SVGGElement | null): void {
  const plan = spot?.ownerSVGElement;
  if (plan && spot.dataset.at !== chosen && own?.of === nameOf(plan)) {
    const [[x, y], { width, height }] = [(spot.dataset.at ?? "").split(" ").map(Number), plan.getBoundingClientRect()];
    if (2 * Math.max(Math.abs(x - own.x) / width, Math.abs(y - own.y) / height) > own.pixel) own = { ...own, x, y };
  }
  chosen = spot?.dataset.at;
}

function adopt(): void {
  reveal(document.querySelector("#plan-spot"));
  sizes.disconnect();
  for (const plan of document.querySelectorAll("svg.plan")) sizes.observe(plan.parentElement ?? plan);
  showAll();
}

for (const type of ["hub:morphed", "htmx:load"]) document.addEventListener(type, adopt);
window.addEventListener("pagehide", () => {
  if (document.getElementById("plan")) remember("plan view", own ? JSON.stringify(own) : null);
});
adopt();
