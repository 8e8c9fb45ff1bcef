// Two nodes on one database and one bucket, behind a proxy, with one of them killed under load.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, connect, createServer } from "node:net";
import { join } from "node:path";
import { type TestContext, test } from "node:test";
import type { Page } from "playwright-core";
import { type Hub, openPage, startHub } from "./harness";

const PIXEL = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==";

/** Returns the variables that make a hub use the bucket. */
async function startBucket(t: TestContext): Promise<Record<string, string>> {
  const server = spawn("go", ["run", "./db/blob/s3test/serve"], { stdio: ["pipe", "pipe", "inherit"] });
  t.after(() => server.stdin.end());
  const [line] = await Promise.race([once(server.stdout, "data"), once(server, "close")]);
  assert.match(String(line), /BCFHUB_S3_URL/, "the S3 server did not start");
  const pairs = String(line).trim().split(" ");
  return Object.fromEntries(pairs.map((pair) => pair.split("=")));
}

interface Balancer {
  url: string;
  /** Gets the connections that follow. With none, they are dropped. */
  node?: Hub;
}

async function startBalancer(t: TestContext, node: Hub): Promise<Balancer> {
  const balancer: Balancer = { url: "", node };
  const server = createServer((client) => {
    if (!balancer.node) return void client.destroy();
    const upstream = connect(Number(new URL(balancer.node.url).port), "127.0.0.1");
    client.on("error", () => {}).on("close", () => upstream.destroy());
    upstream.on("error", () => client.destroy());
    client.pipe(upstream).pipe(client);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close());
  balancer.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return balancer;
}

async function openLive(page: Page, path: string): Promise<number> {
  await page.goto(path);
  await page.waitForSelector("body[data-connected]");
  return page.evaluate(() => performance.timeOrigin);
}

test("the browsers of a killed node catch up on the other", async (t) => {
  const bucket = await startBucket(t);
  const survivor = await startHub({ env: bucket });
  const database = `postgres://bcfhub@/bcfhub?host=${encodeURIComponent(join(survivor.data, "postgres", "socket"))}`;
  const victim = await startHub({ env: { ...bucket, DATABASE_URL: database } });
  const balancer = await startBalancer(t, victim);
  const user = await victim.addUser("coordinator@example.org", { admin: true });
  const key = await victim.cli(["key", "create", user.email]);
  const project = await victim.cli(["project", "create", "Depot"]);
  const topics = `/bcf/3.0/projects/${project}/topics`;
  const { guid } = await victim.api<{ guid: string }>(key, "POST", topics, { title: "Duct in beam" });

  const list = await openPage(t, victim, { user, baseURL: balancer.url, expectErrors: [/WebSocket|net::ERR_/] });
  const topic = await list.context().newPage();
  const pages = [list, topic];
  const loaded = [
    await openLive(list, `/projects/${project}/topics`),
    await openLive(topic, `/projects/${project}/topics/1`),
  ];
  await topic.fill("form.composer textarea", "Typed before the crash");

  const acknowledged = ["Duct in beam"];
  let sent = 0;
  const write = async (): Promise<void> => {
    while (balancer.node) {
      const title = `Clash ${++sent}`;
      try {
        await victim.api(key, "POST", topics, { title });
      } catch (error) {
        if (balancer.node) throw error;
        return;
      }
      if (acknowledged.push(title) === 25) {
        await victim.api(key, "POST", `${topics}/${guid}/viewpoints`, {
          snapshot: { snapshot_type: "png", snapshot_data: PIXEL },
        });
        balancer.node = undefined;
        await victim.stop("SIGKILL");
      }
    }
  };
  await Promise.all([write(), write(), write(), write()]);

  // Nothing is written once they are back, so only their own catching up can show them this.
  for (const page of pages) await page.locator("#offline").waitFor();
  await survivor.api(key, "POST", `${topics}/${guid}/comments`, { comment: "Said while they were away" });
  await survivor.api(key, "POST", topics, { title: "Raised while they were away" });
  balancer.node = survivor;

  await list.getByRole("link", { name: "Raised while they were away" }).waitFor();
  const shown = await list.locator("#main a").allInnerTexts();
  for (const title of acknowledged) assert.ok(shown.includes(title), `the list lacks "${title}"`);
  await topic.locator("p", { hasText: "Said while they were away" }).waitFor();
  const snapshot = await topic.locator('#main img[src*="/viewpoints/"]').first().getAttribute("src");
  assert.equal((await topic.request.get(snapshot ?? "")).status(), 200);
  assert.equal(await topic.inputValue("form.composer textarea >> nth=-1"), "Typed before the crash");

  await topic.press("form.composer textarea >> nth=-1", "Control+Enter");
  await topic.locator("p", { hasText: "Typed before the crash" }).waitFor();
  for (const [i, page] of pages.entries()) {
    await page.locator("#offline").waitFor({ state: "hidden" });
    assert.equal(await page.evaluate(() => performance.timeOrigin), loaded[i], "the page was loaded again");
  }
});
