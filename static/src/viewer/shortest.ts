import { append, type Catalogue, type Element, type Kind } from "./element";
import { formatColour, type Look, lookOf, showsByDefault, uncoloured } from "./visibility";
import type { Component, Components, Hints } from "./wire";

/** A model as it shows. */
export interface Shown {
  catalogue: Catalogue;
  look: Look;
}

/** Writes what shows as a viewpoint's components, in as few entries as say it exactly. */
export function componentsOf(models: readonly Shown[]): Components {
  const colours = new Map<number, Element[]>();
  const selection: Element[] = [];
  for (const { catalogue, look } of models) {
    for (const [element] of entries(catalogue, (i) => look.selected[i], 0)) selection.push(element);
    for (const [element, colour] of entries(catalogue, (i) => look.colour[i], uncoloured)) {
      append(colours, colour, element);
    }
  }
  return {
    ...visibilityOf(models),
    selection: listOf(selection),
    coloring: [...colours].map(([colour, elements]) => ({ color: formatColour(colour), components: listOf(elements) })),
  };
}

/** Tries both defaults. A tie goes to hiding by default, as BCF-XML 3.0 asks. */
function visibilityOf(models: readonly Shown[]): Components {
  const [hiding, showing] = [false, true].map((byDefault) => {
    const hint = (kind: Kind): boolean =>
      byDefault &&
      models.some(({ catalogue, look }) =>
        catalogue.elements.some((e, i) => e.hasGeometry && catalogue.kinds[i] === kind && look.visible[i]),
      );
    const hints: Hints = { spaces: hint("spaces"), space_boundaries: false, openings: hint("openings") };
    const excepted = models.flatMap(({ catalogue, look }) => {
      const differs = (i: number): number =>
        look.visible[i] ^ Number(showsByDefault(catalogue.kinds[i], byDefault, hints));
      return entries(catalogue, differs, 0).map(([element]) => element);
    });
    const exceptions = listOf(excepted);
    const components = { hints, visibility: { default: byDefault, exceptions } };
    return { components, length: exceptions.length, faults: faultsOf(models, components) };
  });
  const order = hiding.faults - showing.faults || hiding.length - showing.length;
  return (order <= 0 ? hiding : showing).components;
}

/** Counts the elements that would show wrongly: no list can except a whole and spare its part. */
function faultsOf(models: readonly Shown[], components: Components): number {
  let faults = 0;
  for (const { catalogue, look } of models) {
    const { visible } = lookOf(catalogue, components);
    faults += catalogue.elements.filter((e, i) => e.hasGeometry && visible[i] !== look.visible[i]).length;
  }
  return faults;
}

/** Lists the elements whose value is not `none`. A whole stands for its parts where they all agree. */
function entries(catalogue: Catalogue, valueAt: (index: number) => number, none: number): [Element, number][] {
  const { elements } = catalogue;
  // The value that an element shares with all below it: NaN if they differ, undefined if nothing is drawn.
  const shared = elements.map((element, index) => (element.hasGeometry ? valueAt(index) : undefined));
  for (let index = elements.length - 1; index >= 0; index--) {
    const { whole } = elements[index];
    if (whole < 0 || shared[index] === undefined) continue;
    shared[whole] = shared[whole] === undefined || shared[whole] === shared[index] ? shared[index] : Number.NaN;
  }
  const listed: [Element, number][] = [];
  const passed = new Float64Array(elements.length);
  elements.forEach((element, index) => {
    const inherited = element.whole < 0 ? none : passed[element.whole];
    const common = shared[index] ?? none;
    const value = element.hasGeometry ? valueAt(index) : Number.isNaN(common) ? none : common;
    if (value !== none && value !== inherited) listed.push([element, value]);
    passed[index] = value === none ? inherited : value;
  });
  return listed;
}

function listOf(elements: Element[]): Component[] {
  return [...new Set(elements.map((element) => element.guid))].map((guid) => ({ ifc_guid: guid }));
}
