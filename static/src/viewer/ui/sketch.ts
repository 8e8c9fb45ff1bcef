import { isBlank, type Mark, type MarkKind, type Point, paint } from "../markup";
import { button, divider, make, setPressed, swatch, toolbar } from "./dom";
import { palette } from "./selection";

const kinds: Record<MarkKind, string> = {
  arrow: "Arrow",
  rectangle: "Rectangle",
  ellipse: "Ellipse",
  pen: "Freehand",
  text: "Text",
};

/** A snapshot to draw on. */
export class Sketch {
  readonly element: HTMLElement;
  private readonly canvas = make("canvas", { role: "img", "aria-label": "Snapshot to draw on" });
  private readonly entry = make("input", {
    type: "text",
    class: "vw-sketch-text",
    maxlength: "120",
    "aria-label": "Text on the snapshot",
    hidden: "",
  });
  private kind: MarkKind = "arrow";
  private colour = `#${palette.Red}`;
  private draft: Mark | undefined;

  constructor(
    private readonly picture: HTMLCanvasElement,
    private readonly marks: Mark[],
  ) {
    const { canvas, entry } = this;
    canvas.width = picture.width;
    canvas.height = picture.height;
    const tools = (Object.keys(kinds) as MarkKind[]).map((kind) =>
      button(kinds[kind], kind, () => {
        this.kind = kind;
      }),
    );
    const colours = Object.entries(palette).map(([name, hex]) =>
      swatch(name, `#${hex}`, () => {
        this.colour = `#${hex}`;
      }),
    );
    for (const group of [tools, colours]) {
      for (const item of group) {
        setPressed(item, item === group[0]);
        item.addEventListener("click", () => {
          for (const other of group) setPressed(other, other === item);
        });
      }
    }
    const undo = button("Undo", "undo", () => {
      marks.pop();
      this.repaint();
    });
    this.element = make(
      "div",
      { class: "vw-sketch" },
      toolbar("Drawing", ...tools, divider(), ...colours, divider(), undo),
      make("div", { class: "vw-sketch-sheet" }, canvas, entry),
    );

    canvas.addEventListener("pointerdown", (event) => this.begin(event));
    canvas.addEventListener("pointermove", (event) => {
      if (!this.draft || this.draft.kind === "text") return;
      this.draft.points.push(this.pointOf(event));
      this.repaint();
    });
    // Text starts on the click, after the browser has moved the focus for the press.
    canvas.addEventListener("click", (event) => this.write(event));
    canvas.addEventListener("lostpointercapture", () => this.finish());
    entry.addEventListener("blur", () => this.finish());
    entry.addEventListener("keydown", (event) => {
      if (event.isComposing || (event.key !== "Enter" && event.key !== "Escape")) return;
      event.preventDefault();
      if (event.key === "Escape") entry.value = "";
      tools.at(-1)?.focus();
    });
    this.repaint();
  }

  get drawnOn(): boolean {
    return this.marks.length > 0;
  }

  /** Returns the picture with its marks, as a PNG in base64. */
  png(): string {
    this.finish();
    return this.canvas.toDataURL("image/png").split(",")[1];
  }

  private pointOf(event: MouseEvent): Point {
    const box = this.canvas.getBoundingClientRect();
    const scale = this.canvas.width / box.width;
    return [(event.clientX - box.left) * scale, (event.clientY - box.top) * scale];
  }

  private begin(event: PointerEvent): void {
    this.entry.blur();
    if (this.kind === "text" || !event.isPrimary || event.button !== 0) return;
    this.canvas.setPointerCapture(event.pointerId);
    this.draft = { kind: this.kind, colour: this.colour, points: [this.pointOf(event)] };
  }

  private write(event: MouseEvent): void {
    if (this.kind !== "text") return;
    const { entry, canvas } = this;
    this.draft = { kind: "text", colour: this.colour, points: [this.pointOf(event)] };
    entry.value = "";
    entry.hidden = false;
    entry.style.left = `${canvas.offsetLeft + Math.max(0, Math.min(event.offsetX, canvas.clientWidth - entry.offsetWidth))}px`;
    entry.style.top = `${canvas.offsetTop + event.offsetY}px`;
    entry.focus();
  }

  private finish(): void {
    const mark = this.draft;
    this.draft = undefined;
    if (mark?.kind === "text") mark.text = this.entry.value;
    if (mark && !isBlank(mark)) this.marks.push(mark);
    this.entry.hidden = true;
    this.repaint();
  }

  private repaint(): void {
    const context = this.canvas.getContext("2d");
    if (!context) return;
    context.drawImage(this.picture, 0, 0);
    paint(context, this.draft ? [...this.marks, this.draft] : this.marks);
  }
}
