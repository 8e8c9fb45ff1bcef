import {
  BackSide,
  BufferAttribute,
  BufferGeometry,
  DataTexture,
  DoubleSide,
  GreaterDepth,
  Group,
  type IUniform,
  LineSegments,
  Mesh,
  ShaderMaterial,
  type ShaderMaterialParameters,
  Sphere,
} from "three";
import { type Batch, batchOf } from "./batch";
import { Catalogue } from "./element";
import type { MeshModel } from "./meshfile";
import { spansOf, writeStates } from "./paint";
import { fragmentShader, stateWidth, vertexShader } from "./shaders";
import { type Look, lookOf, uncoloured } from "./visibility";
import type { ModelInfo } from "./wire";

/** The clipping planes, which all models share. */
export interface CutUniforms {
  cuts: IUniform<DataTexture | null>;
  cutCount: IUniform<number>;
}

/** Faces stand back a little from their edges; caps less so, to win over a face that they touch. */
const behindEdges = (units: number): ShaderMaterialParameters => ({
  polygonOffset: true,
  polygonOffsetFactor: units / 4,
  polygonOffsetUnits: units,
});
const blended = { transparent: true, depthWrite: false };

/** The passes, in the order in which they are drawn. Each is one draw call for the whole model. */
const passes = {
  FACES: { side: DoubleSide, ...behindEdges(4) },
  CAPS: { side: BackSide, ...behindEdges(3) },
  TRANSLUCENT: { side: DoubleSide, forceSinglePass: true, ...blended, ...behindEdges(2) },
  EDGES: blended,
  HIDDEN_EDGES: { ...blended, depthFunc: GreaterDepth },
} satisfies Record<string, ShaderMaterialParameters>;

type Pass = keyof typeof passes;
type Drawn = Mesh<BufferGeometry, ShaderMaterial> | LineSegments<BufferGeometry, ShaderMaterial>;

/** A model on the graphics card. Its geometry is sent once; a new look changes only a small texture. */
export class Model {
  readonly catalogue: Catalogue;
  readonly batch: Batch;
  readonly object = new Group();
  look: Look;
  private readonly states: Uint8Array;
  private readonly texture: DataTexture;
  private readonly drawn = new Map<Pass, Drawn>();

  constructor(
    readonly info: ModelInfo,
    mesh: MeshModel,
    cuts: CutUniforms,
  ) {
    this.catalogue = new Catalogue(mesh.elements);
    this.look = lookOf(this.catalogue, {});
    this.batch = batchOf(mesh);
    const rows = Math.ceil((mesh.elements.length + 1) / stateWidth);
    this.states = new Uint8Array(8 * stateWidth * rows);
    this.texture = new DataTexture(this.states, 2 * stateWidth, rows);
    // three.js joins this offset with the camera's in float64, so distance from zero costs no precision.
    this.object.position.copy(this.batch.origin);

    const attributes = {
      position: new BufferAttribute(this.batch.positions, 3),
      colour: new BufferAttribute(this.batch.colours, 4, true),
      owner: new BufferAttribute(this.batch.owners, 1),
    };
    const triangles = new BufferAttribute(this.batch.triangles, 1);
    const edges = new BufferAttribute(this.batch.edges, 1);
    const uniforms = { ...cuts, states: { value: this.texture } };
    for (const pass of Object.keys(passes) as Pass[]) {
      const lines = pass.endsWith("EDGES");
      const geometry = new BufferGeometry().setIndex(lines ? edges : triangles);
      for (const [name, attribute] of Object.entries(attributes)) geometry.setAttribute(name, attribute);
      geometry.boundingSphere = new Sphere();
      const material = new ShaderMaterial({ vertexShader, fragmentShader, uniforms, ...passes[pass] });
      const drawn = lines ? new LineSegments(geometry, material) : new Mesh(geometry, material);
      drawn.frustumCulled = false;
      drawn.renderOrder = this.drawn.size;
      this.drawn.set(pass, drawn);
      this.object.add(drawn);
    }
  }

  /** Tells whether the element is selected or coloured: what a viewpoint is about. */
  standsOut(element: number): boolean {
    return this.look.selected[element] === 1 || this.look.colour[element] !== uncoloured;
  }

  /** Sends the look to the graphics card. Ghosting fades all that does not stand out. */
  repaint(ghosting: boolean, clipped: boolean): void {
    writeStates(this.states, this.look, ghosting);
    this.texture.needsUpdate = true;

    // Each pass draws only from its first piece to its last, and not at all if it has none.
    const { pieces } = this.batch;
    const { faces, translucent, edges, hiddenEdges } = spansOf(this.batch, this.look, ghosting);
    const caps = clipped ? faces : { first: -1, last: -1 };
    const spans = { FACES: faces, CAPS: caps, TRANSLUCENT: translucent, EDGES: edges, HIDDEN_EDGES: hiddenEdges };
    for (const [pass, drawn] of this.drawn) {
      const { first, last } = spans[pass];
      const part = pass.endsWith("EDGES") ? "edges" : "triangles";
      const [from, to] = first < 0 ? [0, 0] : [pieces[first][part][0], pieces[last][part][1]];
      drawn.visible = to > from;
      drawn.geometry.setDrawRange(from, to - from);
      if (drawn.material.defines[pass] && drawn.material.defines.CLIPPED === clipped) continue;
      drawn.material.defines = { [pass]: true, CLIPPED: clipped };
      drawn.material.needsUpdate = true;
    }
  }

  /** Lets the faces of other models win where they coincide with this one's see-through faces, or not. */
  giveWay(yes: boolean): void {
    this.drawn.get("TRANSLUCENT")?.material.setValues(behindEdges(yes ? 8 : 2));
  }

  dispose(): void {
    this.texture.dispose();
    for (const { geometry, material } of this.drawn.values()) {
      geometry.dispose();
      material.dispose();
    }
  }
}
