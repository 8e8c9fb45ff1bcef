import { Line3, Triangle, Vector3 } from "three";

/** Triangles over shared corners, with the edges worth drawing. */
export interface Shape {
  positions: Float32Array;
  triangles: Uint32Array;
  edges: Uint32Array;
  /** Whether it is closed, with its faces turned outwards, so that a section can be capped. */
  solid: boolean;
}

/** Faces that meet at less than 35° are taken for one curved surface. */
const creaseCosine = Math.cos((35 * Math.PI) / 180);
/** Looking for seams is quadratic, so a shape with more open edges than this keeps them all. */
const seamSearchLimit = 1500;

interface Edge {
  from: number;
  to: number;
  normal: Vector3;
  faces: number;
  /** Passages one way less passages the other: 0 on a closed surface that is wound alike throughout. */
  balance: number;
  crease: boolean;
}

/** Makes a shape of vertices that lie `stride` numbers apart, joining those within the tolerance. */
export function shapeOf(vertices: Float32Array, stride: number, indices: Uint32Array, tolerance: number): Shape {
  const { points, renumbered } = weld(vertices, stride, tolerance);
  const triangles: number[] = [];
  const edges = new Map<number, Edge>();
  let volume = 0;
  for (let i = 0; i + 2 < indices.length; i += 3) {
    const corners = [renumbered[indices[i]], renumbered[indices[i + 1]], renumbered[indices[i + 2]]];
    const [a, b, c] = corners.map((corner) => points[corner]);
    if (!a || !b || !c) continue;
    const face = new Triangle(a, b, c);
    // A sliver has no normal to trust, and would draw a crease across a flat face.
    if (2 * face.getArea() <= (tolerance / 10) * Math.max(a.distanceTo(b), a.distanceTo(c))) continue;
    triangles.push(...corners);
    volume += a.dot(b.clone().cross(c));
    const normal = face.getNormal(new Vector3());
    corners.forEach((from, k) => {
      const to = corners[(k + 1) % 3];
      const key = Math.min(from, to) * points.length + Math.max(from, to);
      const edge = edges.get(key) ?? { from, to, normal, faces: 0, balance: 0, crease: false };
      edges.set(key, edge);
      edge.faces++;
      edge.balance += Math.sign(to - from);
      edge.crease ||= Math.abs(edge.normal.dot(normal)) < creaseCosine;
    });
  }

  const all = [...edges.values()];
  const open = all.filter((edge) => edge.faces === 1);
  const across = open.map((edge) => (open.length > seamSearchLimit ? undefined : seam(edge, open, points, tolerance)));
  const drawn = [
    ...all.filter((edge) => edge.crease),
    ...open.filter((edge, i) => Math.abs(across[i]?.normal.dot(edge.normal) ?? 0) < creaseCosine),
  ];
  const solid = across.every(Boolean) && all.every((edge) => edge.faces === 1 || edge.balance === 0);
  return {
    positions: Float32Array.from(points.flatMap((point) => point.toArray())),
    triangles: Uint32Array.from(solid && volume < 0 ? triangles.reverse() : triangles),
    edges: Uint32Array.from(drawn.flatMap((edge) => [edge.from, edge.to])),
    solid,
  };
}

/** Joins vertices that round to the same place. One that is not finite gets the number -1. */
function weld(vertices: Float32Array, stride: number, tolerance: number): { points: Vector3[]; renumbered: number[] } {
  const points: Vector3[] = [];
  const renumbered: number[] = [];
  const known = new Map<string, number>();
  for (let i = 0; i + 2 < vertices.length; i += stride) {
    const point = new Vector3().fromArray(vertices, i);
    const key = `${Math.round(point.x / tolerance)} ${Math.round(point.y / tolerance)} ${Math.round(point.z / tolerance)}`;
    if (!known.has(key)) known.set(key, Number.isFinite(point.lengthSq()) ? points.push(point) - 1 : -1);
    renumbered.push(known.get(key) ?? -1);
  }
  return { points, renumbered };
}

/** Finds the open edge that runs along this one. Cutting out openings leaves such T-junctions. */
function seam(edge: Edge, open: Edge[], points: Vector3[], tolerance: number): Edge | undefined {
  const middle = points[edge.from].clone().lerp(points[edge.to], 0.5);
  const line = new Line3();
  const nearest = new Vector3();
  return open.find((other) => {
    line.set(points[other.from], points[other.to]).closestPointToPoint(middle, true, nearest);
    return other !== edge && nearest.distanceTo(middle) < 2 * tolerance;
  });
}
