import assert from "node:assert/strict";
import { test } from "node:test";
import { Catalogue, type Element } from "./element";
import { componentsOf } from "./shortest";
import { countMissing, formatColour, lookOf, parseColour, uncoloured } from "./visibility";
import type { Component, Components } from "./wire";

const element = (guid: string, ifcClass: string, whole = -1, hasGeometry = true): Element => ({
  guid,
  ifcClass,
  whole,
  hasGeometry,
  name: "",
  storey: "",
  tag: `tag-${guid}`,
});

const catalogue = new Catalogue([
  element("wall", "IfcWall"),
  element("slab", "IfcSlab"),
  element("facade", "IfcCurtainWall", -1, false),
  element("pane", "IfcPlate", 2),
  element("frame", "IfcElementAssembly", 2, false),
  element("post", "IfcMember", 4),
  element("rail", "IfcMember", 4),
  element("hall", "IfcSpace"),
  element("room", "IfcSpace"),
  element("hole", "IfcOpeningElement"),
]);

const list = (guids: string): Component[] => (guids ? guids.split(" ").map((guid) => ({ ifc_guid: guid })) : []);
const drawn = (flags: ArrayLike<number>): string =>
  catalogue.elements.flatMap((e, i) => (e.hasGeometry && flags[i] ? [e.guid] : [])).join(" ");
const visibility = (byDefault: boolean, exceptions: string, spaces = false): Components => ({
  visibility: { default: byDefault, exceptions: list(exceptions) },
  hints: { spaces, space_boundaries: false, openings: false },
});

const cases: [string, Components, string][] = [
  ["no visibility shows all but spaces and openings", {}, "wall slab pane post rail"],
  ["the standard's example", visibility(false, "wall hall", true), "wall room"],
  ["a listed space shows against its hint", visibility(false, "hall hole"), "hall hole"],
  ["a space that is listed and hinted away stays hidden", visibility(true, "hall"), "wall slab pane post rail"],
  ["hinted spaces can be excepted", visibility(true, "hall facade", true), "wall slab room"],
  ["a whole covers the parts of its parts", visibility(false, "facade"), "pane post rail"],
  ["a part and its whole do not cancel out", visibility(false, "frame post"), "post rail"],
  ["GlobalIds compare with case", visibility(false, "WALL"), ""],
];
for (const [name, viewpoint, expected] of cases) {
  test(name, () => assert.equal(drawn(lookOf(catalogue, viewpoint).visible), expected));
}

test("a part's own colour wins over its whole's, in either order", () => {
  const coloring = [
    { color: "8000FF00", components: list("post") },
    { color: "FF0000", components: list("facade") },
  ];
  const { colour } = lookOf(catalogue, { coloring });
  assert.deepEqual(
    [0, 3, 5, 6].map((i) => colour[i]),
    [uncoloured, 0xffff0000, 0x8000ff00, 0xffff0000],
  );
});

test("colours read and write as RRGGBB or AARRGGBB", () => {
  for (const text of ["40E0D0", "FF0000", "00FF0000", "000000"]) assert.equal(formatColour(parseColour(text)), text);
  assert.equal(parseColour("red"), uncoloured);
});

test("AuthoringToolId counts only without an IfcGuid", () => {
  const selection = [{ authoring_tool_id: "tag-wall" }, { ifc_guid: "gone", authoring_tool_id: "tag-slab" }];
  assert.equal(drawn(lookOf(catalogue, { selection }).selected), "wall");
  assert.deepEqual(countMissing([catalogue], { selection, ...visibility(true, "gone") }), { named: 2, missing: 1 });
});

test("a bare BCF 1.0 list is the selection", () => {
  assert.equal(drawn(lookOf(catalogue, { listed: list("wall") }).selected), "wall");
  assert.equal(drawn(lookOf(catalogue, { listed: list("wall"), selection: list("slab") }).selected), "slab");
});

test("visibility is written in its shortest form", () => {
  const shortest = (guids: string): Components => {
    const { visibility, hints } = componentsOf([
      { catalogue, look: lookOf(catalogue, { visibility: { default: false, exceptions: list(guids) } }) },
    ]);
    return { visibility, hints };
  };
  assert.deepEqual(shortest("wall slab pane post rail"), visibility(true, ""));
  assert.deepEqual(shortest("pane post rail"), visibility(false, "facade"));
  assert.deepEqual(shortest("wall slab pane"), visibility(true, "frame"));
  assert.deepEqual(shortest("wall slab facade hall"), visibility(true, "room", true));
});

test("a hidden whole with geometry of its own does not take a visible part with it", () => {
  const stair = new Catalogue([
    element("stair", "IfcStair"),
    element("flight", "IfcStairFlight", 0),
    element("wall", "IfcWall"),
  ]);
  const look = { ...lookOf(stair, {}), visible: Uint8Array.of(0, 1, 1) };
  assert.deepEqual(lookOf(stair, componentsOf([{ catalogue: stair, look }])).visible, look.visible);
});

test("every look reads back as it was written", () => {
  const geometry = catalogue.elements.flatMap((e, i) => (e.hasGeometry ? [i] : []));
  for (let bits = 0; bits < 2 ** geometry.length; bits++) {
    const look = lookOf(catalogue, {});
    geometry.forEach((index, n) => {
      look.visible[index] = (bits >> n) & 1;
      look.selected[index] = (~bits >> n) & 1;
      look.colour[index] = [uncoloured, 0xffff0000, 0x4000ff00][Math.floor((bits * 25) / 3 ** n) % 3];
    });
    const read = lookOf(catalogue, componentsOf([{ catalogue, look }]));
    for (const part of ["visible", "selected", "colour"] as const) {
      assert.deepEqual(
        geometry.map((i) => read[part][i]),
        geometry.map((i) => look[part][i]),
        `${part} of ${bits}`,
      );
    }
  }
});
