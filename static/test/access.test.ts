import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { test } from "node:test";
import type { Page } from "playwright-core";
import { accessibilityFaults, openPage, phone, startHub } from "./harness";

const hub = await startHub();
const admin = await hub.addUser("coordinator@example.org", { name: "Coordinator", admin: true });
const key = await hub.cli(["key", "create", admin.email]);

/** What an authenticator app does (RFC 6238), for the time step that is `ahead` of now. */
function code(secret: string, ahead = 0): string {
  const bits = [...secret].map((c) => "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567".indexOf(c).toString(2).padStart(5, "0"));
  const bytes = (bits.join("").match(/.{8}/g) ?? []).map((byte) => Number.parseInt(byte, 2));
  const step = Buffer.alloc(8);
  step.writeBigUInt64BE(BigInt(Math.floor(Date.now() / 30_000) + ahead));
  const hash = createHmac("sha1", Buffer.from(bytes)).update(step).digest();
  return String((hash.readUInt32BE(hash.readUInt8(19) & 15) & 0x7fffffff) % 1e6).padStart(6, "0");
}

function press(page: Page, name: string): Promise<void> {
  return page.getByRole("button", { name, exact: true }).click();
}

test("an invited member sees a restricted topic only while in its team", async (t) => {
  const { project_id: id } = await hub.api<{ project_id: string }>(key, "POST", "/api/v1/projects", { name: "Depot" });
  for (const title of ["Duct hits beam", "Claim for delay"]) {
    await hub.api(key, "POST", `/bcf/3.0/projects/${id}/topics`, { title });
  }
  const coordinator = await openPage(t, hub, { user: admin });
  await coordinator.goto(`/projects/${id}/members`);
  await coordinator.locator("[name=email]").first().fill("mep@example.org");
  await press(coordinator, "Make a link");
  const link = await coordinator.locator("#new-link code").innerText();
  assert.deepEqual(await accessibilityFaults(coordinator), []);

  const member = await openPage(t, hub, { ...phone, expectErrors: [/status of 404/] });
  await member.goto(link);
  await member.fill("[name=password]", "a password for tests");
  await press(member, "Create account and join");
  const claim = member.getByRole("link", { name: "Claim for delay" });
  await claim.waitFor();

  await coordinator.goto(`/projects/${id}/members/teams`);
  await coordinator.fill("[name=name]", "Contracts");
  await press(coordinator, "Create team");
  await coordinator.getByRole("heading", { name: "Contracts" }).waitFor();
  await coordinator.goto(`/projects/${id}/topics/2`);
  await coordinator.click("#restriction summary");
  await coordinator.locator("#restriction").getByLabel("Contracts").check();
  await coordinator.locator("#restriction").getByRole("button", { name: "Save" }).click();
  await coordinator.locator("#restriction").getByText("Restricted to Contracts and the coordinators.").waitFor();
  await member.bringToFront();
  await claim.waitFor({ state: "detached" });
  assert.equal((await member.request.get(`/projects/${id}/topics/2`)).status(), 404);

  await coordinator.goto(`/projects/${id}/members/teams`);
  const team = coordinator.getByRole("region", { name: "Contracts" });
  await team.getByText("Change").click();
  await team.locator("[value='mep@example.org']").check();
  await team.getByRole("button", { name: "Save" }).click();
  await claim.waitFor();
  assert.equal((await member.goto(link))?.status(), 404);
});

test("two-step sign-in asks for a code, and takes a recovery code", async (t) => {
  const user = await hub.addUser("architect@example.org");
  const page = await openPage(t, hub, { user, expectErrors: [/status of 400/] });
  await page.goto("/account");
  await press(page, "Set up");
  const secret = await page.locator("#two-step-key").innerText();
  assert.deepEqual(await accessibilityFaults(page), []);
  await page.fill("[name=code]", code(secret));
  await page.fill("[name=current]", user.password);
  await press(page, "Turn on");
  const codes = await page.locator("#recovery-codes").innerText();
  const [recovery = ""] = codes.split("\n");
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await press(page, "Copy");
  await page.getByRole("button", { name: "Copied" }).waitFor();
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), codes);

  for (const right of [code(secret, 1), recovery]) {
    await page.context().clearCookies();
    await page.goto("/account/tools");
    await page.fill("[name=email]", user.email);
    await page.fill("[name=password]", user.password);
    await press(page, "Sign in");
    await page.fill("[name=code]", "a guess");
    await press(page, "Sign in");
    await page.getByText("That code is wrong").waitFor();
    await page.fill("[name=code]", right);
    await press(page, "Sign in");
    await page.waitForURL("**/account/tools");
  }
});
