import assert from "node:assert/strict";
import { test } from "node:test";
import { Catalogue } from "./element";
import { choiceIn, paintChanges, planOf, shownIn } from "./history";
import { formatColour, lookOf, uncoloured } from "./visibility";
import type { ModelHistory, ModelInfo } from "./wire";

/** A model with three revisions, whose ids are 11, 12 and 13 for model 1. */
function model(id: number, history: Partial<ModelHistory>): ModelInfo {
  const revisions = [1, 2, 3].map((n) => ({ revision: 10 * id + n, hash: "" }));
  return {
    ...revisions[2],
    name: String(id),
    wanted: true,
    history: { model: id, revisions, flagged: false, ...history },
  };
}

test("the address and the topic's check pick the revisions in view", () => {
  const plain = [model(1, { raised: 1 }), model(2, { raised: 3 })];
  const flagged = [plain[0], model(2, { raised: 1, before: 2, flagged: true })];
  const cases: [search: string, models: ModelInfo[], show: string, revisions: number[]][] = [
    ["", plain, "latest", [13, 23]],
    ["show=raised", plain, "raised", [11, 23]],
    ["show=before", plain, "before", [11, 23]],
    ["show=raised", [plain[1]], "latest", [23]],
    ["show=both", [plain[1]], "latest", [23]],
    ["", flagged, "both", [13, 23]],
    ["show=before", flagged, "before", [13, 22]],
    ["compare=1.1.2", flagged, "both", [12, 23]],
    ["compare=1.2.9&show=sideways", plain, "latest", [13, 23]],
    ["show=before", [model(1, {})], "before", [12]],
  ];
  for (const [search, models, show, revisions] of cases) {
    const plan = planOf(choiceIn(search), models);
    assert.deepEqual([plan.show, models.map((info) => shownIn(plan, info).revision)], [show, revisions], search);
  }
});

test("changes replace a viewpoint's colours, keep what is see-through, and show what was added", () => {
  const names = ["red", "glass", "added"];
  const catalogue = new Catalogue(
    names.map((guid) => ({ guid, ifcClass: "IfcWall", name: "", tag: "", storey: "", whole: -1, hasGeometry: true })),
  );
  const [red, glass] = names.map((ifc_guid) => ({ ifc_guid }));
  const look = lookOf(catalogue, {
    visibility: { default: false, exceptions: [red, glass] },
    coloring: [
      { color: "FF0000", components: [red] },
      { color: "40FFFFFF", components: [glass] },
    ],
  });
  paintChanges(catalogue, look, { added: ["added"], moved: ["glass"] });
  assert.deepEqual([[...look.visible].join(""), [...look.selected].join("")], ["111", "100"]);
  assert.deepEqual(
    [...look.colour].map((colour) => (colour === uncoloured ? "" : formatColour(colour))),
    ["", "40F5A300", "1FA855"],
  );
});
