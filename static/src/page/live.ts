/** What the socket says, and the detail of the hub:changed event. */
export interface Changed {
  event: number;
  topics: number[];
  project: boolean;
}

const ACCESS_LOST = 1008;
const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 5000;

function follow(path: string): void {
  let after = Number(document.getElementById("main")?.dataset.event ?? -1);
  let failures = 0;
  let socket: WebSocket | undefined;
  let retry: ReturnType<typeof setTimeout> | undefined;
  const showOffline = (offline: boolean): void =>
    void document.getElementById("offline")?.toggleAttribute("hidden", !offline);

  function connect(): void {
    clearTimeout(retry);
    if (socket) {
      socket.onclose = null;
      socket.close();
    }
    socket = new WebSocket(`${location.origin.replace(/^http/, "ws")}${path}?after=${after}`);
    socket.onopen = (): void => {
      failures = 0;
      showOffline(false);
      document.body.dataset.connected = "";
    };
    socket.onmessage = (message: MessageEvent<string>): void => {
      const detail = JSON.parse(message.data) as Changed;
      after = detail.event;
      document.body.dispatchEvent(new CustomEvent("hub:changed", { detail, bubbles: true }));
    };
    socket.onclose = (closed: CloseEvent): void => {
      delete document.body.dataset.connected;
      if (closed.code === ACCESS_LOST) {
        const detail: Changed = { event: after, topics: [], project: true };
        document.body.dispatchEvent(new CustomEvent("hub:changed", { detail, bubbles: true }));
        return;
      }
      showOffline(failures > 0);
      // The spread keeps a restarted hub from meeting all its browsers at once.
      retry = setTimeout(
        connect,
        Math.min(FIRST_RETRY_MS * 2 ** failures++, LAST_RETRY_MS) * (0.5 + Math.random() / 2),
      );
    };
  }

  // A socket that outlived a change of network can be dead without having closed.
  window.addEventListener("online", connect);
  connect();
}

if (document.body.dataset.live) follow(document.body.dataset.live);
