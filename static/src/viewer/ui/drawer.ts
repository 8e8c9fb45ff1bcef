import { select, selection } from "../commands";
import { messageOf } from "../hub";
import type { Session } from "../session";
import type { Viewer } from "../viewer";
import { button, counted, make, setPressed } from "./dom";
import { Tree } from "./tree";

type Tab = "Models" | "Properties";

/** With several elements selected, this many are offered to choose from. */
const longestChoice = 100;

/** The side panel, with the model tree and the properties of the selection. */
export class Drawer {
  readonly element: HTMLElement;
  /** The toolbar's button for it. */
  readonly opener = button("Models and properties", "tree", () => this.open(this.tab ? undefined : "Models"), "T");
  private readonly tree: Tree;
  private readonly properties = make("div", { class: "vw-properties" });
  private readonly tabs = new Map<Tab, HTMLElement>();
  private tab: Tab | undefined;
  private described = "";

  constructor(
    private readonly session: Session,
    private readonly viewer: Viewer,
  ) {
    this.tree = new Tree(session, viewer);
    for (const tab of ["Models", "Properties"] as const)
      this.tabs.set(
        tab,
        button(tab, undefined, () => this.open(tab)),
      );
    const close = button("Close the side panel", "close", () => {
      this.open(undefined);
      this.opener.focus();
    });
    this.element = make(
      "section",
      { class: "vw-card vw-drawer", "aria-label": "Models and properties" },
      make("div", { class: "vw-drawer-head" }, ...this.tabs.values(), close),
      make("div", { class: "vw-drawer-body", tabindex: "0" }, this.tree.element, this.properties),
    );
    for (const source of [viewer, session]) source.addEventListener("change", () => this.update());
    this.open(undefined);
  }

  open(tab: Tab | undefined): void {
    this.tab = tab;
    this.element.hidden = !tab;
    this.tree.element.hidden = tab !== "Models";
    this.properties.hidden = tab !== "Properties";
    setPressed(this.opener, tab !== undefined);
    for (const [name, element] of this.tabs) setPressed(element, name === tab);
    this.update();
  }

  private update(): void {
    if (this.tab === "Models" && this.session.scene) this.tree.update();
    if (this.tab === "Properties") void this.describe();
  }

  private async describe(): Promise<void> {
    const { viewer, properties } = this;
    const selected = selection(viewer).map((entry) => ({ ...entry, ...entry.model.catalogue.elements[entry.element] }));
    const key = `:${selected.map(({ model, element }) => `${model.info.revision}.${element}`)}`;
    if (key === this.described) return;
    this.described = key;
    if (selected.length !== 1) {
      const hint = selected.length
        ? `${counted(selected.length, "element")} selected. Choose one:`
        : "Click an element to see its properties.";
      const choices = selected
        .slice(0, longestChoice)
        .map(({ model, element, name, ifcClass }) =>
          button(name || ifcClass, undefined, () => select(viewer, model, [element])),
        );
      properties.replaceChildren(make("p", {}, hint), ...choices);
      return;
    }
    try {
      const html = await this.session.hub.properties(selected[0].model.info, selected[0].guid);
      // The hub renders this fragment, and escapes the model's text in it.
      if (key === this.described) properties.innerHTML = html;
    } catch (error) {
      if (key !== this.described) return;
      this.described = "";
      properties.replaceChildren(make("p", { role: "alert" }, messageOf(error)));
    }
  }
}
