// Keeps the header's unread count and the inbox page up to date, and reports a topic as read.
import { refresh } from "./refresh";

interface InboxState {
  unread: number;
  newest: number;
}

const SIGNED_OUT = 1008;
const FIRST_RETRY_MS = 500;
const LAST_RETRY_MS = 15_000;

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
  const token = document.querySelector<HTMLMetaElement>("meta[name=csrf-token]")?.content ?? "";
  fetch(path, { method: "POST", headers: { "X-CSRF-Token": token } }).catch((): void => {
    reported = "";
  });
}

function watch(failures: number): void {
  const socket = new WebSocket(`${location.origin.replace(/^http/, "ws")}/inbox/socket`);
  let failed = failures;
  socket.onmessage = (message: MessageEvent<string>): void => {
    failed = 0;
    state = JSON.parse(message.data) as InboxState;
    show();
    const page = document.getElementById("inbox");
    if (page && page.dataset.state !== `${state.unread} ${state.newest}`) void refresh();
  };
  socket.onclose = (closed: CloseEvent): void => {
    if (closed.code === SIGNED_OUT) return;
    const wait = Math.min(FIRST_RETRY_MS * 2 ** failed, LAST_RETRY_MS) * (0.5 + Math.random() / 2);
    setTimeout(() => watch(failed + 1), wait);
  };
}

if (document.getElementById("inbox-bell")) {
  watch(0);
  for (const type of ["htmx:afterSettle", "hub:morphed", "visibilitychange"]) document.addEventListener(type, show);
}
