import { viewOf } from "../camera";
import type { Session } from "../session";
import type { Viewer } from "../viewer";
import { button, make, setPressed } from "./dom";

/** The viewpoint's snapshot beside the live view: small in a corner, and laid over it by a slider. */
export class Inset {
  readonly element: HTMLElement;
  readonly overlay = make("img", { class: "vw-laid-over", alt: "", hidden: "" });
  private readonly picture = make("img", { alt: "Snapshot of this viewpoint" });
  private readonly slider = make("input", {
    type: "range",
    min: "0",
    max: "100",
    step: "5",
    value: "0",
    "aria-label": "Lay the snapshot over the view",
  });

  constructor(
    private readonly session: Session,
    private readonly viewer: Viewer,
  ) {
    const whole = make(
      "button",
      { type: "button", class: "vw-inset-picture", title: "Compare with the snapshot" },
      this.picture,
    );
    const body = make("div", { class: "vw-inset-body" }, whole, this.slider);
    const fold = (folded: boolean): void => {
      body.hidden = folded;
      setPressed(folder, !folded);
      this.lay(0);
    };
    const folder = button("Snapshot", "image", () => fold(!body.hidden));
    this.element = make("div", { class: "vw-card vw-inset", hidden: "" }, body, folder);
    fold(matchMedia("(max-width: 600px)").matches);
    whole.addEventListener("click", () => this.lay(this.slider.valueAsNumber > 0 ? 0 : 100));
    this.slider.addEventListener("input", () => this.lay(this.slider.valueAsNumber));
    session.addEventListener("change", () => this.update());
    viewer.addEventListener("frame", () => this.align());
  }

  private update(): void {
    const url = this.session.hub.snapshotURL(this.session.current);
    this.element.hidden = !url;
    if (url === this.picture.getAttribute("src")) return;
    this.lay(0);
    for (const image of [this.picture, this.overlay]) {
      if (url) image.src = url;
      else image.removeAttribute("src");
    }
  }

  private lay(percent: number): void {
    const view = viewOf(this.session.current?.camera);
    // The two can be compared only from the same place.
    if (percent > 0 && this.overlay.hidden && view) this.viewer.go(view, true);
    this.slider.value = String(percent);
    this.overlay.hidden = percent === 0;
    this.overlay.style.opacity = String(percent / 100);
    this.align();
  }

  /** The snapshot is as high as the camera's frame, which a narrow canvas makes smaller. */
  private align(): void {
    if (this.overlay.hidden) return;
    const { width, height } = this.viewer;
    this.overlay.style.height = `${Math.min(height, width / (viewOf(this.session.current?.camera)?.aspect ?? 1))}px`;
  }
}
