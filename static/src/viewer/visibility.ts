import type { Catalogue, Kind } from "./element";
import type { Component, Components, Hints } from "./wire";

/** How each element of a model shows. */
export interface Look {
  visible: Uint8Array;
  selected: Uint8Array;
  /** 0xAARRGGBB, or `uncoloured`. */
  colour: Float64Array;
}

export const uncoloured = -1;

/** Reads RRGGBB or AARRGGBB. */
export function parseColour(text: string): number {
  if (!/^([0-9a-f]{2}){3,4}$/i.test(text)) return uncoloured;
  return Number.parseInt(text.padStart(8, "F"), 16);
}

/** Writes RRGGBB, with AA before it unless the colour is opaque. */
export function formatColour(colour: number): string {
  return colour.toString(16).toUpperCase().padStart(8, "0").replace(/^FF/, "");
}

/** BCF 1.0 has no flags: what a viewpoint lists, and says nothing else of, is what it is about. */
function selectionOf({ selection, coloring, visibility, listed }: Components): Component[] | undefined {
  return selection?.length || coloring?.length || visibility ? selection : listed;
}

/** Tells whether an element of that kind shows if it is no exception. */
export function showsByDefault(kind: Kind, byDefault: boolean, hints: Hints | undefined): boolean {
  return kind === "other" ? byDefault : (hints?.[kind] ?? false);
}

/**
 * Works out what a viewpoint makes of a model (BCF-XML 3.0, "Applying Visibility").
 *
 * An exception inverts what the default and the hints say, but for one case: where the default is
 * to show, exceptions only hide. Tools list hidden spaces and also hint that spaces are hidden, as
 * in the official "topics with different models visible", whose snapshot shows none.
 */
export function lookOf(catalogue: Catalogue, viewpoint: Components): Look {
  const named = (components: Component[] | null | undefined): number[] => {
    const indices: number[] = [];
    for (const component of components ?? []) for (const index of catalogue.find(component)) indices.push(index);
    return indices;
  };

  // No loop here runs over all elements, since a viewpoint names few of them.
  const byDefault = viewpoint.visibility?.default ?? true;
  const exceptions = named(viewpoint.visibility?.exceptions);
  const excepted = catalogue.withParts(exceptions);
  const visible = new Uint8Array(excepted.length).fill(Number(byDefault));
  for (const indices of [exceptions, catalogue.parts, catalogue.hinted]) {
    for (const index of indices) {
      const shows = showsByDefault(catalogue.kinds[index], byDefault, viewpoint.hints);
      visible[index] = (excepted[index] ? !shows && !byDefault : shows) ? 1 : 0;
    }
  }

  const colour = new Float64Array(visible.length).fill(uncoloured);
  for (const coloring of viewpoint.coloring ?? []) {
    const value = parseColour(coloring.color);
    for (const index of named(coloring.components)) colour[index] = value;
  }
  for (const part of catalogue.parts) {
    if (colour[part] === uncoloured) colour[part] = colour[catalogue.elements[part].whole];
  }

  return { visible, selected: catalogue.withParts(named(selectionOf(viewpoint))), colour };
}

/** Counts the distinct elements that the viewpoint names, and those of them that no model has. */
export function countMissing(catalogues: Catalogue[], viewpoint: Components): { named: number; missing: number } {
  const named = new Set<string>();
  let missing = 0;
  const lists = [selectionOf(viewpoint), viewpoint.visibility?.exceptions];
  for (const list of [...lists, ...(viewpoint.coloring ?? []).map((c) => c.components)]) {
    for (const component of list ?? []) {
      const id = component.ifc_guid || component.authoring_tool_id;
      if (!id || named.has(id)) continue;
      named.add(id);
      if (catalogues.every((model) => model.find(component).length === 0)) missing++;
    }
  }
  return { named: named.size, missing };
}
