// Fills a plan with the cut through the models, which a worker makes.
import { csrfToken } from "../dom";
import type { Layers } from "../viewer/plan";
import type { Job, Reply } from "../viewer/plan.worker";

const order: (keyof Layers)[] = ["below", "outlines", "walls"];

let worker: Worker | undefined;
let id = 0;
let retry: ReturnType<typeof setTimeout> | undefined;

function fill(): void {
  const group = document.querySelector<SVGGElement>("#plan-cut");
  const { cut = "", cutter = "" } = group?.ownerSVGElement?.dataset ?? {};
  if (!group || (group.dataset.shows ?? "") === cut) return;
  // The viewer goes first. It fetches the same meshes, or makes them.
  if (cut && !worker && document.querySelector('[data-viewer]:not([data-mode][aria-busy="false"])')) {
    clearTimeout(retry);
    retry = setTimeout(fill, 500);
    return;
  }
  id++;
  group.dataset.shows = cut;
  delete group.dataset.done;
  const layers = order.map(() => document.createElementNS("http://www.w3.org/2000/svg", "g"));
  group.replaceChildren(...layers);
  if (!cut) return;

  worker ??= new Worker(cutter, { type: "module" });
  worker.onmessage = ({ data }: MessageEvent<Reply>): void => {
    if (data.id !== id) return;
    if ("layers" in data) {
      for (const [i, name] of order.entries()) {
        const path = layers[i].appendChild(document.createElementNS("http://www.w3.org/2000/svg", "path"));
        path.setAttribute("class", name);
        path.setAttribute("d", data.layers[name]);
      }
      return;
    }
    document.getElementById("plan-status")?.replaceChildren(data.status);
    if (data.done) group.dataset.done = "";
  };
  const job: Job = { ...JSON.parse(cut), id, token: csrfToken() };
  worker.postMessage(job);
}

for (const type of ["hub:morphed", "htmx:load"]) document.addEventListener(type, fill);
fill();
