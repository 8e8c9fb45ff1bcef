import type { Component } from "./wire";

/** An IFC product of a model. */
export interface Element {
  guid: string;
  ifcClass: string;
  name: string;
  /** The IFC Tag, which is what BCF calls AuthoringToolId. */
  tag: string;
  storey: string;
  /** The index, in its model, of the whole that this is a part of, or -1. A whole precedes its parts. */
  whole: number;
  hasGeometry: boolean;
}

/** The classes that ViewSetupHints decide on, and the rest. */
export type Kind = "spaces" | "openings" | "other";

export function kindOf({ ifcClass }: Element): Kind {
  if (ifcClass === "IfcSpace" || ifcClass === "IfcSpatialZone" || ifcClass === "IfcExternalSpatialElement") {
    return "spaces";
  }
  return ifcClass.startsWith("IfcOpening") || ifcClass === "IfcVoidingFeature" ? "openings" : "other";
}

/** The elements of one model, with the ways in which viewpoints name them. */
export class Catalogue {
  readonly kinds: Kind[];
  /** The elements that are a part of another, in order. */
  readonly parts: number[] = [];
  /** The elements that ViewSetupHints decide on. */
  readonly hinted: number[] = [];
  private readonly byGuid = new Map<string, number[]>();
  private readonly byTag = new Map<string, number[]>();

  constructor(readonly elements: readonly Element[]) {
    this.kinds = elements.map(kindOf);
    elements.forEach((element, index) => {
      append(this.byGuid, element.guid, index);
      append(this.byTag, element.tag, index);
      if (element.whole >= 0) this.parts.push(index);
      if (this.kinds[index] !== "other") this.hinted.push(index);
    });
  }

  /** Returns the elements that the component names. AuthoringToolId counts only without an IfcGuid. */
  find(component: Component): readonly number[] {
    if (component.ifc_guid) return this.byGuid.get(component.ifc_guid) ?? [];
    // A malformed GlobalId travels as an AuthoringToolId, since the schema refuses it as an IfcGuid.
    const id = component.authoring_tool_id;
    return id ? (this.byTag.get(id) ?? this.byGuid.get(id) ?? []) : [];
  }

  /** Returns a flag for each element: whether it is one of these, or a part of one. */
  withParts(indices: Iterable<number>): Uint8Array {
    const flags = new Uint8Array(this.elements.length);
    for (const index of indices) flags[index] = 1;
    for (const part of this.parts) flags[part] |= flags[this.elements[part].whole];
    return flags;
  }
}

/** Adds the value to the list that the map holds under the key. */
export function append<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const list = map.get(key);
  if (list) list.push(value);
  else map.set(key, [value]);
}
