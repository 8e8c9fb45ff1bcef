import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { accessibilityFaults, openPage, startHub } from "./harness";

const hub = await startHub();
const user = await hub.addUser("coordinator@example.org", { admin: true, name: "Coordinator" });
const depotPath = "importexport/bimjson/testdata/depot.json";
const depot = readFileSync(depotPath, "utf8");

function file(name: string, text: string): { name: string; mimeType: string; buffer: Buffer } {
  return { name, mimeType: "application/json", buffer: Buffer.from(text) };
}

test("places are refused, uploaded, downloaded and deleted on their page", async (t) => {
  const project = await hub.cli(["project", "create", "Depot"]);
  const page = await openPage(t, hub, { user, expectErrors: [/400/] });
  await page.goto(`/projects/${project}/places`);
  await page.getByText("No places yet").waitFor();

  const input = page.getByLabel("BIMJSON files");
  await input.setInputFiles([file("good.json", depot), file("bad.json", depot.replace("[2, 3, 0.5]", '[2, "x"]'))]);
  await page.getByText("bad.json: $.features[0].geometry.coordinates[1]").waitFor();
  await input.setInputFiles(file("depot.json", depot));
  await page.getByText("Places: 7 created, 0 updated, 0 unchanged.").waitFor();
  await page.getByText("1 space", { exact: true }).click();
  await page.getByText("Space · 71.0 m²").waitFor();
  assert.deepEqual(await accessibilityFaults(page), []);

  const link = await page.getByLabel("Space as GeoJSON").getAttribute("href");
  const spaces = await (await page.request.get(link ?? "")).json();
  assert.deepEqual(spaces.features[0].geometry.coordinates[0][0], [5.85, 51.84, 12]);

  page.once("dialog", (dialog) => void dialog.accept());
  await page.getByLabel("Delete Ground floor").click();
  await page.getByText("The place was deleted.").waitFor();
  assert.deepEqual(await page.locator("#place-tree strong").allTextContents(), ["Yard", "Depot"]);
});

test("the command line imports and exports places", async () => {
  const project = await hub.cli(["project", "create", "Depot"]);
  const report = await hub.cli(["places", "import", "--project", project, depotPath]);
  assert.equal(report, "Places: 7 created, 0 updated, 0 unchanged.");
  const again = await hub.cli(["import", "--project", project, depotPath]);
  assert.equal(again, "Places: 0 created, 0 updated, 7 unchanged.");
  const zones = JSON.parse(await hub.cli(["places", "export", "--project", project, "--type", "Zone"]));
  assert.equal(zones.attributes[0].name, "Public");
});
