import type { Model } from "./model";
import type { Viewer } from "./viewer";
import { formatColour, uncoloured } from "./visibility";
import type { Viewpoint } from "./wire";

/** What the viewer shows. Elements are given by GlobalId, and only those that have geometry. */
export interface Report {
  models: string[];
  viewpoint: Viewpoint;
  visible: string[];
  selected: string[];
  coloured: Record<string, string>;
}

declare global {
  interface Window {
    /** For the browser's console and for tests. */
    bcfhubViewer: () => Report | undefined;
  }
}

export function report(viewer: Viewer): Report {
  const drawn = viewer.models.flatMap((model) =>
    model.catalogue.elements.flatMap(({ guid, hasGeometry }, index) => (hasGeometry ? [{ model, guid, index }] : [])),
  );
  const having = (flag: "visible" | "selected"): string[] =>
    drawn.filter(({ model, index }) => model.look[flag][index]).map(({ guid }) => guid);
  const colourOf = (model: Model, index: number): string[] =>
    model.look.colour[index] === uncoloured ? [] : [formatColour(model.look.colour[index])];
  return {
    models: viewer.models.map((model) => model.info.name),
    viewpoint: viewer.viewpoint([]),
    visible: having("visible"),
    selected: having("selected"),
    coloured: Object.fromEntries(
      drawn.flatMap(({ model, guid, index }) => colourOf(model, index).map((c) => [guid, c])),
    ),
  };
}
