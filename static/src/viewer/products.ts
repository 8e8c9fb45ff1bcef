import {
  IFCBUILDINGSTOREY,
  IFCELEMENT,
  IFCPRODUCT,
  IFCRELAGGREGATES,
  IFCRELCONTAINEDINSPATIALSTRUCTURE,
  IFCRELNESTS,
  IFCRELVOIDSELEMENT,
  type IfcAPI,
} from "web-ifc";
import type { Element } from "./element";

/** The products of an open IFC model, with each whole before its parts. */
export interface Products {
  elements: Element[];
  /** The index in elements of each STEP id. */
  indexOf: Map<number, number>;
}

type Attribute = { value?: unknown } | { value?: unknown }[] | null | undefined;

/** Reads attributes by position, which is the same in IFC2X3, IFC4 and IFC4X3 for those used here. */
export function readProducts(api: IfcAPI, model: number): Products {
  const idsOf = (type: number): number[] => [...api.GetLineIDsWithType(model, type, true)];
  const attributesOf = (id: number): Attribute[] => api.GetRawLineData(model, id).arguments;
  const relate = (types: number[], one: number, many: number): Map<number, number> =>
    new Map(
      types.flatMap(idsOf).flatMap((relation) => {
        const attributes = attributesOf(relation);
        const [parent] = references(attributes[one]);
        return references(attributes[many]).map((child): [number, number] => [child, parent]);
      }),
    );

  const products = new Set(idsOf(IFCPRODUCT));
  const physical = new Set(idsOf(IFCELEMENT));
  const parents = relate([IFCRELNESTS, IFCRELAGGREGATES], 4, 5);
  const containers = relate([IFCRELCONTAINEDINSPATIALSTRUCTURE], 5, 4);
  const hosts = relate([IFCRELVOIDSELEMENT], 4, 5);
  const storeys = new Map(idsOf(IFCBUILDINGSTOREY).map((id) => [id, text(attributesOf(id)[2])]));
  // Only a physical element is a whole: hiding a site, a storey or a space does not hide what is in it.
  const whole = (id: number): number => {
    const parent = parents.get(id) ?? -1;
    return physical.has(parent) ? parent : -1;
  };

  const elements: Element[] = [];
  const indexOf = new Map<number, number>();
  for (const product of products) {
    // The chain up to what is known already. Being a set, it also ends a cycle in a faulty file.
    const chain = new Set<number>();
    for (let id = product; products.has(id) && !indexOf.has(id) && !chain.has(id); id = whole(id)) chain.add(id);
    for (const id of [...chain].reverse()) {
      const attributes = attributesOf(id);
      const seen = new Set<number>();
      let place = id;
      while (!storeys.has(place) && !seen.has(place)) {
        seen.add(place);
        place = containers.get(place) ?? parents.get(place) ?? hosts.get(place) ?? place;
      }
      const element = {
        guid: text(attributes[0]),
        ifcClass: api.GetNameFromTypeCode(api.GetLineType(model, id)),
        name: text(attributes[2]),
        tag: physical.has(id) ? text(attributes[7]) : "",
        storey: storeys.get(place) ?? "",
        whole: indexOf.get(whole(id)) ?? -1,
        hasGeometry: false,
      };
      indexOf.set(id, elements.push(element) - 1);
    }
  }
  return { elements, indexOf };
}

function references(attribute: Attribute): number[] {
  return [attribute].flat().flatMap((entry) => (typeof entry?.value === "number" ? [entry.value] : []));
}

function text(attribute: Attribute): string {
  return !Array.isArray(attribute) && typeof attribute?.value === "string" ? attribute.value.trim() : "";
}
