import assert from "node:assert/strict";
import { test } from "node:test";
import { openPage, startHub } from "./harness";

const hub = await startHub();

test("the browser has WebGL 2, and compiles the WebAssembly that the hub serves", async (t) => {
  const page = await openPage(t, hub, { expectErrors: [/favicon/] });
  await page.goto("/healthz");
  assert.ok(await page.evaluate(() => document.createElement("canvas").getContext("webgl2") !== null));
  const exported = await page.evaluate(
    async () => WebAssembly.Module.exports(await WebAssembly.compileStreaming(fetch("/static/web-ifc.wasm"))).length,
  );
  assert.ok(exported > 0);
});
