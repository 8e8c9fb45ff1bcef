// Loads a topic's model, then steps through its viewpoints:  node viewpoint.mjs JOB
import { frameAfter, job, launch, openHub } from "./browser.mjs";

const browser = await launch();
try {
  let visit = await openHub(browser);
  const result = { first: visit.first, stored: [], switches: [] };
  for (let run = 0; run < Math.min(3, job.runs); run++) {
    await visit.close();
    visit = await openHub(browser);
    result.stored.push(visit.first);
  }
  const { page } = visit;
  for (let run = 0; run < job.runs; run++) {
    await page.waitForSelector(".viewer[aria-busy=false]");
    const { start, uploads } = await page.evaluate(async () => {
      // The pause lets the last frame reach the screen.
      await new Promise((resolve) => setTimeout(resolve, 500));
      const before = { start: performance.now(), uploads: window.seen.uploads };
      document.querySelector('.viewer [aria-label^="Next viewpoint"]').click();
      return before;
    });
    const { ready, frame } = await frameAfter(page, start);
    const shown = await page.evaluate((uploads) => {
      const { visible, selected, coloured } = window.bcfhubViewer();
      return {
        elements: visible.length,
        selected: selected.length,
        firstSelected: selected[0],
        coloured: Object.keys(coloured).length,
        uploads: window.seen.uploads - uploads,
      };
    }, uploads);
    result.switches.push({ ...shown, ready: ready - start, frame: frame - start });
  }
  console.log(JSON.stringify(result));
} finally {
  await browser.close();
}
