import { Box3, Line3, MathUtils, type Ray, Vector3 } from "three";
import { boundsOf } from "./batch";
import { Bitmaps } from "./bitmaps";
import * as camera from "./camera";
import { type Cut, cutsOf, planesOf } from "./clipping";
import type { Model } from "./model";
import { cast, type Hit } from "./picking";
import { componentsOf } from "./shortest";
import type { Stage } from "./stage";
import { Strokes } from "./strokes";
import type { Viewpoint } from "./wire";

export interface Picked extends Hit {
  model: Model;
}

export type Tool = "select" | "walk" | "section" | "measure";

const flightMilliseconds = 550;
const markColour = 0xe5283c;
/** BCF asks that no side of a snapshot be longer. */
const longestSnapshotSide = 1500;

/**
 * What is in view, and the drawing of it. Whoever changes a field calls `changed`, which tells the
 * listeners to "change"; those to "frame" hear of each picture drawn. At rest nothing is drawn.
 */
export class Viewer extends EventTarget {
  models: readonly Model[] = [];
  /** Earlier revisions that are drawn with the models, but cannot be picked and are in no viewpoint. */
  underlays: readonly Model[] = [];
  cuts: readonly Cut[] = [];
  ghosting = false;
  tool: Tool = "select";
  readonly lines = new Strokes(markColour, 2.5);
  readonly measures = new Strokes(markColour, 2.5);
  /** The outlines of section planes, which no snapshot shows. */
  readonly guides = new Strokes(0x2980ff, 1.5);
  readonly bitmaps = new Bitmaps();
  /** The box around all that is visible. */
  bounds = new Box3();
  width = 1;
  height = 1;

  private pose = camera.initialView;
  private flight: { from: camera.View; to: camera.View; subject: Vector3; start: number } | undefined;
  private frame = 0;

  constructor(readonly stage: Stage) {
    super();
    new ResizeObserver(() => this.measure()).observe(stage.canvas);
    stage.canvas.addEventListener("webglcontextrestored", () => this.redraw());
  }

  /** The camera as the canvas shows it. */
  get view(): camera.View {
    return camera.framed(this.pose, this.width / this.height);
  }

  /** Whether the canvas shows all that has been asked of it. */
  get settled(): boolean {
    return this.frame === 0;
  }

  /** Takes the canvas's size. Out of the page it has none, and keeps the last. */
  measure(): void {
    const { clientWidth, clientHeight } = this.stage.canvas;
    if (clientWidth === 0 || clientHeight === 0) return;
    this.width = clientWidth;
    this.height = clientHeight;
    this.redraw();
  }

  changed(): void {
    const ghosting = this.ghosting && !this.boxOf((model, i) => model.standsOut(i)).isEmpty();
    for (const model of [...this.models, ...this.underlays]) {
      model.repaint(ghosting, this.cuts.length > 0);
      model.giveWay(this.underlays.includes(model));
    }
    this.bounds = this.boxOf(() => true);
    for (const { batch, look } of this.underlays) this.bounds.union(boundsOf(batch, (i) => look.visible[i]));
    this.dispatchEvent(new Event("change"));
    this.redraw();
  }

  redraw(): void {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.advance();
      this.draw(Math.min(2, devicePixelRatio), true);
      this.dispatchEvent(new Event("frame"));
    });
  }

  /** Returns the box around the visible elements that pass the test. */
  boxOf(test: (model: Model, element: number) => unknown): Box3 {
    const boxes = this.models.map((model) => boundsOf(model.batch, (i) => model.look.visible[i] && test(model, i)));
    return boxes.reduce((all, box) => all.union(box), new Box3());
  }

  /** Returns the box around the selection, or else around all that is visible. */
  subject(): Box3 {
    const selection = this.boxOf((model, i) => model.look.selected[i]);
    return selection.isEmpty() ? this.bounds : selection;
  }

  /** Goes to the view: at once, or by a flight unless the user asks for less motion. */
  go(to: camera.View, fly: boolean): void {
    this.flight = undefined;
    if (fly && !this.bounds.isEmpty() && !matchMedia("(prefers-reduced-motion: reduce)").matches) {
      this.flight = { from: this.pose, to, subject: this.subject().getCenter(new Vector3()), start: performance.now() };
    } else {
      this.pose = to;
    }
    this.redraw();
  }

  /** Changes the view as the canvas shows it. The widening for a narrow canvas is not made lasting. */
  move(change: (view: camera.View) => camera.View, fly = false): void {
    const { pose, view } = this;
    const next = change(view);
    this.go({ ...next, fov: pose.fov, aspect: pose.aspect, scale: (next.scale * pose.scale) / view.scale }, fly);
  }

  /** Takes the viewpoint's clipping planes and lines. */
  mark(viewpoint: Viewpoint | undefined): void {
    this.cuts = cutsOf(viewpoint?.clipping_planes);
    this.lines.lines = (viewpoint?.lines ?? []).map(
      (line) => new Line3(camera.toVector3(line.start), camera.toVector3(line.end)),
    );
    this.measures.lines = [];
  }

  /** Finds what shows at the spot. What stands out wins over the ghosts before it. */
  pick(spot: camera.Spot): Picked | undefined {
    const ray = camera.rayThrough(this.view, spot, camera.depthRange(this.view, this.bounds).near);
    const shows = (model: Model, i: number): boolean => model.look.visible[i] === 1 && model.look.colour[i] >>> 24 > 0;
    const through = this.ghosting ? this.cast(ray, this.cuts, (m, i) => shows(m, i) && m.standsOut(i)) : undefined;
    return through ?? this.cast(ray, this.cuts, shows);
  }

  cast(ray: Ray, cuts: readonly Cut[], test: (model: Model, element: number) => unknown): Picked | undefined {
    let nearest: Picked | undefined;
    for (const model of this.models) {
      const hit = cast(model.batch, ray, cuts, (i) => test(model, i));
      if (hit && (!nearest || hit.distance < nearest.distance)) nearest = { ...hit, model };
    }
    return nearest;
  }

  /** Returns the point to orbit, pan or zoom by: on the model, or in the air as deep as the subject. */
  grip(spot: camera.Spot): Vector3 {
    const depth = camera.depthOf(this.view, this.subject().getCenter(new Vector3()));
    return this.pick(spot)?.point ?? camera.pointAt(this.view, spot, this.view.orthogonal ? depth : Math.max(2, depth));
  }

  /** Returns where the point shows, in CSS pixels from the canvas's top left. */
  pixelOf(point: Vector3): { x: number; y: number } | undefined {
    const spot = camera.spotOf(this.view, point);
    return spot && { x: ((1 + spot.x) * this.width) / 2, y: ((1 - spot.y) * this.height) / 2 };
  }

  /** Describes the view. The elements of the models in `hidden` are written as not visible. */
  viewpoint(hidden: readonly Model[]): Viewpoint {
    const off = hidden.map(({ catalogue, look }) => {
      const none = new Uint8Array(look.visible.length);
      return { catalogue, look: { visible: none, selected: none, colour: look.colour.map(() => -1) } };
    });
    return {
      guid: "",
      camera: camera.cameraOf(this.view),
      ...componentsOf([...this.models, ...off]),
      clipping_planes: planesOf(this.cuts),
      lines: [...this.lines.lines, ...this.measures.lines].map((line) => ({
        start: camera.toVector(line.start),
        end: camera.toVector(line.end),
      })),
      bitmaps: [...this.bitmaps.shown],
    };
  }

  /** Returns a picture of the view on white, as reports and other tools expect, whatever the theme. */
  snapshot(): HTMLCanvasElement {
    if (this.flight) this.go(this.flight.to, false);
    this.draw(Math.min(2, longestSnapshotSide / Math.max(this.width, this.height)), false);
    const picture = document.createElement("canvas");
    picture.width = this.stage.canvas.width;
    picture.height = this.stage.canvas.height;
    const context = picture.getContext("2d");
    if (context) context.fillStyle = "#ffffff";
    context?.fillRect(0, 0, picture.width, picture.height);
    context?.drawImage(this.stage.canvas, 0, 0);
    this.redraw();
    return picture;
  }

  private advance(): void {
    if (!this.flight) return;
    const { from, to, subject, start } = this.flight;
    const t = MathUtils.smootherstep(performance.now() - start, 0, flightMilliseconds);
    this.pose = t < 1 ? camera.between(from, to, subject, t) : to;
    if (t < 1) this.redraw();
    else this.flight = undefined;
  }

  private draw(pixelRatio: number, withGuides: boolean): void {
    const marks = [this.lines, this.measures, this.bitmaps, ...(withGuides ? [this.guides] : [])];
    const shot = {
      view: this.view,
      cuts: this.cuts,
      bounds: marks.reduce((all, mark) => all.union(mark.bounds), this.bounds.clone()),
      objects: [...this.models, ...this.underlays, ...marks].map((part) => part.object),
    };
    this.stage.draw(shot, this.width, this.height, pixelRatio);
  }
}
