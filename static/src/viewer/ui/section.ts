import { Vector3 } from "three";
import { depthOf, halfHeightAt, type Spot } from "../camera";
import { type Cut, cutsAround, flipped, moved, outlineOf } from "../clipping";
import { sidesOf } from "../strokes";
import type { Viewer } from "../viewer";
import { button, divider, make, place, toolbar } from "./dom";

/** The section tool: its bar, and a handle on each clipping plane. */
export class Section {
  readonly bar: HTMLElement;
  readonly overlay = make("div");
  private readonly handles: HTMLElement[] = [];
  private centres: Vector3[] = [];
  /** The plane that Flip and Remove act on: the one added or touched last. */
  private active = 0;

  constructor(private readonly viewer: Viewer) {
    const across = (name: string, axis: number): HTMLElement => {
      const element = button(name, undefined, () => {
        const direction = new Vector3().setComponent(axis, viewer.view.direction.getComponent(axis) > 0 ? -1 : 1);
        this.add({ location: viewer.subject().getCenter(new Vector3()), direction });
      });
      element.setAttribute("aria-label", `Cut across ${name}`);
      return element;
    };
    const box = (): void => {
      if (!viewer.subject().isEmpty()) this.set(cutsAround(viewer.subject().clone().expandByScalar(0.3)));
    };
    const edits = [
      button("Flip", undefined, () => this.edit(flipped)),
      button("Remove", undefined, () => this.remove()),
      button("Clear", undefined, () => this.set([])),
    ];
    this.bar = toolbar(
      "Section",
      make("span", { class: "vw-label vw-wide" }, "Click a face, or cut"),
      ...["X", "Y", "Z"].map(across),
      button("Box", undefined, box),
      divider(),
      ...edits,
    );
    viewer.addEventListener("change", () => {
      for (const edit of edits) edit.disabled = viewer.cuts.length === 0;
      this.outline();
    });
    viewer.addEventListener("frame", () => {
      for (const [i, handle] of this.handles.entries()) place(handle, this.pixelOf(this.centres[i]));
    });
  }

  /** Cuts just behind the face at the spot. */
  click(spot: Spot): void {
    const hit = this.viewer.pick(spot);
    if (hit) this.add(moved({ location: hit.point, direction: hit.normal }, -0.02));
  }

  private add(cut: Cut): void {
    this.active = this.viewer.cuts.length;
    this.set([...this.viewer.cuts, cut]);
  }

  private edit(change: (cut: Cut) => Cut): void {
    this.set(this.viewer.cuts.map((cut, i) => (i === this.active ? change(cut) : cut)));
  }

  private remove(): void {
    this.set(this.viewer.cuts.filter((_, i) => i !== this.active));
  }

  private set(cuts: readonly Cut[]): void {
    this.viewer.cuts = cuts;
    this.viewer.changed();
  }

  private outline(): void {
    const { viewer, handles } = this;
    const cuts = viewer.tool === "section" ? viewer.cuts : [];
    this.bar.hidden = viewer.tool !== "section";
    this.active = Math.max(0, Math.min(this.active, viewer.cuts.length - 1));
    const room = viewer.bounds.clone().expandByScalar(0.5);
    const polygons = cuts.map((cut) => outlineOf(cut, cuts, room));
    viewer.guides.lines = polygons.flatMap(sidesOf);
    this.centres = polygons.map((polygon, i) =>
      polygon.length === 0
        ? cuts[i].location
        : polygon.reduce((sum, point) => sum.add(point), new Vector3()).divideScalar(polygon.length),
    );
    for (const spare of handles.splice(cuts.length)) spare.remove();
    while (handles.length < cuts.length) handles.push(this.overlay.appendChild(this.handle(handles.length)));
    for (const [i, handle] of handles.entries()) handle.classList.toggle("vw-active", i === this.active);
  }

  /** A handle whose plane has its middle out of sight waits at the canvas's edge. */
  private pixelOf(centre: Vector3): { x: number; y: number } {
    const { width, height } = this.viewer;
    const { x, y } = this.viewer.pixelOf(centre) ?? { x: 0, y: height / 2 };
    return { x: Math.max(20, Math.min(width - 20, x)), y: Math.max(60, Math.min(height - 120, y)) };
  }

  private handle(index: number): HTMLElement {
    const label = `Section plane ${index + 1}: drag it, or use the arrow keys`;
    const handle = make("button", {
      type: "button",
      class: "vw-handle",
      "aria-label": label,
      title: label,
      hidden: "",
    });
    const activate = (): void => {
      this.active = index;
      this.outline();
    };
    let drag: { x: number; y: number; cut: Cut; perPixel: { x: number; y: number } } | undefined;
    handle.addEventListener("focus", activate);
    handle.addEventListener("pointerdown", (event) => {
      activate();
      handle.setPointerCapture(event.pointerId);
      const cut = this.viewer.cuts[index];
      drag = { x: event.clientX, y: event.clientY, cut, perPixel: this.metresPerPixel(cut, this.centres[index]) };
    });
    handle.addEventListener("pointermove", (event) => {
      if (!drag) return;
      const { x, y, cut, perPixel } = drag;
      this.edit(() => moved(cut, (event.clientX - x) * perPixel.x + (event.clientY - y) * perPixel.y));
    });
    handle.addEventListener("lostpointercapture", () => {
      drag = undefined;
    });
    handle.addEventListener("keydown", (event) => {
      const sign = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1 }[event.key];
      if (sign) this.edit((cut) => moved(cut, sign * (event.shiftKey ? 1 : 0.1)));
      else if (event.key === "Delete" || event.key === "Backspace") this.remove();
      else return;
      event.preventDefault();
      event.stopPropagation();
    });
    return handle;
  }

  /** How far the plane goes for each pixel dragged. One seen face on follows dragging up and down. */
  private metresPerPixel(cut: Cut, centre: Vector3): { x: number; y: number } {
    const { viewer } = this;
    const pixel = (2 * halfHeightAt(viewer.view, Math.max(1, depthOf(viewer.view, centre)))) / viewer.height;
    const from = viewer.pixelOf(centre);
    const to = viewer.pixelOf(centre.clone().addScaledVector(cut.direction, pixel));
    const [x, y] = from && to ? [to.x - from.x, to.y - from.y] : [0, 0];
    const square = x * x + y * y;
    return square < 0.05 ? { x: 0, y: -pixel } : { x: (pixel * x) / square, y: (pixel * y) / square };
  }
}
