// A made-up building of boxes, in millimetres and as far from zero as a national grid puts it.
import type { Triple } from "./viewer_expected";

/** Where the building's own zero lies, in metres. */
export const site: Triple = [155000.25, 6463000.5, 12];

export interface Box {
  name: string;
  entity: string;
  from: Triple;
  to: Triple;
  colour: Triple;
  /** The name of the assembly that it is a part of. */
  whole?: string;
}

export const globalId = (name: string): string => `0${name.replace(/\W/g, "")}`.padEnd(22, "_");

/** Seen from the south, the wall hides the column, and the duct runs above both. */
export const building: Box[] = [
  { name: "Wall", entity: "IFCWALL", from: [0, 0, 0], to: [4, 0.2, 3], colour: [1, 0, 0] },
  { name: "Column", entity: "IFCCOLUMN", from: [1, 3, 0], to: [2, 4, 2.5], colour: [0, 1, 0] },
  { name: "West post", entity: "IFCMEMBER", from: [6, 0, 0], to: [7, 1, 3], colour: [1, 1, 0], whole: "Frame" },
  { name: "East post", entity: "IFCMEMBER", from: [9, 0, 0], to: [10, 1, 3], colour: [1, 1, 0], whole: "Frame" },
  { name: "Hall", entity: "IFCSPACE", from: [4.2, 0, 0], to: [5.8, 4, 3], colour: [1, 1, 1] },
];

export const services: Box[] = [
  { name: "Duct", entity: "IFCDUCTSEGMENT", from: [0, 1, 3.5], to: [10, 2, 4.5], colour: [1, 0, 1] },
];

export function ifcOf(boxes: Box[]): string {
  const lines: string[] = [];
  const add = (entity: string): string => `#${lines.push(`#${lines.length + 1}=${entity};`)}`;
  const reals = (values: number[], scale = 1000): string => values.map((value) => (value * scale).toFixed(3)).join();
  const axes = (at: number[]): string => add(`IFCAXIS2PLACEMENT3D(${add(`IFCCARTESIANPOINT((${reals(at)}))`)},$,$)`);
  const root = (name: string): string => `'${globalId(name)}',$,'${name}',$`;

  const context = add(`IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,${axes([0, 0, 0])},$)`);
  const units = add(`IFCUNITASSIGNMENT((${add("IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)")}))`);
  const project = add(`IFCPROJECT(${root("Project")},$,$,$,(${context}),${units})`);
  const ground = add(`IFCLOCALPLACEMENT($,${axes(site)})`);
  const storey = add(`IFCBUILDINGSTOREY(${root("Ground floor")},$,${ground},$,$,.ELEMENT.,0.)`);
  add(`IFCRELAGGREGATES(${root("Storeys")},${project},(${storey}))`);
  const up = add("IFCDIRECTION((0.,0.,1.))");

  const products = boxes.map(({ name, entity, from, to, colour }) => {
    const [width, depth, height] = to.map((value, i) => value - from[i]);
    const centre = add(`IFCAXIS2PLACEMENT2D(${add(`IFCCARTESIANPOINT((${reals([width / 2, depth / 2])}))`)},$)`);
    const profile = add(`IFCRECTANGLEPROFILEDEF(.AREA.,$,${centre},${reals([width, depth])})`);
    const solid = add(`IFCEXTRUDEDAREASOLID(${profile},${axes([0, 0, 0])},${up},${reals([height])})`);
    const shading = add(`IFCSURFACESTYLESHADING(${add(`IFCCOLOURRGB($,${reals(colour, 1)})`)},0.)`);
    add(`IFCSTYLEDITEM(${solid},(${add(`IFCSURFACESTYLE($,.BOTH.,(${shading}))`)}),$)`);
    const body = add(`IFCSHAPEREPRESENTATION(${context},'Body','SweptSolid',(${solid}))`);
    const shape = add(`IFCPRODUCTDEFINITIONSHAPE($,$,(${body}))`);
    const rest = entity === "IFCSPACE" ? "$,.ELEMENT.,$,$" : "$,$";
    return add(`${entity}(${root(name)},$,${add(`IFCLOCALPLACEMENT(${ground},${axes(from)})`)},${shape},${rest})`);
  });
  const contained = products.filter((_, i) => !boxes[i].whole);
  for (const whole of new Set(boxes.flatMap((box) => box.whole ?? []))) {
    const assembly = add(`IFCELEMENTASSEMBLY(${root(whole)},$,${ground},$,$,$,$)`);
    add(
      `IFCRELAGGREGATES(${root(`Parts of ${whole}`)},${assembly},(${products.filter((_, i) => boxes[i].whole === whole)}))`,
    );
    contained.push(assembly);
  }
  add(`IFCRELCONTAINEDINSPATIALSTRUCTURE(${root("Contents")},(${contained}),${storey})`);
  const rating = add("IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('<b>EI 60</b>'),$)");
  const set = add(`IFCPROPERTYSET(${root("Pset_Common")},(${rating}))`);
  add(`IFCRELDEFINESBYPROPERTIES(${root("Properties")},(${products[0]}),${set})`);

  const header =
    "FILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','2024-01-01T00:00:00',(''),(''),'','','');\nFILE_SCHEMA(('IFC4'));";
  return `ISO-10303-21;\nHEADER;\n${header}\nENDSEC;\nDATA;\n${lines.join("\n")}\nENDSEC;\nEND-ISO-10303-21;\n`;
}
