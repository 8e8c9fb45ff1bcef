import assert from "node:assert/strict";
import { type TestContext, test } from "node:test";
import type { Page } from "playwright-core";
import { openPage, startHub } from "./harness";

const hub = await startHub();
const user = await hub.addUser("coordinator@example.org", { name: "Coordinator", admin: true });
const key = await hub.cli(["key", "create", user.email]);

/** Opens the one topic of a new project. */
async function openTopic(
  t: TestContext,
  ...expectErrors: RegExp[]
): Promise<{ page: Page; project: string; api: string }> {
  const { project_id: id } = await hub.api<{ project_id: string }>(key, "POST", "/api/v1/projects", { name: "Depot" });
  const topics = `/bcf/3.0/projects/${id}/topics`;
  const { guid } = await hub.api<{ guid: string }>(key, "POST", topics, { title: "Duct", topic_status: "Open" });
  const page = await openPage(t, hub, { user, expectErrors });
  await page.route(/viewer\.js/, (route) => route.fulfill({ contentType: "text/javascript", body: "" }));
  await page.goto(`/projects/${id}/topics/1`);
  await page.waitForSelector("body[data-connected]");
  return { page, project: `/projects/${id}`, api: `${topics}/${guid}` };
}

for (const answered of [false, true]) {
  test(`an answer being typed outlasts its ${answered ? "answered" : "lone"} comment`, async (t) => {
    const { page, api } = await openTopic(t);
    const { guid } = await hub.api<{ guid: string }>(key, "POST", `${api}/comments`, { comment: "Lower it" });
    const box = page.locator(`#reply-${guid}-text`);
    if (answered) {
      await page.getByText("Reply in thread").click();
      await box.fill("How far?");
      await page.getByRole("button", { name: "Answer", exact: true }).click();
      await page.waitForSelector(".comment + .comment");
    }
    await page.getByText("Reply in thread").click();
    await box.fill("By mm");
    for (const _ of " mm") await page.keyboard.press("ArrowLeft");
    await hub.api(key, "DELETE", `${api}/comments/${guid}`);
    await page.getByText("deleted a comment").waitFor();
    await page.keyboard.type(" 20");
    await hub.api(key, "POST", `${api}/comments`, { comment: "Never mind" });
    await page.locator(".markdown", { hasText: "Never mind" }).waitFor();
    await page.keyboard.type("0");
    assert.equal(await box.inputValue(), "By 200 mm");

    await page.locator(`#reply-${guid}`).getByRole("button", { name: "Cancel" }).click();
    await box.waitFor({ state: "detached" });
  });
}

test("a field that could not be saved shows the stored value again", async (t) => {
  const { page, project } = await openTopic(
    t,
    /status of 401/,
    /Response Status Error/,
    /ERR_FAILED/,
    /htmx:(send|afterRequest)/,
  );
  await page.getByLabel("Priority").selectOption("High");
  await page.getByText("set priority to").waitFor();
  await page.route(/fields\/priority/, (route) => route.abort());
  await page.getByLabel("Priority").selectOption("Low");
  await page.getByText("this may not have been saved").waitFor();
  assert.equal(await page.getByLabel("Priority").inputValue(), "High");

  await page.goto(`${project}/members`);
  await page.context().clearCookies();
  const role = page.getByLabel(`Role of ${user.email}`);
  await role.selectOption("viewer");
  await page.waitForSelector("#toasts .error");
  assert.equal(await role.inputValue(), "coordinator");
});

test("a new topic's draft lasts until the hub has taken it, or Cancel", async (t) => {
  const { page, project } = await openTopic(t, /status of 502/, /Response Status Error/);
  const title = page.getByLabel("Title");
  const create = page.getByRole("button", { name: "Create topic" });
  const draft = async (): Promise<string> => {
    await page.goto(`${project}/topics/new`);
    return title.inputValue();
  };
  await draft();
  await title.fill("Stair");
  await page.route(/topics$/, (route) => route.fulfill({ status: 502 }), { times: 1 });
  await Promise.all([page.waitForResponse(/topics$/), create.click()]);
  assert.equal(await draft(), "Stair");
  await create.click();
  await page.waitForURL(/topics\/2$/);
  assert.equal(await draft(), "");

  await title.fill("Ramp");
  await page.getByRole("link", { name: "Cancel" }).click();
  assert.equal(await draft(), "");
});

test("members are offered after @ in a new topic and in a group's answer", async (t) => {
  const project = `/projects/${await hub.cli(["demo"])}`;
  await hub.api(key, "PUT", `/api/v1${project}/members/${user.email}`, { role: "coordinator" });
  const page = await openPage(t, hub, { user });
  await page.goto(`${project}/groups`);
  const group = await page.locator(".repeat-lines a").first().getAttribute("href");
  for (const path of [group ?? "", `${project}/topics/new`]) {
    await page.goto(path);
    await page.locator("textarea").pressSequentially("Ask @coor");
    await page.locator("#mentions").getByRole("option", { name: user.email }).click();
    assert.equal(await page.inputValue("textarea"), "Ask @Coordinator ");
  }
});
