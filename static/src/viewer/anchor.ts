import { Box3, Ray, Vector3 } from "three";
import { boundsOf } from "./batch";
import { viewOf } from "./camera";
import { cutsOf } from "./clipping";
import { append } from "./element";
import type { Viewer } from "./viewer";
import type { Pin } from "./wire";

/**
 * Finds the place that a topic is about: where its elements overlap, as in a clash; else where its
 * camera looks at them; else their middle; else the first thing that its camera looks at.
 */
export function anchorOf(pin: Pin, viewer: Pick<Viewer, "models" | "cast">): Vector3 | undefined {
  const boxes: Box3[] = [];
  const named = new Map(
    viewer.models.map((model) => {
      const found = (pin.elements ?? []).flatMap((component) => model.catalogue.find(component));
      for (const element of found) {
        const parts = model.catalogue.withParts([element]);
        boxes.push(boundsOf(model.batch, (i) => parts[i]));
      }
      return [model, found.length > 0 ? model.catalogue.withParts(found) : undefined];
    }),
  );
  const drawn = boxes.filter((box) => !box.isEmpty());
  const overlap = drawn.reduce((common, box) => common.intersect(box), drawn[0]?.clone() ?? new Box3());
  if (drawn.length > 1 && !overlap.isEmpty()) return overlap.getCenter(new Vector3());

  const view = viewOf(pin.camera);
  const sight = view && new Ray(view.position, view.direction);
  const cuts = cutsOf(pin.clipping_planes);
  if (drawn.length > 0) {
    const hit = sight && viewer.cast(sight, cuts, (model, i) => named.get(model)?.[i]);
    return hit?.point ?? drawn[0].getCenter(new Vector3());
  }
  if (!sight) return undefined;
  const hit = viewer.cast(sight, cuts, (model, i) => model.catalogue.kinds[i] === "other");
  return hit?.point ?? sight.at(3, new Vector3());
}

/** Gathers what lies within `reach` pixels of the first of a group, so that pins never cover each other. */
export function clustered<T extends { x: number; y: number }>(items: readonly T[], reach: number): T[][] {
  const groups: T[][] = [];
  const cells = new Map<string, T[][]>();
  for (const item of items) {
    const [column, row] = [Math.floor(item.x / reach), Math.floor(item.y / reach)];
    const around = [-1, 0, 1].flatMap((i) => [-1, 0, 1].flatMap((j) => cells.get(`${column + i} ${row + j}`) ?? []));
    const near = around.find(([first]) => Math.hypot(first.x - item.x, first.y - item.y) < reach);
    if (near) {
      near.push(item);
    } else {
      groups.push([item]);
      append(cells, `${column} ${row}`, groups[groups.length - 1]);
    }
  }
  return groups;
}
