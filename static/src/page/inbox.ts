// Keeps the header's unread count and the inbox page up to date, and reports a topic as read.
import { csrfToken } from "../dom";
import { hear } from "./live";
import { refresh } from "./refresh";

interface InboxState {
  unread: number;
  newest: number;
}

let state: InboxState | undefined;
/** The topic and newest notification of the last report, which need not be made twice. */
let reported = "";

function show(): void {
  const count = document.getElementById("inbox-count");
  if (!state || !count) return;
  count.textContent = state.unread > 99 ? "99+" : String(state.unread);
  document.getElementById("inbox-unread")?.toggleAttribute("hidden", state.unread === 0);

  const path = document.querySelector<HTMLElement>("[data-seen]")?.dataset.seen;
  if (!path || document.hidden || state.unread === 0 || reported === `${path} ${state.newest}`) return;
  reported = `${path} ${state.newest}`;
  fetch(path, { method: "POST", headers: { "X-CSRF-Token": csrfToken() } }).catch((): void => {
    reported = "";
  });
}

hear("inbox", (news: InboxState): void => {
  state = news;
  show();
  const page = document.getElementById("inbox");
  if (page && page.dataset.state !== `${state.unread} ${state.newest}`) void refresh();
});
for (const type of ["htmx:afterSettle", "hub:morphed", "visibilitychange"]) document.addEventListener(type, show);
