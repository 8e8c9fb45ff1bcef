// Ways to look at the viewer from a test.
import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import type { Report } from "../src/viewer/report";
import type { Hub } from "./harness";

/** Waits until the models are loaded and the camera is at rest, and returns what shows. */
export async function settled(page: Page): Promise<Report> {
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  await page.waitForSelector(".viewer[data-mode=live][aria-busy=false]", { timeout: 90_000 });
  const report = await page.evaluate(() => window.bcfhubViewer());
  assert.ok(report);
  return { ...report, visible: report.visible.sort(), selected: report.selected.sort() };
}

export async function canvasBox(page: Page): Promise<{ x: number; y: number; width: number; height: number }> {
  const box = await page.locator(".vw-canvas").boundingBox();
  assert.ok(box);
  return box;
}

/** Returns the canvas's RGBA at a place given in CSS pixels from its top left. */
export function pixelAt(page: Page, x: number, y: number): Promise<number[]> {
  return page.locator(".vw-canvas").evaluate(
    (canvas: HTMLCanvasElement, [x, y]) => {
      const context = new OffscreenCanvas(1, 1).getContext("2d");
      const scale = canvas.width / canvas.clientWidth;
      context?.drawImage(canvas, -Math.floor(x * scale), -Math.floor(y * scale));
      return [...(context?.getImageData(0, 0, 1, 1).data ?? [])];
    },
    [x, y],
  );
}

export const pictureOf = (page: Page): Promise<string> =>
  page.locator(".vw-canvas").evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());

/** Uploads a model or a BCF file. */
export async function upload(
  hub: Hub,
  key: string,
  project: string,
  name: string,
  body: string | Buffer,
): Promise<void> {
  const route = /\.ifc(zip)?$/i.test(name) ? "models" : "imports";
  const response = await fetch(`${hub.url}/api/v1/projects/${project}/${route}?filename=${encodeURIComponent(name)}`, {
    method: "POST",
    headers: { Authorization: `Bearer ${key}` },
    body: typeof body === "string" ? body : new Uint8Array(body),
  });
  assert.equal(response.status, 201, await response.text());
}
