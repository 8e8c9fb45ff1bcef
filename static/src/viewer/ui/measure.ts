import { Line3, Vector3 } from "three";
import { depthOf, halfHeightAt, type Spot } from "../camera";
import type { Mark } from "../markup";
import { snapped } from "../picking";
import type { Viewer } from "../viewer";
import { button, make, place, toolbar } from "./dom";

const snapPixels = 12;

const metres = (length: number): string => `${Math.abs(length).toFixed(3)} m`;

/** The measuring tool: two clicks give a distance, and each snaps to a corner nearby. */
export class Measure {
  readonly bar: HTMLElement;
  readonly overlay = make("div");
  private readonly readout = make("span", { class: "vw-label", role: "status" });
  private readonly dots = [0, 1].map(() => make("span", { class: "vw-dot", hidden: "" }));
  private labels: HTMLElement[] = [];
  private start: Vector3 | undefined;
  private hovered: Vector3 | undefined;

  constructor(private readonly viewer: Viewer) {
    const clear = button("Clear", undefined, () => {
      this.start = undefined;
      viewer.measures.lines = [];
      viewer.changed();
    });
    this.bar = toolbar("Measure", this.readout, clear);
    viewer.addEventListener("change", () => this.update());
    viewer.addEventListener("frame", () => this.arrange());
  }

  click(spot: Spot): void {
    const point = this.pointAt(spot);
    if (!point) return;
    const { measures } = this.viewer;
    if (this.start) measures.lines = [...measures.lines, new Line3(this.start, point)];
    this.start = this.start ? undefined : point;
    this.viewer.changed();
  }

  hover(spot: Spot): void {
    this.hovered = this.pointAt(spot);
    this.arrange();
  }

  /** Returns the distances as text for a snapshot that is `scale` times the canvas's size. */
  marks(scale: number): Mark[] {
    return this.viewer.measures.lines.flatMap((line): Mark[] => {
      const at = this.viewer.pixelOf(line.getCenter(new Vector3()));
      if (!at || at.x < 0 || at.x > this.viewer.width) return [];
      return [
        { kind: "text", colour: "#e5283c", text: metres(line.distance()), points: [[at.x * scale, at.y * scale]] },
      ];
    });
  }

  private pointAt(spot: Spot): Vector3 | undefined {
    const { view, height } = this.viewer;
    const hit = this.viewer.pick(spot);
    return hit && snapped(hit, (snapPixels * 2 * halfHeightAt(view, depthOf(view, hit.point))) / height);
  }

  private update(): void {
    const { tool, measures } = this.viewer;
    this.bar.hidden = tool !== "measure";
    if (tool !== "measure") this.start = this.hovered = undefined;
    const last = measures.lines.at(-1)?.delta(new Vector3());
    if (this.start) this.readout.textContent = "Click the second point";
    else if (!last) this.readout.textContent = "Click the first point";
    else
      this.readout.textContent = `${metres(last.length())} · level ${metres(Math.hypot(last.x, last.y))} · up ${metres(last.z)}`;
    this.labels = measures.lines.map((line) =>
      make("span", { class: "vw-distance", hidden: "" }, metres(line.distance())),
    );
    this.overlay.replaceChildren(...this.dots, ...this.labels);
  }

  private arrange(): void {
    const { viewer } = this;
    for (const [i, point] of [this.start, this.hovered].entries()) place(this.dots[i], point && viewer.pixelOf(point));
    for (const [i, line] of viewer.measures.lines.entries()) {
      place(this.labels[i], viewer.pixelOf(line.getCenter(new Vector3())));
    }
  }
}
