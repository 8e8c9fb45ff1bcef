// The viewer lives as long as the page's scripts do. When HTMX swaps in another topic's panel, the
// same canvas moves into it, with its models still loaded.

import { Hub } from "./hub";
import { Library } from "./library";
import { Mirror } from "./mirror";
import { report } from "./report";
import { Session } from "./session";
import { Stage } from "./stage";
import { make } from "./ui/dom";
import { listenToPinFilter } from "./ui/filter";
import { historyCard, turnTo } from "./ui/history";
import { notice, progress, still, switcher } from "./ui/status";
import { Workbench } from "./ui/workbench";
import { Viewer } from "./viewer";

/** The detail of a hub:changed event. */
interface Change {
  topics?: number[] | null;
  project?: boolean;
}

class Panel {
  readonly session: Session;
  readonly bench: Workbench | undefined;
  private readonly root = make("div", { class: "vw-root" });
  private host: HTMLElement | undefined;

  constructor({ project = "", worker = "", wasm = "" }: DOMStringMap) {
    const stage = Stage.create();
    const graphics = stage && { viewer: new Viewer(stage), library: new Library({ worker, wasm }, stage.cutUniforms) };
    const session = new Session(new Hub(project, ""), graphics);
    this.session = session;
    this.bench = graphics && new Workbench(this.root, session, graphics.viewer);
    const corner = make("div", { class: "vw-corner" }, switcher(session), historyCard(session), notice(session));
    corner.append(new Mirror(session).wayBack);
    this.root.append(still(session), corner, this.bench?.element ?? "", progress(session));
    session.addEventListener("change", () => this.reflect());
    graphics?.viewer.addEventListener("frame", () => this.reflect());
  }

  get attached(): boolean {
    return this.root.isConnected;
  }

  attach(host: HTMLElement): void {
    const { project = "", topic = "", shown = "", element = "" } = host.dataset;
    if (host === this.root.parentElement && topic === this.session.hub.topic) return;
    host.append(this.root);
    const hadPins = this.host !== undefined && !this.session.hub.topic;
    this.host = host;
    void this.session.open(new Hub(project, topic), shown, element);
    this.bench?.fullScreen.raise();
    if (!topic || hadPins) this.bench?.pins.toggle(!topic);
    else void this.bench?.pins.refresh();
  }

  catchUp({ topics, project }: Change): void {
    // A change that lists no topics may be about any of them.
    if (project || !topics?.length || topics.includes(Number(this.session.hub.topic))) void this.session.refresh();
    void this.bench?.pins.refresh();
  }

  /** Shows the state on the panel, for the style sheet, and in the address, so that it restores it. */
  private reflect(): void {
    const { host, session } = this;
    if (!host?.isConnected) return;
    const busy = session.busy !== undefined || (session.live && !session.graphics?.viewer.settled);
    host.setAttribute("aria-busy", String(busy));
    if (session.live) host.dataset.mode = "live";
    else if (session.scene || session.problems.length > 0) host.dataset.mode = "still";
    const guid = session.current?.guid;
    if (!guid || guid === host.dataset.shown) return;
    host.dataset.shown = guid;
    const url = new URL(location.href);
    url.searchParams.set("viewpoint", guid);
    history.replaceState(history.state, "", url);
  }
}

let panel: Panel | undefined;

function findPanel(): void {
  const host = document.querySelector<HTMLElement>("[data-viewer]");
  if (!host) {
    panel?.bench?.fullScreen.set(false);
    return;
  }
  panel ??= new Panel(host.dataset);
  panel.attach(host);
}

for (const type of ["htmx:afterSwap", "htmx:load"]) document.addEventListener(type, findPanel);

// These two listen in the capturing phase: the one may not bubble, and the other must come before HTMX.
document.addEventListener(
  "hub:changed",
  (event) => {
    if (panel?.attached) panel.catchUp((event as CustomEvent<Change | null>).detail ?? {});
  },
  true,
);
document.addEventListener(
  "click",
  (event) => {
    const link =
      event.target instanceof Element ? event.target.closest<HTMLElement>("[data-viewpoint], [data-compare]") : null;
    if (!link || !panel?.attached || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    event.stopPropagation();
    if (link.dataset.compare) turnTo(panel.session, { show: "", compare: link.dataset.compare });
    else void panel.session.show(link.dataset.viewpoint ?? "");
    document.querySelector("[data-viewer]")?.scrollIntoView({ block: "nearest" });
  },
  true,
);

listenToPinFilter(() => panel?.bench?.pins.toggle(true));

window.bcfhubViewer = () => panel?.session.graphics && report(panel.session.graphics.viewer);

findPanel();
