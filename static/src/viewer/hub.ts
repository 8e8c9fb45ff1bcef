import { csrfToken } from "../dom";
import type { Changes } from "./history";
import type { Bitmap, Capture, Captured, ModelInfo, Pins, Scene, Viewpoint } from "./wire";

/** The viewer's routes for one project, and the open topic if any. Their errors are fit to show. */
export class Hub {
  constructor(
    /** The project's path. */
    readonly project: string,
    /** The topic's number, or "". */
    readonly topic: string,
  ) {}

  async scene(): Promise<Scene> {
    return (await this.request(`scene?topic=${this.topic}`)).json();
  }

  async pins(filter: string): Promise<Pins> {
    return (await this.request(`pins${filter}`)).json();
  }

  /** The path is a model's id, with the revisions from and to as its query. */
  async changes(path: string): Promise<Changes> {
    return (await this.request(`changes/${path}`)).json();
  }

  async properties(model: ModelInfo, guid: string): Promise<string> {
    return (await this.request(`models/${model.revision}/elements/${encodeURIComponent(guid)}`)).text();
  }

  async ifc(model: ModelInfo): Promise<ArrayBuffer> {
    return (await this.request(`models/${model.revision}/ifc`)).arrayBuffer();
  }

  /** Returns the stored mesh file, which is empty if there is none. */
  async mesh(model: ModelInfo): Promise<Uint8Array<ArrayBuffer>> {
    return new Uint8Array(await (await this.request(`models/${model.revision}/mesh`)).arrayBuffer());
  }

  async putMesh(model: ModelInfo, file: Uint8Array<ArrayBuffer>): Promise<void> {
    await this.send(`models/${model.revision}/mesh`, "application/octet-stream", file);
  }

  async capture(capture: Capture): Promise<Captured> {
    return (await this.send(`captures?topic=${this.topic}`, "application/json", JSON.stringify(capture))).json();
  }

  /** The query, if given, is the filter of the list that the topic's page walks through. */
  topicURL(number: number, query = ""): string {
    return `${this.project}/topics/${number}${query}`;
  }

  snapshotURL(viewpoint: Viewpoint | undefined): string | undefined {
    if (!viewpoint?.snapshot) return undefined;
    return `${this.project}/topics/${this.topic}/viewpoints/${encodeURIComponent(viewpoint.guid)}/snapshot`;
  }

  bitmapURL(bitmap: Bitmap): string {
    return `${this.project}/viewer/bitmaps/${bitmap.content?.hash}?topic=${this.topic}`;
  }

  private send(path: string, type: string, body: BodyInit): Promise<Response> {
    return this.request(path, { method: "POST", body, headers: { "Content-Type": type, "X-CSRF-Token": csrfToken() } });
  }

  private async request(path: string, init: RequestInit = {}): Promise<Response> {
    const response = await fetch(`${this.project}/viewer/${path}`, { ...init, redirect: "manual" }).catch(() => {
      throw new Error("The hub cannot be reached. Check your connection and try again.");
    });
    if (response.ok) return response;
    if (response.type === "opaqueredirect" || response.status === 401) {
      throw new Error("You are signed out. Sign in again in another tab, then try again here.");
    }
    const problem: { message?: string } = await response.json().catch(() => ({}));
    throw new Error(problem.message ?? `The hub answered ${response.status}. Reload the page.`);
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
