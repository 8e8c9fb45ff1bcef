import { Box3, Group, Line3 } from "three";
import { LineMaterial } from "three/addons/lines/LineMaterial.js";
import { LineSegments2 } from "three/addons/lines/LineSegments2.js";
import { LineSegmentsGeometry } from "three/addons/lines/LineSegmentsGeometry.js";

/** Lines in the model's space, of a fixed width on screen. They show through the model. */
export class Strokes {
  readonly object = new Group();
  readonly bounds = new Box3();
  private readonly segments: LineSegments2;
  private current: readonly Line3[] = [];

  constructor(color: number, linewidth: number) {
    const material = new LineMaterial({ color, linewidth, transparent: true, depthTest: false });
    this.segments = new LineSegments2(new LineSegmentsGeometry(), material);
    this.segments.frustumCulled = false;
    this.segments.renderOrder = 10;
  }

  get lines(): readonly Line3[] {
    return this.current;
  }

  set lines(lines: readonly Line3[]) {
    this.current = lines;
    const points = lines.flatMap((line) => [line.start, line.end]);
    this.bounds.setFromPoints(points);
    this.object.clear();
    if (lines.length === 0) return;
    const [origin] = points;
    this.object.add(this.segments).position.copy(origin);
    this.segments.geometry.dispose();
    this.segments.geometry = new LineSegmentsGeometry().setPositions(
      points.flatMap((point) => point.clone().sub(origin).toArray()),
    );
  }
}

/** Returns the sides of a closed polygon. */
export function sidesOf(polygon: Line3["start"][]): Line3[] {
  return polygon.map((point, i) => new Line3(point, polygon[(i + 1) % polygon.length]));
}
