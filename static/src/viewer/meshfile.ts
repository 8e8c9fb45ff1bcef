// The mesh file: "BCFHMESH", the format as a little-endian uint32, then one gzip stream, whose CRC-32
// and length guard the rest. docs/viewer.md has the layout; web/viewer_mesh.go checks the same frame.

import type { Element } from "./element";
import type { Shape } from "./shape";

/** Raise this, and meshFormat in web/viewer_mesh.go, whenever the layout or the tessellation changes. */
export const meshFormat = 1;

/** One use of a shape by an element. */
export interface Placement {
  element: number;
  shape: number;
  /** 0xAARRGGBB */
  colour: number;
  /** The three axes and then the offset from the model's origin, in metres with Z up. */
  matrix: Float32Array;
}

export interface MeshModel {
  /** The hash of the IFC text that this was made from. */
  source: string;
  /** Kept in float64, so that the float32 geometry of a model far from zero stays exact. */
  origin: [number, number, number];
  elements: Element[];
  shapes: Shape[];
  placements: Placement[];
}

interface Contents extends Pick<MeshModel, "source" | "origin" | "elements"> {
  /** Gives a file that is made again a hash of its own, or the hub would keep the damaged copy for it. */
  made: string;
  shapes: [positions: number, triangles: number, edges: number, solid: boolean][];
  placements: [element: number, shape: number, colour: number][];
}

type Bytes = Uint8Array<ArrayBuffer>;

const header = Uint8Array.from([...new TextEncoder().encode("BCFHMESH"), meshFormat, 0, 0, 0]);

export async function encodeMesh(model: MeshModel): Promise<Bytes> {
  const contents: Contents = {
    ...model,
    made: new Date().toISOString(),
    shapes: model.shapes.map((s) => [s.positions.length, s.triangles.length, s.edges.length, s.solid]),
    placements: model.placements.map((p) => [p.element, p.shape, p.colour]),
  };
  const text = new TextEncoder().encode(JSON.stringify(contents));
  const body = join([
    Uint32Array.of(text.length),
    text,
    new Uint8Array(-text.length & 3),
    ...model.shapes.flatMap((shape) => [shape.positions, shape.triangles, shape.edges]),
    ...model.placements.map((placement) => placement.matrix),
  ]);
  return join([header, new Uint8Array(await pipe(body, new CompressionStream("gzip")))]);
}

/** Reads a mesh file. It throws if the file is damaged, of another format, or made from another source. */
export async function decodeMesh(file: Bytes, source: string): Promise<MeshModel> {
  check(
    header.every((byte, i) => file[i] === byte),
    "is of another format",
  );
  const body = await pipe(file.subarray(header.length), new DecompressionStream("gzip"));
  const [length] = new Uint32Array(body, 0, 1);
  const contents: Contents = JSON.parse(new TextDecoder().decode(new Uint8Array(body, 4, length)));
  check(contents.source === source, "was made from another model");

  let offset = 4 + length + (-length & 3);
  const take = (count: number): number => {
    offset += 4 * count;
    return offset - 4 * count;
  };
  const shapes = contents.shapes.map(([positions, triangles, edges, solid]) => ({
    positions: new Float32Array(body, take(positions), positions),
    triangles: new Uint32Array(body, take(triangles), triangles),
    edges: new Uint32Array(body, take(edges), edges),
    solid,
  }));
  const placements = contents.placements.map(([element, shape, colour]) => ({
    element,
    shape,
    colour,
    matrix: new Float32Array(body, take(12), 12),
  }));
  const model = { source, origin: contents.origin, elements: contents.elements, shapes, placements };
  check(offset === body.byteLength && isSound(model), "is damaged");
  return model;
}

/** A checksum shows that the bytes are as they were written, not that they were written well. */
function isSound({ origin, elements, shapes, placements }: MeshModel): boolean {
  const hasText = (e: Element): boolean =>
    [e.guid, e.ifcClass, e.name, e.tag, e.storey].every((text) => typeof text === "string");
  const isWhole = ({ positions, triangles, edges }: Shape): boolean =>
    positions.length % 3 === 0 &&
    triangles.length % 3 === 0 &&
    areFinite(positions) &&
    areBelow(triangles, positions.length / 3) &&
    areBelow(edges, positions.length / 3);
  return (
    origin.length === 3 &&
    origin.every(Number.isFinite) &&
    elements.every((element, index) => hasText(element) && element.whole < index) &&
    shapes.every(isWhole) &&
    placements.every((p) => p.element in elements && p.shape in shapes && areFinite(p.matrix))
  );
}

// Plain loops: `every` on a typed array costs a call for each of millions of numbers.
function areFinite(values: Float32Array): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}

function areBelow(values: Uint32Array, limit: number): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] >= limit) return false;
  return true;
}

function check(holds: boolean, otherwise: string): void {
  if (!holds) throw new Error(`The mesh file ${otherwise}.`);
}

function join(parts: ArrayBufferView[]): Bytes {
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.byteLength, 0));
  let offset = 0;
  for (const part of parts) {
    bytes.set(new Uint8Array(part.buffer, part.byteOffset, part.byteLength), offset);
    offset += part.byteLength;
  }
  return bytes;
}

function pipe(bytes: Bytes, through: CompressionStream | DecompressionStream): Promise<ArrayBuffer> {
  return new Response(new Response(bytes).body?.pipeThrough(through)).arrayBuffer();
}
