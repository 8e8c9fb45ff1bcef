import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { openPage, startHub } from "./harness";

const hub = await startHub();

/** Keeps the old page busy, so that the new one has to wait before it commits. */
function reloadSlowly() {
  window.onpagehide = () => {};
  setTimeout(() => {
    location.reload();
    setTimeout(() => {
      for (const start = Date.now(); Date.now() - start < 400; );
    }, 3);
  });
}

test("a page that is reloading closes with its test", async (t) => {
  const page = await openPage(t, hub);
  for (const delay of [100, 200, 300]) {
    await t.test(`${delay} ms into the reload`, async (t) => {
      const reloading = await openPage(t, hub);
      await reloading.goto("/login");
      await reloading.evaluate(reloadSlowly);
      await sleep(delay);
    });
    assert.equal(page.context().browser().contexts().length, 1);
  }
});
