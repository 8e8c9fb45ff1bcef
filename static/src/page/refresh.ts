import type { Changed } from "./live";
import { morph } from "./morph";
import { toast } from "./toast";

const RETRY_MS = 2000;

let running = false;
let wanted = false;
/** Counts what the reader has done that would make a page fetched earlier out of date. */
let moves = 0;

/** Fetches the page again and morphs it in. Calls during a fetch add up to one more. */
export async function refresh(): Promise<void> {
  wanted = true;
  if (running || document.hidden) return;
  running = true;
  while (wanted) {
    wanted = false;
    try {
      await fetchAndMorph();
    } catch {
      wanted = true;
      await new Promise((resume) => setTimeout(resume, RETRY_MS));
    }
  }
  running = false;
}

async function fetchAndMorph(): Promise<void> {
  const before = moves;
  const response = await fetch(location.href, { headers: { "HX-Request": "true" } });
  const text = await response.text();
  if (response.status >= 500) throw new Error(response.statusText);
  if (before !== moves || document.querySelector(".htmx-request[hx-push-url]")) {
    wanted = true;
    await new Promise((resume) => setTimeout(resume, 50));
    return;
  }
  if (response.status === 404) toast("This has been deleted, or is no longer open to you.", "info");
  const page = new DOMParser().parseFromString(text, "text/html");
  const [main, next] = [document.getElementById("main"), page.getElementById("main")];
  if (!response.ok || !main || !next) return;
  morph(main, next);
  document.title = page.title;
}

document.addEventListener("htmx:beforeSwap", () => moves++);
document.addEventListener("input", (event) => {
  if ((event.target as Element).closest("form[hx-get]")) moves++;
});
document.addEventListener("visibilitychange", () => {
  if (wanted) void refresh();
});

// data-refresh marks a live page. With a value, it follows only the topic of that number.
document.addEventListener("hub:changed", (event) => {
  const { topics, project } = (event as CustomEvent<Changed>).detail;
  const follows = document.querySelector<HTMLElement>("[data-refresh]")?.dataset.refresh;
  if (follows === "" || (follows && (project || topics.includes(Number(follows))))) void refresh();
});
