// Chromium, with a probe that times any page's WebGL in the same way.
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

/** What bcfbench asks for: url, session, runs and files. */
export const job = JSON.parse(readFileSync(process.argv[2], "utf8"));

export function launch() {
  const folders = process.env.PATH.split(delimiter);
  const found = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) => folders.map((f) => join(f, name)));
  return chromium.launch({
    executablePath: process.env.BCFHUB_CHROMIUM || found.find((path) => existsSync(path)),
    args: [
      "--use-angle=swiftshader",
      "--enable-unsafe-swiftshader",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--disable-quic",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
}

/** Runs in the page. It notes each frame's first draw call, and when its pixels can be read. */
function probe() {
  const gl = WebGL2RenderingContext.prototype;
  const seen = { frames: [], uploads: 0 };
  window.seen = seen;
  let frame;
  const before = (name, note) => {
    const original = gl[name];
    gl[name] = function (...args) {
      note(this, ...args);
      return original.apply(this, args);
    };
  };
  for (const name of ["bufferData", "bufferSubData"]) before(name, () => seen.uploads++);
  before("drawElements", (context, mode, count) => {
    if (!frame) {
      frame = { ready: performance.now(), triangles: 0 };
      queueMicrotask(() => {
        context.readPixels(0, 0, 1, 1, context.RGBA, context.UNSIGNED_BYTE, new Uint8Array(4));
        seen.frames.push({ ...frame, frame: performance.now() });
        frame = undefined;
      });
    }
    if (mode === context.TRIANGLES) frame.triangles += count / 3;
  });
}

/** Opens a page with an empty cache, and returns it with its first frame, timed from navigation. */
export async function open(browser, url) {
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, reducedMotion: "reduce" });
  context.setDefaultTimeout(600_000);
  await context.addCookies([{ name: "bcfhub_session", value: job.session, url: new URL(job.url).origin }]);
  await context.addInitScript(probe);
  const page = await context.newPage();
  page.on("pageerror", (error) => {
    throw error;
  });
  await page.goto(url, { waitUntil: "commit" });
  return { page, first: await frameAfter(page, 0), close: () => context.close() };
}

/** Waits for the first frame that was begun after a time of the page's clock. */
export function frameAfter(page, time) {
  return page.evaluate(async (time) => {
    for (;;) {
      const frame = window.seen.frames.find(({ ready }) => ready > time);
      if (frame) return frame;
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
  }, time);
}

/** Opens the hub's page, and counts the elements in view. */
export async function openHub(browser) {
  const opened = await open(browser, job.url);
  opened.first.elements = await opened.page.evaluate(() => window.bcfhubViewer().visible.length);
  return opened;
}
