import type { Changed } from "./live";
import { morph } from "./morph";
import { toast } from "./toast";

const RETRY_MS = 2000;
const POLL_MS = 30_000;

let running: Promise<void> | undefined;
let wanted = false;
/** Counts what the reader has done that would make a page fetched earlier out of date. */
let moves = 0;

/** Fetches the page again and morphs it in. Calls during a fetch add up to one more, which they all wait for. */
export async function refresh(): Promise<void> {
  wanted = true;
  if (document.hidden) return;
  running ??= catchUp();
  await running;
}

/** Names the filter whose menu is open, for which the hub then counts the topics. */
function openFacet(): Record<string, string> {
  const open = document.querySelector<HTMLElement>(
    "#filters :is(.menu[data-facet][open], .menu[open] [data-facet][open])",
  );
  return open ? { "X-Open-Facet": open.dataset.facet ?? "" } : {};
}

async function catchUp(): Promise<void> {
  while (wanted) {
    wanted = false;
    try {
      await fetchAndMorph();
    } catch {
      wanted = true;
      await new Promise((resume) => setTimeout(resume, RETRY_MS));
    }
  }
  running = undefined;
}

/** The filter form sends itself a moment after input. Until then the address is behind it. */
let filterUnsent = false;

function navigating(): boolean {
  return filterUnsent || document.querySelector(".htmx-request:is(a, [hx-push-url])") !== null;
}

async function fetchAndMorph(): Promise<void> {
  const before = moves;
  const response = await fetch(location.href, { headers: { "HX-Request": "true", ...openFacet() } });
  const text = await response.text();
  if (response.status >= 500 || response.status === 429) throw new Error(response.statusText);
  if (before !== moves || navigating()) {
    wanted = true;
    await new Promise((resume) => setTimeout(resume, 50));
    return;
  }
  if (response.status === 404) toast("This has been deleted, or is no longer open to you.", "info");
  const page = new DOMParser().parseFromString(text, "text/html");
  const [main, next] = [document.getElementById("main"), page.getElementById("main")];
  if (!response.ok || !main || !next) return;
  morph(main, next, true);
  document.title = page.title;
}

document.addEventListener("htmx:beforeSwap", () => moves++);
document.addEventListener("input", (event) => {
  if (!(event.target as Element).closest("form[hx-get]")) return;
  moves++;
  filterUnsent = (event.target as Element).closest("#filters") !== null;
});
for (const type of ["htmx:beforeRequest", "htmx:validation:halted"]) {
  document.addEventListener(type, () => {
    filterUnsent = false;
  });
}
document.addEventListener("visibilitychange", () => {
  if (wanted || document.querySelector("[data-poll]")) void refresh();
});
document.addEventListener("htmx:configRequest", (event) => {
  Object.assign((event as CustomEvent<{ headers: object }>).detail.headers, openFacet());
});
document.addEventListener(
  "toggle",
  (event) => {
    if (!(event.target as Element).matches("#filters details[open]") || !openFacet()["X-Open-Facet"]) return;
    moves++;
    void refresh();
  },
  true,
);

// A page across projects has no one socket to follow.
if (document.querySelector("[data-poll]")) setInterval(refresh, POLL_MS);

// data-refresh marks a live page. With a value, it follows only the topic of that number.
document.addEventListener("hub:changed", (event) => {
  const { topics, project } = (event as CustomEvent<Changed>).detail;
  const follows = document.querySelector<HTMLElement>("[data-refresh]")?.dataset.refresh;
  if (follows === "" || (follows && (project || topics.includes(Number(follows))))) void refresh();
});
