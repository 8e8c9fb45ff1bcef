// A floor plan from meshes: a level cut, and the furniture and stairs below it.
import { kindOf } from "./element";
import type { MeshModel } from "./meshfile";

/** SVG path data. */
export interface Layers {
  below: string;
  outlines: string;
  walls: string;
}

export interface Level {
  /** The floor's height in the models, and the cut's above that. */
  floor: number;
  height: number;
  /** From the models' x and y to the picture's, as SVG's matrix() takes it. */
  matrix: number[];
}

type Point = [x: number, y: number];
type Segment = [from: Point, to: Point];

const filled = /^Ifc(Wall|Column|Pile|Chimney|BuildingElementPart)/;
const seenBelow = /^Ifc(Furni|SystemFurniture|Stair|Ramp|Sanitary|Railing)/;
/** Ends that are closer than this, in metres, meet. */
const reach = 0.002;
/** A layer stops growing at this many characters, beyond which panning would stutter. */
const longestLayer = 2_000_000;

export function planOf(model: MeshModel, { floor, height, matrix: [a, b, c, d, e, f] }: Level): Layers {
  const layers: Layers = { below: "", outlines: "", walls: "" };
  const [originX, originY, originZ] = model.origin;
  const text = ([x, y]: Point): string => {
    const [east, north] = [x + originX, y + originY];
    return `${+(a * east + c * north + e).toFixed(3)} ${+(b * east + d * north + f).toFixed(3)}`;
  };
  const draw = (layer: keyof Layers, points: Point[], end: string): void => {
    if (layers[layer].length < longestLayer) layers[layer] += `M${points.map(text).join(" ")}${end}`;
  };
  // Off the round number, so that the cut does not lie in a sill.
  const [bottom, cut] = [floor - originZ + 0.02, floor + height - originZ + 0.0007];

  for (const { element, shape, matrix: m } of model.placements) {
    const product = model.elements[element];
    if (kindOf(product) !== "other" || product.ifcClass === "IfcGeographicElement") continue;
    const { positions: p, triangles, edges } = model.shapes[shape];
    const z = (i: number): number => m[2] * p[3 * i] + m[5] * p[3 * i + 1] + m[8] * p[3 * i + 2] + m[11];
    const at = (i: number): Point => [
      m[0] * p[3 * i] + m[3] * p[3 * i + 1] + m[6] * p[3 * i + 2] + m[9],
      m[1] * p[3 * i] + m[4] * p[3 * i + 1] + m[7] * p[3 * i + 2] + m[10],
    ];
    let [low, high] = [Infinity, -Infinity];
    for (let i = 0; i < p.length / 3; i++) {
      low = Math.min(low, z(i));
      high = Math.max(high, z(i));
    }
    if (low > cut || high < bottom) continue;

    for (let i = 0; seenBelow.test(product.ifcClass) && i < edges.length; i += 2) {
      const [from, to] = [edges[i], edges[i + 1]];
      if (Math.min(z(from), z(to)) < bottom || Math.max(z(from), z(to)) > cut) continue;
      if (gap(at(from), at(to)) > 0.08) draw("below", [at(from), at(to)], "");
    }
    if (high < cut) continue;
    const segments = cutThrough(triangles, (i) => z(i) - cut, at);
    // Every outline must run the same way round, or overlapping walls would cancel out.
    const mirrored =
      m[0] * (m[4] * m[8] - m[5] * m[7]) - m[3] * (m[1] * m[8] - m[2] * m[7]) + m[6] * (m[1] * m[5] - m[2] * m[4]) < 0;
    for (const chain of chains(segments)) {
      const closed = chain.length > 3 && gap(chain[0], chain[chain.length - 1]) < reach;
      const layer = closed && filled.test(product.ifcClass) ? "walls" : "outlines";
      draw(layer, withoutStraights(mirrored ? chain.reverse() : chain), closed ? "Z" : "");
    }
  }
  return layers;
}

const gap = (p: Point, q: Point): number => Math.hypot(p[0] - q[0], p[1] - q[1]);

/** Each segment runs from where its triangle's edges go down through the cut to where they come up. */
function cutThrough(triangles: Uint32Array, above: (i: number) => number, at: (i: number) => Point): Segment[] {
  const segments: Segment[] = [];
  for (let i = 0; i < triangles.length; i += 3) {
    const ends: Point[] = [];
    for (let k = 0; k < 3; k++) {
      const [from, to] = [triangles[i + k], triangles[i + ((k + 1) % 3)]];
      if (above(from) > 0 === above(to) > 0) continue;
      const [p, q, t] = [at(from), at(to), above(from) / (above(from) - above(to))];
      ends[above(from) > 0 ? 0 : 1] = [p[0] + t * (q[0] - p[0]), p[1] + t * (q[1] - p[1])];
    }
    if (ends.length === 2) segments.push([ends[0], ends[1]]);
  }
  return segments;
}

/** Joins segments end to start, each time to the nearest. */
function chains(segments: Segment[]): Point[][] {
  const cell = (x: number, y: number): string => `${Math.floor(x / (2 * reach))} ${Math.floor(y / (2 * reach))}`;
  const starting = new Map<string, Segment[]>();
  for (const segment of segments) {
    const key = cell(...segment[0]);
    starting.set(key, [...(starting.get(key) ?? []), segment]);
  }
  const unused = new Set(segments);
  const after = (end: Point): Segment | undefined =>
    [-reach, reach]
      .flatMap((dx) => [-reach, reach].flatMap((dy) => starting.get(cell(end[0] + dx, end[1] + dy)) ?? []))
      .filter((segment) => unused.has(segment) && gap(segment[0], end) < reach)
      .sort((s, t) => gap(s[0], end) - gap(t[0], end))[0];

  const all: Point[][] = [];
  for (const first of unused) {
    const chain = [first[0]];
    for (let next: Segment | undefined = first; next; next = after(next[1])) {
      unused.delete(next);
      chain.push(next[1]);
    }
    all.push(chain);
  }
  return all;
}

/** Drops the points that a face's diagonals leave in the middle of a straight line. */
function withoutStraights(chain: Point[]): Point[] {
  const kept = [chain[0]];
  for (let i = 1; i < chain.length; i++) {
    const [last, point, next] = [kept[kept.length - 1], chain[i], chain[i + 1]];
    if (!next || gap(last, point) + gap(point, next) - gap(last, next) > 1e-6) kept.push(point);
  }
  return kept;
}
