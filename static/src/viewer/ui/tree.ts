import { fit, select, setVisible } from "../commands";
import { append } from "../element";
import type { Model } from "../model";
import type { Session } from "../session";
import type { Viewer } from "../viewer";
import type { ModelInfo } from "../wire";
import { button, make } from "./dom";
import { icon } from "./icons";

/** A branch lists this many rows, and then offers more. */
const pageSize = 200;
const byName = new Intl.Collator(undefined, { numeric: true }).compare;

type Row = () => HTMLElement;

/** The project's models by storey, class, whole and part. A branch is built when it is first opened. */
export class Tree {
  readonly element: HTMLElement;
  private readonly list = make("ul", { class: "vw-tree" });
  private readonly search = make("input", {
    type: "search",
    placeholder: "Name, class or GlobalId",
    "aria-label": "Find elements",
  });
  /** Each brings one row up to date with the view. */
  private updates: (() => void)[] = [];
  private readonly opened = new Set<string>();
  private built = "";

  constructor(
    private readonly session: Session,
    private readonly viewer: Viewer,
  ) {
    this.element = make("div", {}, this.search, this.list);
    this.search.addEventListener("input", () => this.update());
  }

  update(): void {
    const infos = this.session.scene?.models ?? [];
    const query = this.search.value.trim().toLowerCase();
    const key = JSON.stringify([query, infos.map((i) => i.revision), this.viewer.models.map((m) => m.info.revision)]);
    if (key !== this.built) {
      const focused = this.list.contains(document.activeElement) && document.activeElement?.getAttribute("aria-label");
      this.built = key;
      this.updates = [];
      this.list.replaceChildren();
      this.fill(this.list, query ? this.found(query) : infos.map((info) => () => this.modelRow(info)));
      if (this.list.children.length === 0) this.list.append(make("li", { class: "vw-label" }, "No element matches."));
      if (focused) this.list.querySelector<HTMLElement>(`[aria-label="${CSS.escape(focused)}"]`)?.focus();
    }
    for (const update of this.updates) update();
  }

  private found(query: string): Row[] {
    return this.viewer.models.flatMap((model) => {
      const parts = partsOf(model);
      return [...parts.values()].flat().flatMap((index) => {
        const { name, ifcClass, guid } = model.catalogue.elements[index];
        const matches = `${name}\n${ifcClass}\n${guid}`.toLowerCase().includes(query);
        return matches ? [() => this.elementRow(model, parts, index)] : [];
      });
    });
  }

  private modelRow(info: ModelInfo): HTMLElement {
    const model = this.viewer.models.find((shown) => shown.info.name === info.name);
    const box = make("input", { type: "checkbox", "aria-label": `Show ${info.name}` });
    box.addEventListener("change", () => void this.session.choose(info, box.checked));
    this.updates.push(() => {
      box.checked = this.session.isChosen(info);
    });
    const label = make("span", { class: "vw-tree-model", title: info.name }, info.name);
    if (!model) return this.branch(info.name, info.name, [box, label], undefined);
    return this.branch(info.name, info.name, [box, label], () => {
      const parts = partsOf(model);
      const { elements } = model.catalogue;
      const grouped = (indices: number[], keyOf: (index: number) => string): [string, number[]][] => {
        const groups = new Map<string, number[]>();
        for (const index of indices) append(groups, keyOf(index), index);
        return [...groups].sort(([a], [b]) => byName(a, b));
      };
      const classes = (storey: string, indices: number[]): Row[] =>
        grouped(indices, (i) => elements[i].ifcClass).map(
          ([ifcClass, members]) =>
            () =>
              this.row(model, `${storey}/${ifcClass}`, ifcClass.replace(/^Ifc/, ""), members, true, () =>
                this.elementRows(model, parts, members),
              ),
        );
      return grouped(parts.get(-1) ?? [], (i) => elements[i].storey || "No storey").map(
        ([storey, members]) =>
          () =>
            this.row(model, storey, storey, members, true, () => classes(storey, members)),
      );
    });
  }

  private elementRows(model: Model, parts: Map<number, number[]>, indices: number[]): Row[] {
    const { elements } = model.catalogue;
    return indices
      .toSorted((a, b) => byName(elements[a].name, elements[b].name))
      .map((index) => () => this.elementRow(model, parts, index));
  }

  private elementRow(model: Model, parts: Map<number, number[]>, index: number): HTMLElement {
    const { name, ifcClass, guid } = model.catalogue.elements[index];
    const own = parts.get(index);
    return this.row(model, guid, name || ifcClass, [index], false, own && (() => this.elementRows(model, parts, own)));
  }

  private row(
    model: Model,
    key: string,
    name: string,
    members: number[],
    counts: boolean,
    below?: () => Row[],
  ): HTMLElement {
    const { viewer } = this;
    const { elements, kinds } = model.catalogue;
    // Ticking a storey should not bring up its spaces and openings, which have rows of their own.
    const built = members.filter((i) => kinds[i] === "other");
    const meant = built.length > 0 ? built : members;
    const drawn: number[] = [];
    model.catalogue.withParts(meant).forEach((flag, i) => {
      if (flag && elements[i].hasGeometry) drawn.push(i);
    });

    const box = make("input", { type: "checkbox", "aria-label": `Show ${name}` });
    box.addEventListener("change", () => setVisible(viewer, model, box.checked ? meant : members, box.checked));
    const label = make("button", { type: "button", class: "vw-tree-name", title: name }, name);
    label.addEventListener("click", (event) =>
      select(viewer, model, meant, event.ctrlKey || event.metaKey || event.shiftKey),
    );
    label.addEventListener("dblclick", () => fit(viewer));
    const update = (): void => {
      const visible = drawn.filter((i) => model.look.visible[i]).length;
      box.checked = visible > 0;
      box.indeterminate = visible > 0 && visible < drawn.length;
      label.setAttribute("aria-pressed", String(drawn.every((i) => model.look.selected[i])));
    };
    update();
    this.updates.push(update);
    const count = counts ? [make("span", { class: "vw-tree-count" }, String(members.length))] : [];
    return this.branch(`${model.info.name}/${key}`, name, [box, label, ...count], below);
  }

  private branch(key: string, name: string, content: HTMLElement[], below: (() => Row[]) | undefined): HTMLElement {
    if (!below) return make("li", {}, make("div", { class: "vw-tree-row vw-tree-leaf" }, ...content));
    const list = make("ul");
    const toggle = make(
      "button",
      { type: "button", class: "vw-tree-toggle", "aria-label": `Contents of ${name}` },
      icon("next"),
    );
    const open = (wanted: boolean): void => {
      this.opened[wanted ? "add" : "delete"](key);
      list.hidden = !wanted;
      toggle.setAttribute("aria-expanded", String(wanted));
      if (wanted && list.children.length === 0) this.fill(list, below());
    };
    toggle.addEventListener("click", () => open(Boolean(list.hidden)));
    open(this.opened.has(key));
    return make("li", {}, make("div", { class: "vw-tree-row" }, toggle, ...content), list);
  }

  private fill(list: HTMLElement, rows: Row[]): void {
    list.append(...rows.slice(0, pageSize).map((row) => row()));
    if (rows.length <= pageSize) return;
    const more = make(
      "li",
      {},
      button(`Show more of ${rows.length - pageSize}`, undefined, () => {
        more.remove();
        this.fill(list, rows.slice(pageSize));
      }),
    );
    list.append(more);
  }
}

/** Lists the parts of each whole, with what is part of nothing under -1. What draws nothing is left out. */
function partsOf({ catalogue: { elements } }: Model): Map<number, number[]> {
  const parts = new Map<number, number[]>();
  for (let i = elements.length - 1; i >= 0; i--) {
    if (elements[i].hasGeometry || parts.has(i)) append(parts, elements[i].whole, i);
  }
  return parts;
}
