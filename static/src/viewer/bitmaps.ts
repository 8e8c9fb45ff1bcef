import {
  Box3,
  DoubleSide,
  Group,
  Matrix4,
  Mesh,
  MeshBasicMaterial,
  PlaneGeometry,
  SRGBColorSpace,
  TextureLoader,
  Vector3,
} from "three";
import { toVector3, uprightTo } from "./camera";
import type { Bitmap } from "./wire";

/** The standard asks for metres, but its own 2.0 case gives 1666 for a picture on a wall: millimetres. */
const tallestInMetres = 500;

/** Returns the matrix that takes a unit square, facing +Z, to the bitmap's place. */
export function placementOf(bitmap: Bitmap, aspect: number): Matrix4 {
  const height = bitmap.height > tallestInMetres ? bitmap.height / 1000 : bitmap.height;
  const normal = toVector3(bitmap.normal).normalize();
  const up = uprightTo(normal, toVector3(bitmap.up));
  return new Matrix4()
    .makeBasis(up.clone().cross(normal), up, normal)
    .scale(new Vector3(height * aspect, height, 1))
    .setPosition(toVector3(bitmap.location));
}

/** The pictures that a viewpoint places in the model. */
export class Bitmaps {
  readonly object = new Group();
  readonly bounds = new Box3();
  private readonly square = new PlaneGeometry();
  private materials: MeshBasicMaterial[] = [];
  private current: readonly Bitmap[] = [];

  get shown(): readonly Bitmap[] {
    return this.current;
  }

  /** Replaces the pictures, and returns how many could not be loaded. */
  async show(bitmaps: readonly Bitmap[], urlOf: (bitmap: Bitmap) => string): Promise<number> {
    this.current = bitmaps;
    this.object.clear();
    this.bounds.makeEmpty();
    for (const material of this.materials.splice(0)) {
      material.map?.dispose();
      material.dispose();
    }
    const results = await Promise.allSettled(
      bitmaps.map(async (bitmap) => {
        if (!bitmap.content) throw new Error("The file did not hold the picture.");
        const map = await new TextureLoader().loadAsync(urlOf(bitmap));
        if (this.current !== bitmaps) return;
        map.colorSpace = SRGBColorSpace;
        const material = new MeshBasicMaterial({ map, side: DoubleSide, transparent: true, depthWrite: false });
        const mesh = new Mesh(this.square, material);
        mesh.matrixAutoUpdate = false;
        mesh.matrix.copy(placementOf(bitmap, map.image.width / map.image.height));
        mesh.renderOrder = 9;
        this.materials.push(material);
        this.object.add(mesh);
        this.bounds.expandByObject(mesh);
      }),
    );
    return results.filter((result) => result.status === "rejected").length;
  }
}
