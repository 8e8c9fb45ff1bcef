// What a viewpoint must show, worked out from the BCF and IFC files and the standard. This shares no
// code with the hub or the viewer, so that a fault in their reading cannot hide in the test too.
import { readFileSync } from "node:fs";
import { inflateRawSync } from "node:zlib";

export type Triple = [number, number, number];

export interface Expected {
  topic: string;
  viewpoint: string;
  /** The file names and IfcProjects in the topic's header. */
  files: string[];
  projects: string[];
  snapshot: Buffer | undefined;
  camera: { orthogonal: boolean; position: Triple; direction: Triple; up: Triple; size: number; aspect: number };
  planes: number;
  lines: number;
  xml: string;
}

/** Returns a zip file's entries by name. */
export function unzip(path: string): Map<string, Buffer> {
  const zip = readFileSync(path);
  const entries = new Map<string, Buffer>();
  const end = zip.lastIndexOf("PK\x05\x06", undefined, "latin1");
  for (let at = zip.readUInt32LE(end + 16); zip.readUInt32LE(at) === 0x02014b50; ) {
    const [name, extra, comment] = [28, 30, 32].map((offset) => zip.readUInt16LE(at + offset));
    const local = zip.readUInt32LE(at + 42);
    const start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28);
    const data = zip.subarray(start, start + zip.readUInt32LE(at + 20));
    entries.set(zip.toString("utf8", at + 46, at + 46 + name), zip.readUInt16LE(at + 10) ? inflateRawSync(data) : data);
    at += 46 + name + extra + comment;
  }
  return entries;
}

/** Returns each element of that name, with its tags. It serves for elements that do not nest. */
const all = (xml: string, name: string): string[] =>
  xml.match(new RegExp(`<${name}(\\s[^>]*)?/>|<${name}(\\s[^>]*)?>.*?</${name}>`, "gs")) ?? [];
const one = (xml: string, name: string): string => all(xml, name)[0] ?? "";
const text = (xml: string, name: string): string =>
  one(xml, name)
    .replace(/<[^>]*>/g, "")
    .trim();
const attribute = (xml: string, name: string): string | undefined =>
  xml.match(new RegExp(`^<[^>]*\\s${name}="([^"]*)"`))?.[1];
const triple = (xml: string, name: string): Triple =>
  [..."XYZ"].map((axis) => Number(text(one(xml, name), axis))) as Triple;
const guids = (components: string[]): string[] => components.flatMap((c) => attribute(c, "IfcGuid") ?? []);

export function viewpointsOf(path: string): Expected[] {
  const entries = unzip(path);
  return [...entries].flatMap(([name, data]) => {
    if (!name.endsWith("/markup.bcf")) return [];
    const markup = data.toString();
    const beside = (file: string): Buffer | undefined => entries.get(name.replace("markup.bcf", file));
    const listed = markup.includes("<ViewPoint ") ? all(markup, "ViewPoint") : all(markup, "Viewpoints");
    return listed
      .filter((entry) => text(entry, "Viewpoint"))
      .map((entry) => {
        const xml = String(beside(text(entry, "Viewpoint")));
        const orthogonal = !xml.includes("<PerspectiveCamera");
        const camera = one(xml, orthogonal ? "OrthogonalCamera" : "PerspectiveCamera");
        return {
          topic: attribute(one(markup, "Topic"), "Guid")?.toLowerCase() ?? "",
          viewpoint: attribute(entry, "Guid")?.toLowerCase() ?? "",
          files: all(markup, "Filename").map((file) => text(file, "Filename")),
          projects: all(markup, "File").flatMap((file) => attribute(file, "IfcProject") ?? []),
          snapshot: text(entry, "Snapshot") ? beside(text(entry, "Snapshot")) : undefined,
          camera: {
            orthogonal,
            position: triple(camera, "CameraViewPoint"),
            direction: triple(camera, "CameraDirection"),
            up: triple(camera, "CameraUpVector"),
            size: Number(text(camera, orthogonal ? "ViewToWorldScale" : "FieldOfView")),
            aspect: Number(text(camera, "AspectRatio") || 1),
          },
          planes: all(xml, "ClippingPlane").length,
          lines: all(xml, "Line").length,
          xml,
        };
      });
  });
}

/** What an IFC file says of its products. */
export interface Products {
  /** The entity name of each product that has a body, by GlobalId. */
  bodies: Map<string, string>;
  /** The GlobalId of the whole of each part. The spatial structure is left out. */
  wholes: Map<string, string>;
}

export function productsOf(paths: string[]): Products {
  const products: Products = { bodies: new Map(), wholes: new Map() };
  for (const path of paths) {
    const entities = new Map<string, { type: string; values: string[] }>();
    const step = readFileSync(path, "latin1").replace(/[\r\n]/g, "");
    for (const [, id, type, list] of step.matchAll(/(#\d+)\s*=\s*(\w+)\(((?:'[^']*'|[^';])*)\);/g)) {
      entities.set(id, { type, values: list.match(/(?:'[^']*'|\([^()]*\)|[^,])+/g) ?? [] });
    }
    const referred = (value = ""): { type: string; values: string[] }[] =>
      (value.match(/#\d+/g) ?? []).flatMap((id) => entities.get(id) ?? []);
    for (const { type, values } of entities.values()) {
      const [shape] = referred(values[6]).filter((entity) => entity.type === "IFCPRODUCTDEFINITIONSHAPE");
      if (referred(shape?.values[2]).some((representation) => representation.values[1] === "'Body'")) {
        products.bodies.set(values[0].slice(1, -1), type);
      }
      const [whole] = type === "IFCRELAGGREGATES" || type === "IFCRELNESTS" ? referred(values[4]) : [];
      if (!whole || /^IFC(PROJECT|SITE|BUILDING|BUILDINGSTOREY|SPACE)$/.test(whole.type)) continue;
      for (const part of referred(values[5]))
        products.wholes.set(part.values[0].slice(1, -1), whole.values[0].slice(1, -1));
    }
  }
  return products;
}

export interface Sets {
  visible: string[];
  selected: string[];
  coloured: Record<string, string>;
}

/** Applies a .bcfv's components to the products. */
export function setsOf(xml: string, { bodies, wholes }: Products): Sets {
  const line = (guid: string | undefined): string[] => (guid ? [guid, ...line(wholes.get(guid))] : []);
  const among = (guid: string, listed: string[]): boolean => line(guid).some((id) => listed.includes(id));
  const flagged = (name: string, value: string): string[] =>
    guids(all(xml, "Component").filter((c) => attribute(c, name) === value));

  // BCF 2.0 has one flat list, and its flags say whether it hides or shows.
  const flat = !/<(Visibility|Selection|Coloring)\b/.test(xml);
  const hidden = flagged("Visible", "false");
  const flatExceptions = hidden.length > 0 ? hidden : flagged("Visible", "true");
  const visibility = one(xml, "Visibility");
  const exceptions = flat ? flatExceptions : guids(all(visibility, "Component"));
  const byDefault = flat
    ? hidden.length > 0 || flatExceptions.length === 0
    : !visibility || attribute(visibility, "DefaultVisibility") === "true";
  const selection = flat ? flagged("Selected", "true") : guids(all(one(xml, "Selection"), "Component"));
  const colours = new Map(
    (flat ? all(xml, "Component") : all(xml, "Color")).flatMap((entry) => {
      const colour = attribute(entry, "Color")
        ?.toUpperCase()
        .replace(/^FF(?=.{6}$)/, "");
      return colour ? guids(all(entry, "Component")).map((guid): [string, string] => [guid, colour]) : [];
    }),
  );

  const shows = (guid: string): boolean => {
    const hint = { IFCSPACE: "SpacesVisible", IFCOPENINGELEMENT: "OpeningsVisible" }[bodies.get(guid) ?? ""];
    const unlisted = hint ? attribute(one(xml, "ViewSetupHints"), hint) === "true" : byDefault;
    // "A list of components to hide when DefaultVisibility=true"; otherwise an exception inverts.
    return among(guid, exceptions) ? !byDefault && !unlisted : unlisted;
  };
  const ids = [...bodies.keys()].sort();
  return {
    visible: ids.filter(shows),
    selected: ids.filter((guid) => among(guid, selection)),
    coloured: Object.fromEntries(
      ids.flatMap((guid) =>
        line(guid)
          .flatMap((id) => colours.get(id) ?? [])
          .slice(0, 1)
          .map((colour) => [guid, colour]),
      ),
    ),
  };
}
