/** A place on the snapshot, in its pixels. */
export type Point = readonly [x: number, y: number];

export type MarkKind = "arrow" | "rectangle" | "ellipse" | "pen" | "text";

/** One thing drawn on a snapshot. The points are those that the pointer passed. */
export interface Mark {
  kind: MarkKind;
  colour: string;
  points: Point[];
  text?: string;
}

/** Returns the lines that draw the mark, for a pen of that width. Text has none. */
export function strokesOf({ kind, points }: Mark, width: number): Point[][] {
  const [x0, y0] = points[0];
  const [x1, y1] = points[points.length - 1];
  switch (kind) {
    case "arrow": {
      const angle = Math.atan2(y1 - y0, x1 - x0);
      const barb = Math.min(5 * width, Math.hypot(x1 - x0, y1 - y0) / 2);
      const tip = (turn: number): Point => [x1 - barb * Math.cos(angle + turn), y1 - barb * Math.sin(angle + turn)];
      const head: Point = [x1, y1];
      return [
        [points[0], head],
        [tip(Math.PI / 6), head, tip(-Math.PI / 6)],
      ];
    }
    case "rectangle":
      return [[points[0], [x1, y0], [x1, y1], [x0, y1], points[0]]];
    case "ellipse":
      return [
        Array.from({ length: 65 }, (_, i): Point => {
          const angle = (i * Math.PI) / 32;
          return [(x0 + x1 + (x1 - x0) * Math.cos(angle)) / 2, (y0 + y1 + (y1 - y0) * Math.sin(angle)) / 2];
        }),
      ];
    case "pen":
      return [points];
    case "text":
      return [];
  }
}

/** Tells whether the mark would leave no trace, as after a click that was no drag. */
export function isBlank({ kind, points, text }: Mark): boolean {
  if (kind === "text") return !text?.trim();
  const [x0, y0] = points[0];
  return points.every(([x, y]) => Math.hypot(x - x0, y - y0) < 3);
}

/** Paints the marks, each with a halo that keeps it legible on any model. */
export function paint(context: CanvasRenderingContext2D, marks: readonly Mark[]): void {
  const width = Math.max(3, Math.max(context.canvas.width, context.canvas.height) / 260);
  context.lineCap = "round";
  context.lineJoin = "round";
  context.font = `600 ${6 * width}px system-ui, sans-serif`;
  context.textBaseline = "middle";
  for (const mark of marks) {
    const path = new Path2D();
    for (const stroke of strokesOf(mark, width)) {
      path.moveTo(...stroke[0]);
      for (const point of stroke) path.lineTo(...point);
    }
    context.strokeStyle = "#ffffff";
    context.lineWidth = 1.7 * width;
    context.stroke(path);
    if (mark.text) {
      const [x, y] = mark.points[0];
      const left = Math.max(width, Math.min(x, context.canvas.width - width - context.measureText(mark.text).width));
      context.strokeText(mark.text, left, y);
      context.fillStyle = mark.colour;
      context.fillText(mark.text, left, y);
    }
    context.strokeStyle = mark.colour;
    context.lineWidth = width;
    context.stroke(path);
  }
}
