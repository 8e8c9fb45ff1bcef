import { misses, type Spot } from "../camera";
import * as commands from "../commands";
import { messageOf } from "../hub";
import { listenToKeys } from "../keys";
import { listenToPointer } from "../pointer";
import type { Session } from "../session";
import type { Tool, Viewer } from "../viewer";
import { capture } from "./capture";
import { button, divider, make, menu, setPressed, toolbar } from "./dom";
import { Drawer } from "./drawer";
import { FullScreen } from "./fullscreen";
import { Measure } from "./measure";
import { Pins } from "./pins";
import { Section } from "./section";
import { selectionBar } from "./selection";
import { Inset } from "./snapshot";

/** The canvas with every tool around it. */
export class Workbench {
  readonly element: HTMLElement;
  readonly pins: Pins;
  readonly fullScreen: FullScreen;
  private readonly drawer: Drawer;
  private readonly section: Section;
  private readonly measure: Measure;
  private readonly toast = make("p", { class: "vw-card vw-note", role: "status", hidden: "" });
  private toastTimer = 0;
  private capturing = false;

  constructor(
    root: HTMLElement,
    private readonly session: Session,
    private readonly viewer: Viewer,
  ) {
    this.pins = new Pins(session, viewer);
    this.fullScreen = new FullScreen(root);
    this.drawer = new Drawer(session, viewer);
    this.section = new Section(viewer);
    this.measure = new Measure(viewer);
    const { pins, drawer, section, measure } = this;
    const inset = new Inset(session, viewer);

    const { canvas } = viewer.stage;
    canvas.className = "vw-canvas";
    canvas.tabIndex = 0;
    canvas.setAttribute("role", "application");
    canvas.setAttribute(
      "aria-label",
      "3D view. Arrow keys orbit, plus and minus zoom, Enter picks what is in the middle.",
    );
    listenToPointer(
      viewer,
      (spot, add) => this.click(spot, add),
      (spot) => viewer.tool === "measure" && measure.hover(spot),
    );
    listenToKeys(viewer, this.shortcuts());

    const walking = make(
      "p",
      { class: "vw-card vw-note" },
      "Drag to look. W A S D, the wheel or a pinch to walk, Q and E for down and up.",
    );
    viewer.addEventListener("change", () => {
      walking.hidden = viewer.tool !== "walk";
      canvas.dataset.tool = viewer.tool;
    });
    const selection = selectionBar(viewer, () => drawer.open("Properties"));
    this.element = make(
      "div",
      { class: "vw-bench" },
      canvas,
      make(
        "div",
        { class: "vw-dock" },
        this.toast,
        this.emptyNote(),
        pins.note,
        pins.list,
        walking,
        section.bar,
        measure.bar,
        selection,
        this.tools(),
      ),
      drawer.element,
      inset.element,
      make("div", { class: "vw-overlay" }, inset.overlay, pins.overlay, measure.overlay, section.overlay),
    );
    this.element.addEventListener("keydown", (event) => {
      if (event.key !== "Escape") return;
      event.stopPropagation();
      this.escape();
    });
    viewer.changed();
  }

  /** Opens the dialog that stores the view. */
  async capture(): Promise<void> {
    const { session, viewer } = this;
    if (this.capturing || !this.mayCapture() || viewer.models.length === 0) return;
    this.capturing = true;
    try {
      const made = await capture(session, viewer, this.measure);
      if (!made) return;
      if (String(made.number) !== session.hub.topic) {
        this.say("Created ", make("a", { href: session.hub.topicURL(made.number) }, `topic #${made.number}`), ".");
        return await this.pins.refresh();
      }
      this.say("Comment added.");
      await session.show(made.viewpoint);
    } catch (error) {
      this.say(messageOf(error));
    } finally {
      this.capturing = false;
    }
  }

  /** A viewpoint may show only elements that are missing, and a user may get lost. */
  private emptyNote(): HTMLElement {
    const { viewer } = this;
    const cure = button("Show the models", undefined, () => {
      if (viewer.bounds.isEmpty()) commands.showAll(viewer);
      commands.fit(viewer, commands.standardViews.Overview);
    });
    const note = make(
      "div",
      { class: "vw-card vw-bar", hidden: "" },
      make("span", { class: "vw-label" }, "Nothing is in sight"),
      cure,
    );
    viewer.addEventListener("frame", () => {
      note.hidden = viewer.models.length === 0 || !misses(viewer.view, viewer.bounds);
    });
    return note;
  }

  private mayCapture(): boolean {
    const { scene, hub } = this.session;
    return (hub.topic ? scene?.can_comment : scene?.can_edit) ?? false;
  }

  private say(...content: (Node | string)[]): void {
    this.toast.hidden = false;
    this.toast.replaceChildren(...content);
    clearTimeout(this.toastTimer);
    this.toastTimer = window.setTimeout(() => {
      this.toast.hidden = true;
    }, 10_000);
  }

  private click(spot: Spot, add: boolean): void {
    const { viewer } = this;
    if (viewer.tool === "section") this.section.click(spot);
    else if (viewer.tool === "measure") this.measure.click(spot);
    else {
      const hit = viewer.pick(spot);
      commands.select(viewer, hit?.model, hit ? [hit.element] : [], add);
    }
  }

  /** Backs out of one thing at a time. With nothing left, it gives the keys back to the page. */
  private escape(): void {
    const { viewer } = this;
    if (!this.pins.list.hidden) this.pins.list.hidden = true;
    else if (viewer.tool !== "select") commands.toggleTool(viewer, viewer.tool);
    else if (commands.selection(viewer).length > 0) commands.select(viewer, undefined, []);
    else if (!this.drawer.element.hidden) this.drawer.open(undefined);
    else {
      this.fullScreen.set(false);
      viewer.stage.canvas.blur();
    }
  }

  private shortcuts(): Record<string, () => void> {
    const { viewer, session } = this;
    const views = Object.values(commands.standardViews).map((way, i) => [
      String(i + 1),
      () => commands.fit(viewer, way),
    ]);
    return {
      ...Object.fromEntries(views),
      enter: () => this.click({ x: 0, y: 0 }, false),
      f: () => commands.fit(viewer),
      o: () => commands.switchProjection(viewer),
      w: () => commands.toggleTool(viewer, "walk"),
      x: () => commands.toggleTool(viewer, "section"),
      m: () => commands.toggleTool(viewer, "measure"),
      g: () => commands.toggleGhosting(viewer),
      h: () => commands.hide(viewer),
      i: () => commands.isolate(viewer),
      u: () => commands.showAll(viewer),
      t: () => this.drawer.opener.click(),
      p: () => this.drawer.open("Properties"),
      v: () => void this.capture(),
      r: () => void session.show(session.current?.guid ?? ""),
      "[": () => void session.step(-1),
      "]": () => void session.step(1),
    };
  }

  private tools(): HTMLElement {
    const { viewer, session } = this;
    const entry = (label: string, key: string, act: () => void): HTMLElement => {
      const element = button(label, undefined, act);
      element.append(make("kbd", { "aria-hidden": "true" }, key));
      return element;
    };
    const orthogonal = entry("Orthogonal", "O", () => commands.switchProjection(viewer));
    const views = menu(
      "Views",
      "cube",
      ...Object.entries(commands.standardViews).map(([name, way], i) =>
        entry(name, String(i + 1), () => commands.fit(viewer, way)),
      ),
      divider(),
      orthogonal,
      entry("Show all", "U", () => commands.showAll(viewer)),
    );
    const tool = (name: Exclude<Tool, "select">, label: string, key: string): HTMLElement => {
      const toggle = (): void => {
        commands.toggleTool(viewer, name);
        if (viewer.tool === "walk") viewer.stage.canvas.focus();
      };
      const element = button(label, name, toggle, key);
      viewer.addEventListener("change", () => setPressed(element, viewer.tool === name));
      return element;
    };
    const ghost = button("See through the rest", "ghost", () => commands.toggleGhosting(viewer), "G");
    const save = button("Save this view", "camera", () => void this.capture(), "V");
    save.classList.add("vw-primary");
    viewer.addEventListener("change", () => setPressed(ghost, viewer.ghosting));
    viewer.addEventListener("frame", () => setPressed(orthogonal, viewer.view.orthogonal));
    session.addEventListener("change", () => {
      if (session.scene) save.hidden = !this.mayCapture();
    });
    return toolbar(
      "Viewer",
      button("Fit", "fit", () => commands.fit(viewer), "F"),
      views,
      tool("walk", "Walk", "W"),
      divider(),
      tool("section", "Section", "X"),
      tool("measure", "Measure", "M"),
      ghost,
      divider(),
      this.drawer.opener,
      this.pins.opener,
      this.fullScreen.opener,
      save,
    );
  }
}
