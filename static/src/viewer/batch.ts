import { Box3, Vector3 } from "three";
import type { MeshModel } from "./meshfile";

/** Where one placement lies in its batch. The ranges count indices. */
export interface Piece {
  element: number;
  translucent: boolean;
  /** Relative to the model's origin. */
  box: Box3;
  triangles: [from: number, to: number];
  edges: [from: number, to: number];
}

/** All the geometry of a model in one set of buffers, relative to its origin. */
export interface Batch {
  origin: Vector3;
  positions: Float32Array;
  /** RGBA for each vertex. */
  colours: Uint8Array;
  /** For each vertex, twice its element's index, plus one if its shape is solid. */
  owners: Uint32Array;
  triangles: Uint32Array;
  edges: Uint32Array;
  pieces: Piece[];
}

/** Lays out the placements, the translucent ones last so that a short range draws them all. */
export function batchOf({ origin, shapes, placements }: MeshModel): Batch {
  const total = (part: "positions" | "triangles" | "edges"): number =>
    placements.reduce((sum, placement) => sum + shapes[placement.shape][part].length, 0);
  const vertexCount = total("positions") / 3;
  const batch: Batch = {
    origin: new Vector3(...origin),
    positions: new Float32Array(3 * vertexCount),
    colours: new Uint8Array(4 * vertexCount),
    owners: new Uint32Array(vertexCount),
    triangles: new Uint32Array(total("triangles")),
    edges: new Uint32Array(total("edges")),
    pieces: [],
  };

  const point = new Vector3();
  let vertex = 0;
  let triangle = 0;
  let edge = 0;
  const opaqueFirst = [...placements].sort((a, b) => (b.colour >>> 24) - (a.colour >>> 24));
  for (const { element, shape, colour, matrix: m } of opaqueFirst) {
    const { positions, triangles, edges, solid } = shapes[shape];
    const box = new Box3();
    batch.pieces.push({
      element,
      translucent: colour >>> 24 < 255,
      box,
      triangles: [triangle, triangle + triangles.length],
      edges: [edge, edge + edges.length],
    });
    // A mirrored placement would turn the faces inwards.
    const mirrored = isMirrored(m);
    for (let i = 0; i < triangles.length; i++) {
      batch.triangles[triangle++] = vertex + triangles[mirrored ? triangles.length - 1 - i : i];
    }
    for (const corner of edges) batch.edges[edge++] = vertex + corner;
    const rgba = [colour >>> 16, colour >>> 8, colour, colour >>> 24];
    for (let i = 0; i < positions.length; i += 3, vertex++) {
      for (let axis = 0; axis < 3; axis++) {
        batch.positions[3 * vertex + axis] =
          m[axis] * positions[i] + m[3 + axis] * positions[i + 1] + m[6 + axis] * positions[i + 2] + m[9 + axis];
      }
      box.expandByPoint(point.fromArray(batch.positions, 3 * vertex));
      batch.colours.set(rgba, 4 * vertex);
      batch.owners[vertex] = 2 * element + Number(solid);
    }
  }
  return batch;
}

function isMirrored(m: Float32Array): boolean {
  const [x, y, z] = [0, 3, 6].map((at) => new Vector3().fromArray(m, at));
  return x.cross(y).dot(z) < 0;
}

/** Returns the box, in world coordinates, around the elements that pass the test. */
export function boundsOf(batch: Batch, test: (element: number) => unknown): Box3 {
  const box = new Box3();
  for (const piece of batch.pieces) if (test(piece.element)) box.union(piece.box);
  return box.translate(batch.origin);
}
