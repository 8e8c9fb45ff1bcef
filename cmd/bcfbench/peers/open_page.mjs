// The least that shows IFC files with web-ifc and three.js: one mesh, no edges, no element tree.
import {
  BufferAttribute,
  BufferGeometry,
  HemisphereLight,
  Mesh,
  MeshLambertMaterial,
  PerspectiveCamera,
  Scene,
  WebGLRenderer,
} from "three";
import { IfcAPI } from "web-ifc";

const { models, width, height } = Object.fromEntries(new URLSearchParams(location.search));
const files = Array.from({ length: Number(models) }, async (_, i) => (await fetch(`/models/${i}`)).arrayBuffer());
const api = new IfcAPI();
api.SetWasmPath("/", true);
await api.Init(undefined, true);

const pieces = [];
window.elements = 0;
for (const file of files) {
  const model = api.OpenModel(new Uint8Array(await file), { COORDINATE_TO_ORIGIN: false, CIRCLE_SEGMENTS: 16 });
  api.StreamAllMeshes(model, ({ geometries }) => {
    const before = pieces.length;
    for (let i = 0; i < geometries.size(); i++) {
      const { geometryExpressID, flatTransformation, color } = geometries.get(i);
      const shape = api.GetGeometry(model, geometryExpressID);
      const vertices = api.GetVertexArray(shape.GetVertexData(), shape.GetVertexDataSize());
      const indices = api.GetIndexArray(shape.GetIndexData(), shape.GetIndexDataSize());
      if (indices.length > 0) pieces.push({ vertices, indices, m: flatTransformation, color });
      shape.delete();
    }
    if (pieces.length > before) window.elements++;
  });
  api.CloseModel(model);
}

const total = (part) => pieces.reduce((sum, piece) => sum + piece[part].length, 0);
const positions = new Float32Array(total("vertices") / 2);
const colours = new Uint8Array(positions.length);
const triangles = new Uint32Array(total("indices"));
let [at, corner] = [0, 0];
for (const { vertices: v, indices, m, color } of pieces) {
  const rgb = [255 * color.x, 255 * color.y, 255 * color.z];
  for (let i = 0; i < indices.length; i++) triangles[corner++] = at / 3 + indices[i];
  for (let i = 0; i < v.length; i += 6) {
    for (let axis = 0; axis < 3; axis++, at++) {
      positions[at] = m[axis] * v[i] + m[4 + axis] * v[i + 1] + m[8 + axis] * v[i + 2] + m[12 + axis];
      colours[at] = rgb[axis];
    }
  }
}
const geometry = new BufferGeometry()
  .setAttribute("position", new BufferAttribute(positions, 3))
  .setAttribute("color", new BufferAttribute(colours, 3, true))
  .setIndex(new BufferAttribute(triangles, 1));
geometry.computeBoundingSphere();

const { center, radius } = geometry.boundingSphere;
const camera = new PerspectiveCamera(60, width / height, radius / 100, 5 * radius);
camera.position.copy(center).addScalar(1.15 * radius);
camera.lookAt(center);
const mesh = new Mesh(geometry, new MeshLambertMaterial({ vertexColors: true, flatShading: true }));
const renderer = new WebGLRenderer({ antialias: true });
renderer.setSize(Number(width), Number(height));
document.body.append(renderer.domElement);
renderer.render(new Scene().add(mesh, new HemisphereLight(0xffffff, 0x555555, 3)), camera);
