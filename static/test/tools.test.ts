import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { type TestContext, test } from "node:test";
import { promisify } from "node:util";
import type { Page } from "playwright-core";
import { accessibilityFaults, openPage, phone, startHub } from "./harness";

const hub = await startHub({ args: ["--oauth-implicit"] });
const admin = await hub.addUser("admin@example.org", { admin: true });
const project = (await hub.cli(["project", "create", "Depot"])).trim();

/** Starts the x/oauth2 client, and returns a function that waits for its next line. */
async function startTool(t: TestContext): Promise<() => Promise<string>> {
  const folder = mkdtempSync(join(tmpdir(), "bcfhub-tool-"));
  t.after(() => rmSync(folder, { recursive: true }));
  await promisify(execFile)("go", ["build", "-o", join(folder, "tool"), "./bcfapi/testdata/oauthtool"]);
  const tool = spawn(join(folder, "tool"), [hub.url], { stdio: ["ignore", "pipe", "inherit"] });
  t.after(() => tool.kill());
  const lines = createInterface(tool.stdout)[Symbol.asyncIterator]();
  return async () => (await lines.next()).value ?? assert.fail("the tool ended");
}

/** Serves an empty page on another origin, and returns its address. */
async function startSite(t: TestContext): Promise<string> {
  const server = createServer((_, response) => response.setHeader("Content-Type", "text/html").end("<p>Tool"));
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/back`;
}

async function looksRight(page: Page): Promise<void> {
  assert.deepEqual(await accessibilityFaults(page), []);
  const width = await page.evaluate(() => document.documentElement.scrollWidth);
  assert.ok(width <= (page.viewportSize()?.width ?? 0), "the page scrolls sideways");
}

const button = (page: Page, name: string): Promise<void> => page.getByRole("button", { name, exact: true }).click();
const topics = `/bcf/3.0/projects/${project}/topics`;

test("x/oauth2 registers, signs in through the browser, refreshes, and is disconnected", async (t) => {
  const line = await startTool(t);
  const page = await openPage(t, hub);
  await page.goto(await line());
  await page.fill("[name=email]", admin.email);
  await page.fill("[name=password]", admin.password);
  await button(page, "Sign in");
  await page.getByRole("heading", { name: "Connect Clash checker?" }).waitFor();
  await page.getByText("no admin has checked it").waitFor();
  await looksRight(page);
  await button(page, "Allow");
  await page.getByText("Signed in.").waitFor();

  const result: { user: string; token: string; rotated: boolean } = JSON.parse(await line());
  assert.deepEqual([result.user, result.rotated], [admin.email, true]);
  await hub.api(result.token, "POST", topics, { title: "From the tool" });

  await page.goto("/account/tools");
  page.once("dialog", (dialog) => dialog.accept());
  await button(page, "Disconnect Clash checker");
  await page.getByText("The tool is disconnected.").waitFor();
  await assert.rejects(hub.api(result.token, "GET", topics), /401/);
});

test("an admin's client is refused, then gets a read-only token that works across origins", async (t) => {
  const site = await startSite(t);
  const page = await openPage(t, hub, { user: admin, ...phone, expectErrors: [/status of 400/] });
  await page.goto("/admin/clients");
  await page.fill("[name=name]", "<b>Desk</b>");
  await page.fill("[name=client_id]", "desk");
  await page.fill("[name=redirect_uris]", "http://tool.example.org/back");
  await button(page, "Add client");
  await page.getByRole("alert").getByText("unencrypted").waitFor();
  await page.fill("[name=redirect_uris]", "http://127.0.0.1/back");
  await button(page, "Add client");
  await page.getByRole("heading", { name: "Enter these in <b>Desk</b>" }).waitFor();
  await looksRight(page);

  const ask = `/oauth2/authorize?client_id=desk&state=s&redirect_url=${site}&response_type=`;
  await page.goto(`${ask}code`);
  await button(page, "Cancel");
  await page.waitForURL(/back\?error=access_denied&.*state=s$/);

  await page.goto(`${ask}token`);
  await page.getByLabel("Only let it read").check();
  await button(page, "Allow");
  await page.waitForURL(/back#access_token=/);
  const token = new URLSearchParams(new URL(page.url()).hash.slice(1)).get("access_token") ?? "";
  const tag = await page.evaluate(
    async ([url, bearer]) =>
      (await fetch(url ?? "", { headers: { Authorization: `Bearer ${bearer}` } })).headers.get("ETag"),
    [hub.url + topics, token],
  );
  assert.match(tag ?? "", /^"\w+/);
  await assert.rejects(hub.api(token, "POST", topics, { title: "No" }), /403/);

  await page.goto("/admin/clients");
  page.once("dialog", (dialog) => dialog.accept());
  await button(page, "Remove <b>Desk</b>");
  await page.getByText("The client is removed").waitFor();
  await assert.rejects(hub.api(token, "GET", topics), /401/);
});

test("a key from Connect a tool is shown once, limited to its project, and revoked", async (t) => {
  await hub.cli(["project", "create", "Other"]);
  const page = await openPage(t, hub, { user: admin, ...phone, permissions: ["clipboard-read", "clipboard-write"] });
  await page.goto(`/projects/${project}/connect`);
  await looksRight(page);
  await page.getByLabel("Name of a new key").fill("Script");
  await button(page, "Create a key");
  await page.getByRole("heading", { name: "Your new key" }).waitFor();
  await page.waitForLoadState();
  await button(page, "Copy API key");
  await page.getByText("Copied").waitFor();
  const key = await page.evaluate(() => navigator.clipboard.readText());
  await looksRight(page);
  const projects = await hub.api<{ name: string }[]>(key, "GET", "/bcf/2.1/projects");
  assert.deepEqual(
    projects.map((p) => p.name),
    ["Depot"],
  );

  await page.goto("/account/tools");
  assert.ok(!(await page.content()).includes(key));
  page.once("dialog", (dialog) => dialog.dismiss());
  await button(page, "Revoke Script");
  await hub.api(key, "GET", topics);
  page.once("dialog", (dialog) => dialog.accept());
  await button(page, "Revoke Script");
  await page.getByText("The key is revoked.").waitFor();
  await assert.rejects(hub.api(key, "GET", topics), /401/);
});

test("the command line's key keeps its limits", async () => {
  const key = (
    await hub.cli(["key", "create", admin.email, "--read-only", "--project", project, "--days", "1"])
  ).trim();
  assert.equal((await hub.api<unknown[]>(key, "GET", "/bcf/3.0/projects")).length, 1);
  await assert.rejects(hub.api(key, "POST", topics, { title: "No" }), /403/);
  await assert.rejects(hub.cli(["key", "create", "nobody@example.org"]), /nobody@example.org/);
});

test("the API reference can be browsed without signing in", async (t) => {
  const page = await openPage(t, hub, phone);
  await page.goto("/api/docs");
  await page.getByRole("link", { name: "Hub", exact: true }).click();
  await page.locator("#listChanges summary").click();
  await page.locator("#listChanges").getByRole("link", { name: "ChangesPage" }).click();
  await page.locator("#ChangesPage:target").getByText("cursor").waitFor();
  await looksRight(page);
});
