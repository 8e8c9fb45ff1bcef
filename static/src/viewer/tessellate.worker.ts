import { IfcAPI, LogLevel } from "web-ifc";
import { encodeMesh } from "./meshfile";
import { tessellate } from "./tessellate";

export interface Job {
  ifc: ArrayBuffer;
  source: string;
  wasm: string;
}

export type Reply = { done: number } | { file: Uint8Array<ArrayBuffer> } | { error: string };

const reply = (message: Reply, transfer: Transferable[] = []): void => self.postMessage(message, { transfer });

const api = new IfcAPI();

self.onmessage = async ({ data: job }: MessageEvent<Job>): Promise<void> => {
  try {
    if (!api.wasmModule) {
      await api.Init(() => job.wasm, true);
      api.SetLogLevel(LogLevel.LOG_LEVEL_OFF);
    }
    let reported = 0;
    const model = tessellate(api, new Uint8Array(job.ifc), job.source, (done) => {
      if (done < reported + 0.05) return;
      reported = done;
      reply({ done });
    });
    const file = await encodeMesh(model);
    reply({ file }, [file.buffer]);
  } catch (error) {
    reply({ error: error instanceof Error ? error.message : "its geometry could not be worked out" });
  }
};
