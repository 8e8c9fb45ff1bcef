import type { Color, IfcAPI, PlacedGeometry } from "web-ifc";
import { type Element, kindOf } from "./element";
import type { MeshModel } from "./meshfile";
import { readProducts } from "./products";
import { type Shape, shapeOf } from "./shape";

/** Corners closer than a tenth of a millimetre are one. */
const weldMetres = 1e-4;

/** Turns IFC text into shapes and placements. It reports the fraction done as it goes. */
export function tessellate(api: IfcAPI, ifc: Uint8Array, source: string, report: (done: number) => void): MeshModel {
  const model = api.OpenModel(ifc, { COORDINATE_TO_ORIGIN: false, CIRCLE_SEGMENTS: 16 });
  if (model < 0) throw new Error("its schema is not IFC2X3, IFC4 or IFC4X3");
  try {
    const { elements, indexOf } = readProducts(api, model);
    const shapes: Shape[] = [];
    const shapeIndex = new Map<number, number>();
    const placed: { element: number; shape: number; colour: number; matrix: number[] }[] = [];
    // StreamAllMeshes would leave out spaces and openings, which a viewpoint may show.
    api.StreamMeshes(model, [...indexOf.keys()], (mesh, done, total) => {
      const element = indexOf.get(mesh.expressID) ?? -1;
      for (let i = 0; element >= 0 && i < mesh.geometries.size(); i++) {
        const geometry = mesh.geometries.get(i);
        const matrix = zUp(geometry.flatTransformation);
        if (!matrix.every(Number.isFinite)) continue;
        const shape = shapeIndex.get(geometry.geometryExpressID) ?? shapes.push(readShape(api, model, geometry)) - 1;
        shapeIndex.set(geometry.geometryExpressID, shape);
        if (shapes[shape].triangles.length === 0) continue;
        elements[element].hasGeometry = true;
        placed.push({ element, shape, matrix, colour: colourOf(elements[element], geometry) });
      }
      report(done / total);
    });

    // The median, because one stray element at zero must not pull the origin away from the building.
    const [x, y, z] = [9, 10, 11].map((at) => {
      const offsets = Float64Array.from(placed, ({ matrix }) => matrix[at]).sort();
      return Math.round(offsets[offsets.length >> 1] ?? 0);
    });
    const shift = [0, 0, 0, 0, 0, 0, 0, 0, 0, x, y, z];
    const placements = placed.map((p) => ({ ...p, matrix: Float32Array.from(p.matrix, (v, i) => v - shift[i]) }));
    return { source, origin: [x, y, z], elements, shapes, placements };
  } finally {
    api.CloseModel(model);
  }
}

/** web-ifc has Y up: its (x, y, z) is BCF's (x, -z, y). */
function zUp(m: number[]): number[] {
  return [0, 4, 8, 12].flatMap((column) => [m[column], -m[column + 2], m[column + 1]]);
}

function readShape(api: IfcAPI, model: number, placed: PlacedGeometry): Shape {
  const geometry = api.GetGeometry(model, placed.geometryExpressID);
  const vertices = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
  const indices = api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize());
  geometry.delete();
  const m = placed.flatTransformation;
  const metresPerUnit = Math.max(...[0, 4, 8].map((column) => Math.hypot(m[column], m[column + 1], m[column + 2])));
  return shapeOf(vertices, 6, indices, weldMetres / metresPerUnit);
}

/** Colours for what the model leaves unstyled. */
const classColours: [RegExp, number][] = [
  [/^IfcWindow/, 0x8096bed2],
  [/^IfcDoor/, 0xffb99c7a],
  [/^IfcRoof/, 0xffb08573],
  [/^Ifc(Slab|Footing|Pile|Stair|Ramp)/, 0xffc2c1bc],
  [/^Ifc(Beam|Column|Member|Plate|Railing)/, 0xffa3adb8],
  [/^Ifc(Flow|Duct|Pipe|Cable|AirTerminal|Distribution)/, 0xff8fb5ad],
  [/^IfcSite/, 0xffb4c2a0],
];

function colourOf(element: Element, { color, hasColor }: PlacedGeometry): number {
  const kind = kindOf(element);
  if (kind === "spaces") return 0x5963b8a4;
  if (kind === "openings") return 0x59d9a05b;
  if (hasColor) return packed(color);
  return classColours.find(([pattern]) => pattern.test(element.ifcClass))?.[1] ?? 0xffe2e0da;
}

/** Glass that is styled as wholly clear keeps a trace, or it could be picked but not seen. */
function packed({ x, y, z, w }: Color): number {
  const byte = (value: number): number => Math.round(255 * Math.min(1, Math.max(0, value || 0)));
  return [Math.max(w, 0.15), x, y, z].reduce((colour, value) => colour * 256 + byte(value), 0);
}
