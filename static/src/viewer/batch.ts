import { Box3, Vector3 } from "three";
import type { MeshModel } from "./meshfile";

/** Where one placement lies in its batch. The ranges count indices. */
export interface Piece {
  element: number;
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
  /** Each piece's element, and its box as least and greatest corner: what a change of look runs through. */
  elements: Uint32Array;
  boxes: Float32Array;
  /** The index of the first translucent piece. */
  translucentFrom: number;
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
    elements: new Uint32Array(placements.length),
    boxes: new Float32Array(6 * placements.length),
    translucentFrom: placements.filter(({ colour }) => colour >>> 24 === 255).length,
  };

  const rgba = new Uint8Array(4);
  const [packed, colours] = [rgba, batch.colours].map(({ buffer }) => new Uint32Array(buffer));
  let vertex = 0;
  let triangle = 0;
  let edge = 0;
  const opaqueFirst = [...placements].sort((a, b) => (b.colour >>> 24) - (a.colour >>> 24));
  for (const { element, shape, colour, matrix: m } of opaqueFirst) {
    const { positions, triangles, edges, solid } = shapes[shape];
    const piece = batch.pieces.length;
    const box = place(positions, m, batch.positions, 3 * vertex);
    box.min.toArray(batch.boxes, 6 * piece);
    box.max.toArray(batch.boxes, 6 * piece + 3);
    batch.elements[piece] = element;
    batch.pieces.push({
      element,
      box,
      triangles: [triangle, triangle + triangles.length],
      edges: [edge, edge + edges.length],
    });
    // A mirrored placement would turn the faces inwards.
    const mirrored = isMirrored(m);
    for (let i = 0; i < triangles.length; i++) {
      batch.triangles[triangle++] = vertex + triangles[mirrored ? triangles.length - 1 - i : i];
    }
    for (let i = 0; i < edges.length; i++) batch.edges[edge++] = vertex + edges[i];
    rgba.set([colour >>> 16, colour >>> 8, colour, colour >>> 24]);
    const end = vertex + positions.length / 3;
    colours.fill(packed[0], vertex, end);
    batch.owners.fill(2 * element + Number(solid), vertex, end);
    vertex = end;
  }
  return batch;
}

/** Writes the placed corners from `at` on, and returns the box around them. */
function place(corners: Float32Array, m: Float32Array, placed: Float32Array, at: number): Box3 {
  const box = new Box3();
  const point = new Vector3();
  for (let i = 0; i < corners.length; i += 3) {
    for (let axis = 0; axis < 3; axis++) {
      placed[at + i + axis] =
        m[axis] * corners[i] + m[3 + axis] * corners[i + 1] + m[6 + axis] * corners[i + 2] + m[9 + axis];
    }
    box.expandByPoint(point.fromArray(placed, at + i));
  }
  return box;
}

function isMirrored(m: Float32Array): boolean {
  return (
    (m[1] * m[5] - m[2] * m[4]) * m[6] + (m[2] * m[3] - m[0] * m[5]) * m[7] + (m[0] * m[4] - m[1] * m[3]) * m[8] < 0
  );
}

/** Returns the box, in world coordinates, around the elements that pass the test. */
export function boundsOf(batch: Batch, test: (element: number) => unknown): Box3 {
  const box = new Box3();
  const { min, max } = box;
  const { elements, boxes } = batch;
  for (let piece = 0, at = 0; piece < elements.length; piece++, at += 6) {
    if (!test(elements[piece])) continue;
    if (boxes[at] < min.x) min.x = boxes[at];
    if (boxes[at + 1] < min.y) min.y = boxes[at + 1];
    if (boxes[at + 2] < min.z) min.z = boxes[at + 2];
    if (boxes[at + 3] > max.x) max.x = boxes[at + 3];
    if (boxes[at + 4] > max.y) max.y = boxes[at + 4];
    if (boxes[at + 5] > max.z) max.z = boxes[at + 5];
  }
  return box.translate(batch.origin);
}
