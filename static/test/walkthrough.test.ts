// What a newcomer does first, in order: the tests share one hub and build on each other.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { openPage, sharedPath, startHub } from "./harness";

const hub = await startHub();
const user = { email: "coordinator@example.org", password: "a password for tests" };
let project = "";
let key = "";

const topics = () => `/bcf/3.0/projects/${project}/topics`;
const connected = (page) => page.waitForSelector("body[data-connected]");

/** The shares of the canvas that differ from the ends of their row, and that are strongly red. */
function coverage(page) {
  return page.$eval(".viewer canvas", (canvas) => {
    const context = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    context.drawImage(canvas, 0, 0);
    const { data } = context.getImageData(0, 0, canvas.width, canvas.height);
    let drawn = 0;
    let red = 0;
    for (let i = 0; i < data.length; i += 4) {
      const edge = i - (i % (4 * canvas.width));
      if ([0, 1, 2, 3].some((channel) => Math.abs(data[i + channel] - data[edge + channel]) > 8)) drawn++;
      if (data[i] > 110 && data[i + 1] < 60 && data[i + 2] < 60) red++;
    }
    return { drawn: (4 * drawn) / data.length, red: (4 * red) / data.length };
  });
}

test("the one-time link makes the first admin, who creates a project", async (t) => {
  const page = await openPage(t, hub);
  await page.goto(hub.setupURL);
  await page.fill("[name=email]", user.email);
  await page.fill("[name=password]", user.password);
  await page.getByRole("button", { name: "Create account" }).click();
  await page.fill("[name=name]", "Tower");
  await page.getByRole("button", { name: "Create project" }).click();
  await page.getByText("No topics yet").waitFor();
  project = page.url().split("/")[4];
  key = await hub.cli(["key", "create", user.email]);
  assert.equal((await fetch(hub.setupURL)).ok, false);
});

test("dropped archives and models become a list, and a viewpoint shows on the models", async (t) => {
  const official = sharedPath(t, "corpus/official");
  if (!official) return;
  const archives = readdirSync(join(official, "3.0")).map((name) => join(official, "3.0", name));
  const models = ["Architectural.ifc", "MEP.ifc"].map((name) => join(official, "models", name));
  const page = await openPage(t, hub, { user });
  await page.goto(`/projects/${project}/exchange`);
  await page.setInputFiles("#drop-files", [...archives, ...models]);
  await page.getByRole("button", { name: `Import ${archives.length + 2} files` }).click();
  await page.getByRole("link", { name: "Go to the topics" }).click();

  await page.fill("#search", "perspective camera");
  await page.waitForURL(/q=perspective/);
  await page.reload();
  const row = page.locator("#results [id^=topic-]");
  assert.equal(await row.count(), 1);
  await page.waitForFunction(() => document.querySelector("#results img").naturalWidth === 480);
  await row.getByRole("link").first().click();
  await page.waitForSelector(".viewer[data-mode=live][aria-busy=false]");
  assert.match(await page.innerText("#timeline"), /imported the topic.*perspective-camera\.bcf/s);
  const plain = await coverage(page);
  assert.ok(plain.drawn > 0.05 && plain.red < 0.001, JSON.stringify(plain));

  // A tool takes the same camera, and paints the walls red.
  const [{ guid }] = await hub.api(key, "GET", `${topics()}?$filter=tolower(title) eq 'perspective camera'`);
  const [{ perspective_camera }] = await hub.api(key, "GET", `${topics()}/${guid}/viewpoints`);
  const ifc = readFileSync(models[0], "latin1");
  const components = [...ifc.matchAll(/IFCWALL\w*\('(.{22})'/g)].map((match) => ({ ifc_guid: match[1] }));
  const painted = await hub.api(key, "POST", `${topics()}/${guid}/viewpoints`, {
    perspective_camera,
    components: { visibility: { default_visibility: true }, coloring: [{ color: "FF0000", components }] },
  });
  await page.goto(`${page.url().split("?")[0]}?viewpoint=${painted.guid}`);
  await page.waitForSelector(".viewer[data-mode=live][aria-busy=false]");
  const red = await coverage(page);
  assert.ok(red.red > 0.02, JSON.stringify(red));
});

test("a tool's changes reach the open pages, and leave a half-typed reply alone", async (t) => {
  const list = await openPage(t, hub, { user });
  await list.goto(`/projects/${project}/topics?sort=-number`);
  await connected(list);
  const topic = await hub.api(key, "POST", topics(), { title: "Duct <b>meets</b> beam", topic_status: "Open" });
  await list.getByRole("link", { name: "Duct <b>meets</b> beam" }).click();

  const page = list;
  await page.waitForURL(/topics\/\d+/);
  await connected(page);
  await page.locator("#reply-text").pressSequentially("We can lower");
  await hub.api(key, "PUT", `${topics()}/${topic.guid}`, { title: "Duct meets beam", topic_status: "In Progress" });
  await hub.api(key, "POST", `${topics()}/${topic.guid}/comments`, { comment: "Still there in revision C" });
  await page.getByText("Still there in revision C").first().waitFor();
  assert.match(await page.innerText("h1"), /Duct meets beam/);
  assert.match(await page.innerText("#timeline"), /Open.*In Progress.*API/s);

  await page.keyboard.type(" the duct");
  assert.equal(await page.inputValue("#reply-text"), "We can lower the duct");
  await page.keyboard.press("Control+Enter");
  await page.locator("#timeline").getByText("We can lower the duct").first().waitFor();
  assert.equal(await page.inputValue("#reply-text"), "");
});

test("two edits of one field show both values", async (t) => {
  const topic = await hub.api(key, "POST", topics(), { title: "First" });
  const page = await openPage(t, hub, { user, expectErrors: [/409/] });
  await page.goto(`/projects/${project}/topics/${topic.guid}`);
  await connected(page);
  await page.getByLabel("Edit title").click();
  await page.fill("#field-title [name=value]", "Mine");
  await hub.api(key, "PUT", `${topics()}/${topic.guid}`, { title: "From the tool" });
  await page.locator("#timeline").getByText("From the tool").waitFor();
  await page.press("#field-title [name=value]", "Enter");
  await page.locator("#collision").getByText("From the tool").waitFor();
  await page.getByRole("button", { name: "Use mine" }).click();
  await page.getByRole("heading", { name: /Mine/ }).waitFor();
  assert.equal((await hub.api(key, "GET", `${topics()}/${topic.guid}`)).title, "Mine");
});

test("an edit of a comment does not overwrite a newer one", async (t) => {
  const topic = await hub.api(key, "POST", topics(), { title: "Thread" });
  const { guid } = await hub.api(key, "POST", `${topics()}/${topic.guid}/comments`, { comment: "First" });
  const comment = `${topics()}/${topic.guid}/comments/${guid}`;
  const page = await openPage(t, hub, { user, expectErrors: [/409/] });
  await page.goto(`/projects/${project}/topics/${topic.guid}`);
  await page.getByLabel("Edit comment").click();
  await page.getByLabel("Comment", { exact: true }).fill("Mine");
  await hub.api(key, "PUT", comment, { comment: "From the tool" });
  await page.keyboard.press("Control+Enter");
  await page.getByText("changed while you were editing").waitFor();
  assert.equal((await hub.api(key, "GET", comment)).comment, "From the tool");
});

test("a page catches up with what happened while its connection was down", async (t) => {
  const topic = await hub.api(key, "POST", topics(), { title: "Before the outage" });
  const page = await openPage(t, hub, { user });
  let down = false;
  const sockets = [];
  await page.routeWebSocket(/\/live/, (socket) => {
    if (down) return void socket.close();
    socket.connectToServer();
    sockets.push(socket);
  });
  await page.goto(`/projects/${project}/topics/${topic.guid}`);
  await connected(page);
  await page.fill("#reply-text", "Draft");
  down = true;
  for (const socket of sockets) await socket.close();
  await page.waitForSelector("body:not([data-connected])");
  await hub.api(key, "POST", `${topics()}/${topic.guid}/comments`, { comment: "Written during the outage" });
  down = false;
  await page.getByText("Written during the outage").first().waitFor();
  assert.equal(await page.inputValue("#reply-text"), "Draft");
});
