import {
  type Box3,
  DataTexture,
  FloatType,
  type Object3D,
  OrthographicCamera,
  PerspectiveCamera,
  RGBAFormat,
  Scene,
  WebGLRenderer,
} from "three";
import { depthRange, orientationOf, type View } from "./camera";
import { beyond, type Cut } from "./clipping";
import type { CutUniforms } from "./model";
import { stateWidth } from "./shaders";

/** All that one picture is made of. */
export interface Shot {
  view: View;
  bounds: Box3;
  cuts: readonly Cut[];
  objects: Object3D[];
}

/** A face that lies in a clipping plane is kept whole, rather than flickering. */
const cutSlack = 5e-4;

/** The canvas and its WebGL context. It draws only when asked, and is clear where nothing is. */
export class Stage {
  readonly cutUniforms: CutUniforms = { cuts: { value: null }, cutCount: { value: 0 } };
  private readonly scene = new Scene();
  private cutValues = new Float32Array();

  private constructor(private readonly renderer: WebGLRenderer) {}

  /** Returns undefined where the browser has no WebGL 2. */
  static create(): Stage | undefined {
    const canvas = document.createElement("canvas");
    // The buffer is preserved so that printing the page and "Save image as" get the picture.
    const context = canvas.getContext("webgl2", { antialias: true, preserveDrawingBuffer: true });
    return context ? new Stage(new WebGLRenderer({ canvas, context, alpha: true })) : undefined;
  }

  get canvas(): HTMLCanvasElement {
    return this.renderer.domElement;
  }

  draw({ view, bounds, cuts, objects }: Shot, width: number, height: number, pixelRatio: number): void {
    const { canvas, renderer } = this;
    const resized =
      canvas.width !== Math.floor(width * pixelRatio) || canvas.height !== Math.floor(height * pixelRatio);
    if (resized || renderer.getPixelRatio() !== pixelRatio) renderer.setDrawingBufferSize(width, height, pixelRatio);

    const { near, far } = depthRange(view, bounds);
    const top = view.scale / 2;
    const camera = view.orthogonal
      ? new OrthographicCamera(-top * view.aspect, top * view.aspect, top, -top, near, far)
      : new PerspectiveCamera(view.fov, view.aspect, near, far);
    camera.position.copy(view.position);
    camera.quaternion.copy(orientationOf(view));

    this.sendCuts(view, cuts);
    this.scene.clear();
    for (const object of objects) this.scene.add(object);
    renderer.render(this.scene, camera);
  }

  /** Planes go in a texture, which holds any number, and in the camera's space, where numbers are small. */
  private sendCuts(view: View, cuts: readonly Cut[]): void {
    const uniforms = this.cutUniforms;
    uniforms.cutCount.value = cuts.length;
    if (4 * cuts.length > this.cutValues.length) {
      const rows = Math.ceil(cuts.length / stateWidth);
      this.cutValues = new Float32Array(4 * stateWidth * rows);
      uniforms.cuts.value?.dispose();
      uniforms.cuts.value = new DataTexture(this.cutValues, stateWidth, rows, RGBAFormat, FloatType);
    }
    const toCamera = orientationOf(view).invert();
    cuts.forEach((cut, i) => {
      const normal = cut.direction.clone().applyQuaternion(toCamera);
      this.cutValues.set([...normal.toArray(), cutSlack - beyond(cut, view.position)], 4 * i);
    });
    if (uniforms.cuts.value && cuts.length > 0) uniforms.cuts.value.needsUpdate = true;
  }
}
