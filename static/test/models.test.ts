import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { accessibilityFaults, openPage, phone, startHub } from "./harness";

const hub = await startHub();
const user = await hub.addUser("coordinator@example.org", { admin: true, name: "Coordinator" });
const key = await hub.cli(["key", "create", user.email]);
const housePath = "importexport/ifc/testdata/house.ifc";
const house = readFileSync(housePath, "utf8");
const wall = "Wall000000000000000000";

function file(name: string, text: string): { name: string; mimeType: string; buffer: Buffer } {
  return { name, mimeType: "application/octet-stream", buffer: Buffer.from(text) };
}

test("models are uploaded, revised, refused, downloaded and deleted on their page", async (t) => {
  const project = await hub.cli(["project", "create", "House"]);
  const page = await openPage(t, hub, { user, expectErrors: [/400/] });
  await page.goto(`/projects/${project}/models`);
  await page.getByText("No models yet").waitFor();

  await page.getByLabel("Discipline of the files").selectOption("Architecture");
  await page.getByLabel("IFC models").setInputFiles(file("House.ifc", house));
  await page.getByText("House.ifc was added as revision 1 (IFC4, 12 elements).").waitFor();
  assert.equal(await page.getByLabel("Discipline of House.ifc").inputValue(), "Architecture");

  const revised = house.replace("'Door',", "'Gate',");
  await page.getByLabel("IFC models").setInputFiles([file("Cut.ifc", house.slice(0, 900)), file("House.ifc", revised)]);
  await page.getByText(/Cut\.ifc was not added\. The file is cut off.*House\.ifc was added as revision 2/).waitFor();
  await page.getByText("1 earlier revision").click();
  const link = await page.getByLabel("Download revision 1 of House.ifc").getAttribute("href");
  assert.equal(await (await page.request.get(link ?? "")).text(), house);
  assert.deepEqual(await accessibilityFaults(page), []);

  await page.getByLabel("Discipline of House.ifc").selectOption("Site");
  await page.getByText("The discipline was saved.").waitFor();
  assert.equal(await hub.cli(["model", "list", "--project", project]), "House.ifc\t2\tIFC4\t12\tSite");

  page.once("dialog", (dialog) => void dialog.accept());
  await page.getByLabel("Delete House.ifc").click();
  await page.getByText("No models yet").waitFor();
});

test("the command line and the API add models, and an element lists its topics", async (t) => {
  const project = await hub.cli(["project", "create", "House"]);
  const topics = `/bcf/3.0/projects/${project}/topics`;
  const { guid } = await hub.api<{ guid: string }>(key, "POST", topics, { title: "Damp <b>wall</b>" });
  const [east, up] = [
    { x: 1, y: 0, z: 0 },
    { x: 0, y: 0, z: 1 },
  ];
  await hub.api(key, "POST", `${topics}/${guid}/viewpoints`, {
    perspective_camera: { camera_view_point: up, camera_direction: east, camera_up_vector: up, field_of_view: 60 },
    components: { selection: [{ ifc_guid: wall }] },
  });
  await assert.rejects(
    hub.cli(["model", "add", "--project", project, "--max-ifc-elements=3", housePath]),
    /more than 3 elements/,
  );
  assert.match(await hub.cli(["model", "add", "--project", project, housePath]), /added as revision 1/);

  const post = async (query: string, body: string): Promise<[number, Record<string, unknown>]> => {
    const reply = await fetch(`${hub.url}/api/v1/projects/${project}/models${query}`, {
      method: "POST",
      headers: { Authorization: `Bearer ${key}` },
      body,
    });
    return [reply.status, (await reply.json()) as Record<string, unknown>];
  };
  const [status, same] = await post("?filename=house.ifc", house);
  assert.deepEqual([status, same.unchanged, same.revision], [201, true, 1]);
  assert.equal((await post("?filename=house.ifc", house.replace("'Door',", "'Gate',")))[1].revision, 2);
  assert.equal((await post("", house))[0], 400);
  assert.equal((await post("?filename=notes.ifc", "notes"))[0], 400);

  const element = await hub.api<Record<string, unknown>>(key, "GET", `/api/v1/projects/${project}/elements/${wall}`);
  assert.deepEqual(
    [element.ifc_class, element.name, element.storey, element.topic_guids],
    ["IfcWallStandardCase", "Außenwand; it's /* thick */", "Ground", [guid]],
  );

  const page = await openPage(t, hub, { user, ...phone });
  await page.goto(`/projects/${project}/elements/${wall}`);
  await page.getByText("0.24 W/(m²·K)").waitFor();
  assert.equal(
    await page.getByRole("link", { name: "Damp <b>wall</b>" }).getAttribute("href"),
    `/projects/${project}/topics/1`,
  );
  assert.deepEqual(await accessibilityFaults(page), []);
  for (const path of [`elements/${wall}`, "models"]) {
    await page.goto(`/projects/${project}/${path}`);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390, path);
  }
});

test("one button loads the sample, whose topics are linked to its models", async (t) => {
  const newcomer = await hub.addUser("newcomer@example.org");
  const page = await openPage(t, hub, { user: newcomer });
  await page.goto("/projects");
  await page.getByRole("button", { name: "Load the sample project" }).click({ timeout: 180_000 });
  await page.waitForURL(/\/topics/, { timeout: 180_000 });
  const project = new URL(page.url()).pathname.split("/")[2];
  const titles = async (filter: string): Promise<string[]> => {
    const found = await hub.api<{ title: string }[]>(
      key,
      "GET",
      `/bcf/3.0/projects/${project}/topics?$filter=${filter}`,
    );
    return found.map((topic) => topic.title);
  };
  assert.equal((await titles("topic_type ne ''")).length, 27);
  assert.deepEqual(await titles("ifc_class/any(c: c eq 'IfcFooting')"), ["Drain runs through footing C3"]);

  await page.goto(`/projects/${project}/topics?storey=Roof`);
  await page.getByRole("link", { name: "Solar panels stand in the shade of the unit" }).waitFor();
  assert.equal(await page.getByRole("link", { name: "Drain runs through footing C3" }).count(), 0);
});
