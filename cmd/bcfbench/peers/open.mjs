// Opens models from the hub's stored meshes, and with web-ifc from their IFC files:  node open.mjs JOB
import { once } from "node:events";
import { createReadStream } from "node:fs";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { job, launch, open, openHub } from "./browser.mjs";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const bundle = await build({
  entryPoints: [here("open_page.mjs")],
  bundle: true,
  minify: true,
  format: "esm",
  write: false,
});

const server = createServer(({ url }, response) => {
  const send = (type) => response.setHeader("Content-Type", type);
  const { pathname } = new URL(url, "http://127.0.0.1");
  const model = job.files[pathname.match(/^\/models\/(\d+)$/)?.[1]];
  if (model) createReadStream(model).pipe(response);
  else if (pathname === "/page.js") send("text/javascript").end(bundle.outputFiles[0].contents);
  else if (pathname !== "/web-ifc.wasm") send("text/html").end('<script type="module" src="/page.js"></script><body>');
  else createReadStream(here("node_modules/web-ifc/web-ifc.wasm")).pipe(send("application/wasm"));
});
await once(server.listen(0, "127.0.0.1"), "listening");

const browser = await launch();
try {
  // The first visit stores the meshes.
  const visit = await openHub(browser);
  const { width, height } = await visit.page.locator(".vw-canvas").boundingBox();
  await visit.close();
  const query = new URLSearchParams({ models: job.files.length, width, height });
  const result = { ours: [], peer: [] };
  for (let run = 0; run < job.runs; run++) {
    const ours = await openHub(browser);
    result.ours.push(ours.first);
    await ours.close();
    const peer = await open(browser, `http://127.0.0.1:${server.address().port}/?${query}`);
    result.peer.push({ ...peer.first, elements: await peer.page.evaluate(() => window.elements) });
    await peer.close();
  }
  console.log(JSON.stringify(result));
} finally {
  await browser.close();
  server.close();
}
