import { Follow } from "./mirror_follow";
import { Lead } from "./mirror_lead";
import type { Session } from "./session";
import type { Cue } from "./stage_wire";
import { make } from "./ui/dom";

/** The least time between two views that a presenter sends. */
const sendMilliseconds = 60;

/** The viewer's part in a meeting, as the page cues it: it leads, follows, or is left alone. */
export class Mirror {
  /** The page's own button is out of sight in full screen, and on a phone. */
  readonly wayBack: HTMLElement = make(
    "button",
    { type: "button", class: "button primary vw-way-back", "data-meeting-act": "back", hidden: "" },
    "Back to the presenter",
  );
  private cue: Cue = { role: "none", topic: 0, take: 0 };
  private part: Lead | Follow | undefined;
  /** The topic's routes when the part began. Each opening of a topic has new ones. */
  private hub: Session["hub"] | undefined;
  private restyled = false;
  private due = false;

  constructor(private readonly session: Session) {
    const restyle = (): void => {
      this.restyled = true;
      this.wake();
    };
    session.addEventListener("change", restyle);
    session.graphics?.viewer.addEventListener("change", restyle);
    session.graphics?.viewer.addEventListener("frame", () => this.wake());
    document.addEventListener("hub:cue", (event) => {
      const cue = (event as CustomEvent<Cue>).detail;
      if (cue.role !== this.cue.role || cue.take !== this.cue.take) this.part = undefined;
      this.cue = cue;
      this.wayBack.hidden = cue.role !== "astray";
      this.wake();
    });
    document.dispatchEvent(new Event("hub:cue-wanted"));
  }

  /** Acts once whatever is changing the viewer has finished. */
  private wake(): void {
    if (this.due || (this.cue.role !== "lead" && this.cue.role !== "follow")) return;
    this.due = true;
    if (this.cue.role === "lead") setTimeout(() => this.act(), sendMilliseconds);
    else queueMicrotask(() => this.act());
  }

  private act(): void {
    const { session, cue, restyled } = this;
    this.due = false;
    if (this.hub !== session.hub) this.part = undefined;
    this.hub = session.hub;
    if (!session.scene || session.busy || cue.topic !== Number(session.hub.topic)) return;
    this.restyled = false;
    if (cue.role === "lead") {
      this.part ??= new Lead(session);
      if (this.part instanceof Lead) this.part.send(restyled);
    } else if (cue.role === "follow") {
      this.part ??= new Follow(session);
      if (!(this.part instanceof Follow)) return;
      if (this.part.strayed(restyled)) document.dispatchEvent(new Event("hub:strayed"));
      else this.part.show(cue);
    }
  }
}
