import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { test } from "node:test";
import { accessibilityFaults, openPage, startHub } from "./harness";

const hub = await startHub({ args: ["--webhook-allow", "127.0.0.1"] });
const coordinator = await hub.addUser("coordinator@example.org", { name: "Coordinator" });
const engineer = await hub.addUser("engineer@example.org", { name: "Engineer" });
const key = await hub.cli(["key", "create", coordinator.email]);

async function newProject(name: string): Promise<string> {
  const { project_id: id } = await hub.api<{ project_id: string }>(key, "POST", "/api/v1/projects", { name });
  await hub.api(key, "PUT", `/api/v1/projects/${id}/members/${engineer.email}`, { role: "responder" });
  return id;
}

function raise(project: string, topic: object): Promise<{ guid: string }> {
  return hub.api(key, "POST", `/bcf/3.0/projects/${project}/topics`, topic);
}

test("the inbox is live across projects, and reading a topic clears it", async (t) => {
  const [tower, depot] = [await newProject("Tower"), await newProject("Depot")];
  const page = await openPage(t, hub, { user: engineer });
  const unread = (count: number): Promise<void> =>
    page.locator("#inbox-count", { hasText: String(count) }).waitFor({ state: count > 0 ? "visible" : "attached" });
  await page.goto("/inbox");
  await page.getByText("Nothing yet").waitFor();

  await raise(tower, { title: "Duct <b>hits</b> beam", assigned_to: engineer.email });
  await page.getByRole("link", { name: /Coordinator assigned you.*Tower.*Duct <b>hits<\/b> beam/ }).waitFor();
  const door = await raise(depot, { title: "Door swing" });
  const comments = `/bcf/3.0/projects/${depot}/topics/${door.guid}/comments`;
  await hub.api(key, "POST", comments, { comment: "@Engineer, can it open outwards?" });
  const mention = page.getByRole("link", { name: /Coordinator mentioned you.*Depot/ });
  await mention.waitFor();
  await unread(2);
  assert.deepEqual(await accessibilityFaults(page), []);

  await mention.click();
  await page.waitForURL(/topics\/1#comment-/);
  await unread(1);
  await page.getByRole("button", { name: "Follow", exact: true }).click();
  await page.getByRole("button", { name: "Unfollow" }).waitFor();

  await page.goto(`/projects/${tower}/topics`);
  await hub.api(key, "POST", comments, { comment: "It can." });
  await unread(2);
  await page.click("#inbox-bell");
  await page.getByRole("link", { name: /Coordinator commented.*It can\./ }).waitFor();
  await page.getByRole("button", { name: "Mark all as read" }).click();
  await unread(0);
  assert.equal(await page.locator("#inbox-unread").isVisible(), false);
});

test("a webhook is added, tested and resent on its page, and the API tells the same", async (t) => {
  let requests = 0;
  const receiver = createServer((_, response) => response.writeHead(++requests === 1 ? 200 : 202).end());
  await once(receiver.listen(0, "127.0.0.1"), "listening");
  t.after(() => void receiver.close().closeAllConnections());
  const project = await newProject("Yard");
  const page = await openPage(t, hub, { user: coordinator });
  await page.goto(`/projects/${project}/settings/webhooks`);
  await page.getByLabel("URL").fill(`http://127.0.0.1:${(receiver.address() as AddressInfo).port}/hook`);
  await page.getByRole("button", { name: "Add webhook" }).click();
  await page.getByRole("button", { name: "Send a test" }).click();
  await page.getByText("HTTP 200").waitFor();
  await page.getByRole("button", { name: "Resend" }).click();
  await page.getByText("HTTP 202").waitFor();
  assert.deepEqual(await accessibilityFaults(page), []);

  const hooks = `/api/v1/projects/${project}/webhooks`;
  const [hook] = await hub.api<{ webhook_id: string; events: string[] }[]>(key, "GET", hooks);
  assert.deepEqual(hook?.events, ["topic.created", "topic.updated", "comment.created"]);
  const path = `${hooks}/${hook?.webhook_id}`;
  const log = await hub.api<{ state: string; attempts: unknown[] }[]>(key, "GET", `${path}/deliveries`);
  assert.deepEqual([log.length, log[0]?.state, log[0]?.attempts.length], [1, "delivered", 2]);
  await hub.api(key, "PUT", path, { ...hook, paused: true });
  await assert.rejects(hub.api(key, "POST", `${path}/ping`), /409.*paused/);
  await hub.api(key, "DELETE", path);
  assert.deepEqual(await hub.api(key, "GET", hooks), []);
});
