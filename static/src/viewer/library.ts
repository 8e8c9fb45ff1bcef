import type { Hub } from "./hub";
import { decodeMesh, type MeshModel } from "./meshfile";
import { type CutUniforms, Model } from "./model";
import type { Job, Reply } from "./tessellate.worker";
import type { ModelInfo } from "./wire";

/** Where the tessellator's script and its WebAssembly are. */
export interface Tessellator {
  worker: string;
  wasm: string;
}

/** The models that this page has loaded, or is loading. They outlast the topic that wanted them. */
export class Library {
  /** Hears how far the tessellation of a model has come, from 0 to 1. */
  onprogress: (model: ModelInfo, done: number) => void = () => {};
  private readonly models = new Map<number, Promise<Model>>();
  private worker: Worker | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private queued = 0;

  constructor(
    private readonly tessellator: Tessellator,
    private readonly cuts: CutUniforms,
  ) {}

  load(hub: Hub, info: ModelInfo, store: boolean): Promise<Model> {
    let model = this.models.get(info.revision);
    if (!model) {
      model = this.meshOf(hub, info, store).then((mesh) => new Model(info, mesh, this.cuts));
      this.models.set(info.revision, model);
      model.catch(() => this.models.delete(info.revision));
    }
    return model;
  }

  /** Frees every model but these: those of another project, and revisions that have been replaced. */
  keep(current: readonly ModelInfo[]): void {
    for (const [revision, model] of this.models) {
      if (current.some((info) => info.revision === revision)) continue;
      this.models.delete(revision);
      model.then((loaded) => loaded.dispose()).catch(() => {});
    }
  }

  private async meshOf(hub: Hub, info: ModelInfo, store: boolean): Promise<MeshModel> {
    try {
      return await decodeMesh(await hub.mesh(info), info.hash);
    } catch {
      // Absent, outdated or damaged: the cure is the same.
      const file = await this.inTurn(async () => this.tessellate(info, await hub.ifc(info)));
      // The model shows even if the hub cannot keep its mesh; the next visit makes it again.
      if (store) await hub.putMesh(info, file).catch((error: unknown) => console.warn(info.name, error));
      return decodeMesh(file, info.hash);
    }
  }

  /** One model at a time bounds memory, and ending the worker is the only way to get its heap back. */
  private inTurn<T>(job: () => Promise<T>): Promise<T> {
    this.queued++;
    const result = this.queue.then(job);
    this.queue = result
      .catch(() => this.endWorker())
      .then(() => {
        if (--this.queued === 0) this.endWorker();
      });
    return result;
  }

  private endWorker(): void {
    this.worker?.terminate();
    this.worker = undefined;
  }

  private tessellate(info: ModelInfo, ifc: ArrayBuffer): Promise<Uint8Array<ArrayBuffer>> {
    this.worker ??= new Worker(this.tessellator.worker, { type: "module" });
    const { worker } = this;
    this.onprogress(info, 0);
    return new Promise((resolve, reject) => {
      worker.onerror = () => reject(new Error("the tessellator did not start. Reload the page"));
      worker.onmessage = ({ data }: MessageEvent<Reply>) => {
        if ("done" in data) this.onprogress(info, data.done);
        else if ("file" in data) resolve(data.file);
        else reject(new Error(data.error));
      };
      const job: Job = { ifc, source: info.hash, wasm: new URL(this.tessellator.wasm, location.href).href };
      worker.postMessage(job, [ifc]);
    });
  }
}
