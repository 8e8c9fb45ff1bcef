import type { Vector3 } from "three";
import { anchorOf, clustered } from "../anchor";
import { beyond } from "../clipping";
import { messageOf } from "../hub";
import type { Session } from "../session";
import type { Viewer } from "../viewer";
import type { Pin } from "../wire";
import { button, counted, make, place, setPressed } from "./dom";

const pinPixels = 34;
/** Finding places yields to the page after this long. */
const sliceMilliseconds = 12;

/** A pin for each topic that the page's filter matches. Pins that would overlap show as one count. */
export class Pins {
  readonly overlay = make("div");
  readonly opener = button("Pins", "pin", () => this.toggle(!this.on));
  /** Lists the topics of a gathered pin. */
  readonly list = make("nav", { class: "vw-card vw-pin-list", "aria-label": "Topics at this place", hidden: "" });
  readonly note = make("p", { class: "vw-card vw-note", role: "status", hidden: "" });
  private filter = "";
  private on = false;
  private placed: { pin: Pin; at: Vector3 }[] = [];
  private markers = new Map<string, HTMLElement>();
  private anchors = new Map<string, Vector3 | undefined>();
  private models = "";
  private turn = 0;

  constructor(
    private readonly session: Session,
    private readonly viewer: Viewer,
  ) {
    setPressed(this.opener, false);
    viewer.addEventListener("frame", () => this.arrange());
    viewer.addEventListener("change", () => {
      const models = viewer.models.map((model) => model.info.revision).join();
      if (models === this.models) return;
      this.models = models;
      this.anchors.clear();
      void this.refresh();
    });
    viewer.stage.canvas.addEventListener("pointerdown", () => {
      this.list.hidden = true;
    });
  }

  toggle(on: boolean): void {
    this.on = on;
    this.list.hidden = true;
    setPressed(this.opener, on);
    void this.refresh();
  }

  async refresh(): Promise<void> {
    const turn = ++this.turn;
    const params = new URLSearchParams(location.search);
    params.delete("viewpoint");
    const filter = String(params) && `?${params}`;
    const placed: Pins["placed"] = [];
    const anchors: Pins["anchors"] = new Map();
    let note = "";
    try {
      const wanted = this.on && this.viewer.models.length > 0;
      const { pins, more } = wanted ? await this.session.hub.pins(filter) : { pins: [], more: false };
      let since = performance.now();
      for (const pin of pins) {
        if (performance.now() - since > sliceMilliseconds) {
          await new Promise((resolve) => setTimeout(resolve));
          since = performance.now();
        }
        if (turn !== this.turn) return;
        const key = JSON.stringify([pin.camera, pin.elements, pin.clipping_planes]);
        const at = this.anchors.has(key) ? this.anchors.get(key) : anchorOf(pin, this.viewer);
        anchors.set(key, at);
        if (at) placed.push({ pin, at });
      }
      if (more) note = "Only the first topics have pins. Filter them to see the rest.";
      else if (wanted && placed.length === 0) note = "No topic to pin: none that matches has a viewpoint.";
    } catch (error) {
      note = messageOf(error);
    }
    if (turn !== this.turn) return;
    this.filter = filter;
    this.placed = placed;
    this.anchors = anchors;
    this.note.textContent = note;
    this.note.hidden = !note;
    this.arrange();
  }

  private arrange(): void {
    const { viewer } = this;
    const inSight = this.placed.flatMap(({ pin, at }) => {
      const pixel = viewer.cuts.some((cut) => beyond(cut, at) > 0.01) ? undefined : viewer.pixelOf(at);
      const inside = pixel && pixel.x >= 0 && pixel.y >= 0 && pixel.x <= viewer.width && pixel.y <= viewer.height;
      return inside ? [{ pin, ...pixel }] : [];
    });
    // A marker that has not changed is kept, and with it the focus.
    const markers = new Map<string, HTMLElement>();
    for (const group of clustered(inSight, pinPixels)) {
      const pins = group.map(({ pin }) => pin);
      const key = pins.map((pin) => `${this.urlOf(pin)} ${pin.status} ${pin.title}`).join("\n");
      const marker = this.markers.get(key) ?? this.overlay.appendChild(this.marker(pins));
      markers.set(key, marker);
      place(marker, group[0]);
    }
    for (const [key, marker] of this.markers) if (!markers.has(key)) marker.remove();
    this.markers = markers;
  }

  private urlOf(pin: Pin): string {
    return this.session.hub.topicURL(pin.number, this.filter);
  }

  private marker(pins: Pin[]): HTMLElement {
    if (pins.length === 1) {
      const [{ number, title, status, category }] = pins;
      const label = `#${number} ${title} (${status || "no status"})`;
      return make(
        "a",
        { class: "vw-pin", href: this.urlOf(pins[0]), "data-category": category, "aria-label": label, title: label },
        String(number),
      );
    }
    const label = counted(pins.length, "topic");
    const marker = make(
      "button",
      { type: "button", class: "vw-pin vw-pins", "aria-label": label, title: label },
      `×${pins.length}`,
    );
    if (pins.every((pin) => pin.category === pins[0].category)) marker.dataset.category = pins[0].category;
    marker.addEventListener("click", () => {
      const links = pins.map((pin) =>
        make(
          "a",
          { href: this.urlOf(pin), "data-category": pin.category },
          make("span", {}, `#${pin.number} ${pin.title}`),
          make("small", {}, pin.status),
        ),
      );
      this.list.replaceChildren(...links);
      this.list.hidden = false;
      links[0].focus();
    });
    return marker;
  }
}
