// A project with the made-up building, and a camera on it from which pixels are easy to work out.
import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import type { Hub } from "./harness";
import type { Triple } from "./viewer_expected";
import { building, globalId, ifcOf, services, site } from "./viewer_fixture";
import { canvasBox, pixelAt, upload } from "./viewer_page";

export const direction = ([x, y, z]: Triple): object => ({ x, y, z });
export const point = ([x, y, z]: Triple): object => direction([x + site[0], y + site[1], z + site[2]]);
export const named = (...names: string[]): object[] => names.map((name) => ({ ifc_guid: globalId(name) }));
export const ids = (...names: string[]): string[] => names.map(globalId).sort();

/** Looks north at the middle of the building, and takes in 14 m each way. */
export const fromSouth = {
  orthogonal_camera: {
    camera_view_point: point([5, -20, 2]),
    camera_direction: direction([0, 1, 0]),
    camera_up_vector: direction([0, 0, 1]),
    view_to_world_scale: 14,
    aspect_ratio: 1,
  },
};

/** Returns where fromSouth shows the building's x and z: on the canvas, and on the page. */
export async function placeOf(
  page: Page,
  x: number,
  z: number,
): Promise<{ canvas: [number, number]; page: [number, number] }> {
  const box = await canvasBox(page);
  const perMetre = Math.min(box.width, box.height) / 14;
  const [left, top] = [box.width / 2 + (x - 5) * perMetre, box.height / 2 - (z - 2) * perMetre];
  return { canvas: [left, top], page: [box.x + left, box.y + top] };
}

/** Names a colour by which channels are bright, whatever the light does to it. */
export function hueOf([red, green, blue, alpha]: number[]): string {
  if (alpha === 0) return "nothing";
  const bright = [red, green, blue].map((channel) => Number(channel > 0.7 * Math.max(red, green, blue))).join("");
  const hues: Record<string, string> = {
    100: "red",
    "010": "green",
    "001": "blue",
    110: "yellow",
    101: "magenta",
    "011": "cyan",
  };
  return `${alpha < 255 ? "translucent " : ""}${hues[bright] ?? "grey"}`;
}

export const hueAt = async (page: Page, x: number, z: number): Promise<string> =>
  hueOf(await pixelAt(page, ...(await placeOf(page, x, z)).canvas));

export async function clickAt(page: Page, x: number, z: number): Promise<void> {
  await page.mouse.click(...(await placeOf(page, x, z)).page);
}

export class Site {
  private constructor(
    private readonly hub: Hub,
    private readonly key: string,
    readonly id: string,
  ) {}

  static async create(hub: Hub, key: string, withModels = true): Promise<Site> {
    const { project_id } = await hub.api<{ project_id: string }>(key, "POST", "/api/v1/projects", { name: "Depot" });
    if (withModels) {
      await upload(hub, key, project_id, "building.ifc", ifcOf(building));
      await upload(hub, key, project_id, "services.ifc", ifcOf(services));
    }
    return new Site(hub, key, project_id);
  }

  api<T>(method: string, path: string, body?: unknown): Promise<T> {
    return this.hub.api<T>(this.key, method, `/bcf/3.0/projects/${this.id}/${path}`, body);
  }

  /** Adds a topic that names the files, with viewpoints from the south unless they say otherwise. */
  async topic(viewpoints: object[], files = ["building.ifc", "services.ifc"]): Promise<{ guid: string; url: string }> {
    const topic = await this.api<{ guid: string; server_assigned_id: string }>("POST", "topics", {
      title: "Clash",
      topic_status: "Open",
    });
    await this.api(
      "PUT",
      `topics/${topic.guid}/files`,
      files.map((filename) => ({ filename })),
    );
    for (const viewpoint of viewpoints) await this.viewpoint(topic.guid, viewpoint);
    assert.match(topic.server_assigned_id, /^\d+$/);
    return { guid: topic.guid, url: `/projects/${this.id}/topics/${topic.server_assigned_id}` };
  }

  async viewpoint(topic: string, viewpoint: object): Promise<void> {
    const camera = "perspective_camera" in viewpoint ? {} : fromSouth;
    await this.api("POST", `topics/${topic}/viewpoints`, { ...camera, ...viewpoint });
  }
}
