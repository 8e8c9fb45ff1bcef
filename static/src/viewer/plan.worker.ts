// Cuts the models for a plan, off the page's thread. Meshes stay loaded for the next floor.
import { decodeMesh, type MeshModel } from "./meshfile";
import { type Layers, type Level, planOf } from "./plan";
import type { Reply as Tessellated, Job as Tessellation } from "./tessellate.worker";

interface Source {
  revision: number;
  name: string;
  hash: string;
}

/** cutJob in views/plan_drawing.go. */
export interface Job extends Level {
  id: number;
  project: string;
  models: Source[];
  /** The tessellator's script, or "" to leave out the models that have no mesh yet. */
  tessellator: string;
  wasm: string;
  /** Whether a new mesh may be stored, and with which token. */
  store: boolean;
  token: string;
}

export type Reply = { id: number } & ({ layers: Layers } | { status: string; done: boolean });

const meshes = new Map<number, MeshModel>();
let latest = 0;
let queue = Promise.resolve();

self.onmessage = ({ data: job }: MessageEvent<Job>): void => {
  latest = job.id;
  queue = queue.then(() => cut(job));
};

async function cut(job: Job): Promise<void> {
  const reply = (message: Reply): void => self.postMessage(message);
  const failed: string[] = [];
  for (const source of job.models) {
    if (job.id !== latest) return;
    try {
      const mesh = meshes.get(source.revision) ?? (await load(job, source));
      if (!mesh) continue;
      meshes.set(source.revision, mesh);
      reply({ id: job.id, layers: planOf(mesh, job) });
    } catch {
      failed.push(source.name);
    }
  }
  reply({
    id: job.id,
    status: failed.length > 0 ? `The plan lacks the walls of ${failed.join(", ")}.` : "",
    done: true,
  });
}

async function load(job: Job, source: Source): Promise<MeshModel | undefined> {
  const path = `${job.project}/viewer/models/${source.revision}`;
  const stored = await decodeMesh(new Uint8Array(await get(`${path}/mesh`)), source.hash).catch(() => undefined);
  if (stored || !job.tessellator) return stored;
  self.postMessage({ id: job.id, status: `Drawing ${source.name} for the first time…`, done: false } satisfies Reply);
  const wasm = new URL(job.wasm, location.href).href;
  const file = await tessellate(job.tessellator, { ifc: await get(`${path}/ifc`), source: source.hash, wasm });
  if (job.store) {
    const headers = { "Content-Type": "application/octet-stream", "X-CSRF-Token": job.token };
    // The plan shows even if the hub cannot keep the mesh.
    await fetch(`${path}/mesh`, { method: "POST", body: file, headers }).catch(() => {});
  }
  return decodeMesh(file, source.hash);
}

async function get(path: string): Promise<ArrayBuffer> {
  const response = await fetch(path, { redirect: "error" });
  if (!response.ok) throw new Error(response.statusText);
  return response.arrayBuffer();
}

function tessellate(script: string, job: Tessellation): Promise<Uint8Array<ArrayBuffer>> {
  const worker = new Worker(script, { type: "module" });
  return new Promise<Uint8Array<ArrayBuffer>>((resolve, reject) => {
    worker.onerror = reject;
    worker.onmessage = ({ data }: MessageEvent<Tessellated>): void => {
      if ("file" in data) resolve(data.file);
      else if ("error" in data) reject(new Error(data.error));
    };
    worker.postMessage(job, [job.ifc]);
  }).finally(() => worker.terminate());
}
