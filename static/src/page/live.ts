// The page's one socket. Other modules hear their kind of message here, and say where the reader is.

/** What has changed in the project, and the detail of the hub:changed event. */
export interface Changed {
  event: number;
  topics: number[];
  project: boolean;
}

/** Where the page is. The hub tells it who else is there. */
export interface Attention {
  topic?: number;
  meeting?: number;
  astray?: boolean;
  asking?: boolean;
}

export interface Speech {
  at?: Attention;
  /** From a presenter: the number of the topic to show, or 0 for none, and their view of it. */
  turn?: number;
  view?: object;
}

const ACCESS_LOST = 1008;
const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 5000;
/** The least time between two hub:changed events, so that a tool's burst of writes does not reload the page for each. */
const SPACING_MS = 100;

const listeners = new Map<string, (news: never) => void>();
let socket: WebSocket | undefined;
let at: Attention = {};
let after = Number(document.getElementById("main")?.dataset.event ?? -1);
let failures = 0;
let retry: ReturnType<typeof setTimeout> | undefined;
let held: Changed | undefined;
let resting = false;

/** Sets the listener for the messages that have this one property. */
export function hear<News>(kind: string, listener: (news: News) => void): void {
  listeners.set(kind, listener);
}

/** Sends something, unless the socket is down. What must arrive is said again at hub:connected. */
export function say(speech: Speech): void {
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify(speech));
}

export function be(where: Attention): void {
  const before = JSON.stringify(at);
  at = { ...at, ...where };
  if (JSON.stringify(at) !== before) say({ at });
}

function announce(changed?: Changed): void {
  if (changed) {
    const topics = [...new Set([...(held?.topics ?? []), ...changed.topics])];
    held = { event: changed.event, topics, project: changed.project || (held?.project ?? false) };
  }
  if (resting || !held) return;
  const detail = held;
  held = undefined;
  resting = true;
  setTimeout(() => {
    resting = false;
    announce();
  }, SPACING_MS);
  document.body.dispatchEvent(new CustomEvent("hub:changed", { detail, bubbles: true }));
}

function showOffline(offline: boolean): void {
  document.getElementById("offline")?.toggleAttribute("hidden", !offline);
}

function connect(): void {
  clearTimeout(retry);
  if (socket) {
    socket.onclose = null;
    socket.close();
  }
  const path = document.body.dataset.live ?? "/live";
  socket = new WebSocket(`${location.origin.replace(/^http/, "ws")}${path}?after=${after}&page=1`);
  socket.onopen = (): void => {
    showOffline(false);
    document.body.dataset.connected = "";
    if (at.topic || at.meeting) say({ at });
    document.dispatchEvent(new Event("hub:connected"));
  };
  socket.onmessage = (message: MessageEvent<string>): void => {
    failures = 0;
    const news = JSON.parse(message.data) as Changed | Record<string, never>;
    if ("event" in news) {
      after = news.event;
      announce(news as Changed);
    } else {
      for (const [kind, value] of Object.entries(news)) listeners.get(kind)?.(value);
    }
  };
  socket.onclose = (closed: CloseEvent): void => {
    delete document.body.dataset.connected;
    if (closed.code === ACCESS_LOST) {
      announce({ event: after, topics: [], project: true });
      return;
    }
    showOffline(failures > 0);
    // The spread keeps a restarted hub from meeting all its browsers at once.
    retry = setTimeout(connect, Math.min(FIRST_RETRY_MS * 2 ** failures++, LAST_RETRY_MS) * (0.5 + Math.random() / 2));
  };
}

// Only a signed-in reader has an inbox.
if (document.getElementById("inbox-bell")) {
  // A socket that outlived a change of network can be dead without having closed.
  window.addEventListener("online", connect);
  connect();
}
