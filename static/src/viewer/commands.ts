// What the toolbar, the tree and the keys do to the view.

import { Box3, Vector3 } from "three";
import { depthOf, fitted, reprojected } from "./camera";
import { outlineOf } from "./clipping";
import type { Model } from "./model";
import { facing } from "./navigation";
import type { Tool, Viewer } from "./viewer";
import { lookOf, uncoloured } from "./visibility";

/** The directions in which the standard views look. */
export const standardViews: Record<string, Vector3> = {
  Overview: new Vector3(-20, 26, -18),
  Top: new Vector3(0, 0, -1),
  Front: new Vector3(0, 1, 0),
  Right: new Vector3(-1, 0, 0),
  Back: new Vector3(0, -1, 0),
  Left: new Vector3(1, 0, 0),
  Bottom: new Vector3(0, 0, 1),
};

/** Frames the selection, or else what is visible and not cut away. */
export function fit(viewer: Viewer, direction?: Vector3): void {
  const subject = viewer.subject();
  const { cuts } = viewer;
  const section = new Box3().setFromPoints(cuts.flatMap((cut) => outlineOf(cut, cuts, subject)));
  const box = cuts.length >= 6 && !section.isEmpty() ? section : subject;
  viewer.move((view) => fitted(direction ? facing(view, direction) : view, box), true);
}

export function switchProjection(viewer: Viewer): void {
  const depth = depthOf(viewer.view, viewer.grip({ x: 0, y: 0 }));
  viewer.move((view) => reprojected(view, view.orthogonal ? depth : Math.max(0.5, depth)));
  if (viewer.tool === "walk" && viewer.view.orthogonal) viewer.tool = "select";
  viewer.changed();
}

/** Takes up the tool, or puts it down if it is in hand. */
export function toggleTool(viewer: Viewer, tool: Tool): void {
  viewer.tool = viewer.tool === tool ? "select" : tool;
  if (viewer.tool === "walk" && viewer.view.orthogonal) switchProjection(viewer);
  viewer.changed();
}

export function toggleGhosting(viewer: Viewer): void {
  viewer.ghosting = !viewer.ghosting;
  viewer.changed();
}

/** Selects the elements with their parts: alone, or as a change to what is selected already. */
export function select(viewer: Viewer, model: Model | undefined, elements: readonly number[], add = false): void {
  if (!add) for (const { look } of viewer.models) look.selected.fill(0);
  if (model) {
    const { selected } = model.look;
    assign(selected, model.catalogue.withParts(elements), Number(!elements.every((i) => selected[i])));
  }
  viewer.changed();
}

export function setVisible(viewer: Viewer, model: Model, elements: readonly number[], visible: boolean): void {
  assign(model.look.visible, model.catalogue.withParts(elements), Number(visible));
  viewer.changed();
}

/** Returns the selected elements that are not there only as parts of a selected whole. */
export function selection(viewer: Viewer): { model: Model; element: number }[] {
  return viewer.models.flatMap((model) => {
    const { selected } = model.look;
    const found: { model: Model; element: number }[] = [];
    for (let element = selected.indexOf(1); element >= 0; element = selected.indexOf(1, element + 1)) {
      if (!selected[model.catalogue.elements[element].whole]) found.push({ model, element });
    }
    return found;
  });
}

export function hide(viewer: Viewer): void {
  for (const { look } of viewer.models) assign(look.visible, look.selected, 0);
  select(viewer, undefined, []);
}

export function isolate(viewer: Viewer): void {
  if (selection(viewer).length === 0) return;
  for (const { look } of viewer.models) look.visible.set(look.selected);
  viewer.changed();
}

/** Colours the selection 0xAARRGGBB, or gives it back its own colours. */
export function colour(viewer: Viewer, value: number = uncoloured): void {
  for (const { look } of viewer.models) assign(look.colour, look.selected, value);
  select(viewer, undefined, []);
}

export function showAll(viewer: Viewer): void {
  for (const { catalogue, look } of viewer.models) look.visible.set(lookOf(catalogue, {}).visible);
  viewer.changed();
}

function assign(values: Uint8Array | Float64Array, where: Uint8Array, value: number): void {
  where.forEach((flag, i) => {
    if (flag) values[i] = value;
  });
}
