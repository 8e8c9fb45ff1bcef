import { fitted, initialView, viewOf } from "./camera";
import { type Compared, History } from "./comparison";
import { type Choice, choiceIn, type Plan, planOf, shownIn } from "./history";
import { type Hub, messageOf } from "./hub";
import type { Library } from "./library";
import type { Model } from "./model";
import { componentsOf } from "./shortest";
import type { Viewer } from "./viewer";
import { countMissing, lookOf } from "./visibility";
import type { Components, ModelInfo, Scene, Viewpoint } from "./wire";

/** What there is only where the browser has WebGL. */
export interface Graphics {
  viewer: Viewer;
  library: Library;
}

/** The topic that is open: its viewpoints, and the loading of the models that it wants. It sends "change". */
export class Session extends EventTarget {
  scene: Scene | undefined;
  current: Viewpoint | undefined;
  /** What is being waited for, if anything, and how far it has come. */
  busy: { text: string; done: number } | undefined;
  /** What went wrong, in sentences. */
  problems: string[] = [];
  readonly history = new History();

  /** Whether the user has ticked a model, by name, against what the topic wants. */
  private readonly choices = new Map<string, boolean>();
  /** What a page without a viewpoint asks to have selected. */
  private focus: Components = {};
  /** Set until the current viewpoint's camera has been taken. */
  private pending = true;
  /** The viewpoint that was asked for last, which may not have arrived yet. */
  private asked = "";
  /** These count requests, so that a slow answer gives way to a later one. */
  private fetches = 0;
  private loads = 0;

  constructor(
    public hub: Hub,
    readonly graphics: Graphics | undefined,
  ) {
    super();
  }

  get viewpoints(): Viewpoint[] {
    return this.scene?.viewpoints ?? [];
  }

  /** Whether the models show, and not the snapshot in their place. */
  get live(): boolean {
    return (this.graphics?.viewer.models.length ?? 0) > 0 || this.choices.size > 0;
  }

  /** Turns to another topic. Models that it shares with the last one stay loaded. */
  open(hub: Hub, viewpoint: string, element: string): Promise<void> {
    this.choices.clear();
    this.history.choice = choiceIn(location.search);
    if (hub.project !== this.hub.project && this.graphics) this.graphics.viewer.models = [];
    this.hub = hub;
    this.scene = undefined;
    this.current = undefined;
    this.focus = element ? { selection: [{ ifc_guid: element }] } : {};
    this.loads++;
    return this.show(viewpoint);
  }

  /** Shows the viewpoint, or the first if the topic has none with that GUID. */
  async show(guid: string): Promise<void> {
    this.asked = guid.toLowerCase();
    this.pending = true;
    this.current = this.viewpoints.find((viewpoint) => viewpoint.guid === this.asked);
    await (this.current ? this.load() : this.refresh());
  }

  async step(by: number): Promise<void> {
    const { viewpoints } = this;
    const at = this.current ? viewpoints.indexOf(this.current) : -Math.max(0, by);
    if (viewpoints.length > 0) await this.show(viewpoints[(at + by + viewpoints.length) % viewpoints.length].guid);
  }

  /** Catches up with the hub. The camera stays, and so does what the user has hidden or coloured. */
  async refresh(): Promise<void> {
    const turn = ++this.fetches;
    if (this.pending) this.report({ text: "", done: 0 });
    try {
      const scene = await this.hub.scene();
      if (turn !== this.fetches) return;
      this.scene = scene;
    } catch (error) {
      if (turn !== this.fetches) return;
      this.problems = [messageOf(error)];
      return this.report(undefined);
    }
    this.pending ||= !this.live;
    const guid = this.current?.guid ?? this.asked;
    this.current = this.viewpoints.find((v) => v.guid === guid) ?? (this.pending ? this.viewpoints[0] : undefined);
    await this.load();
  }

  isChosen(info: ModelInfo): boolean {
    return this.choices.get(info.name) ?? info.wanted;
  }

  choose(info: ModelInfo, shown: boolean): Promise<void> {
    this.choices.set(info.name, shown);
    return this.load();
  }

  /** Puts other revisions in view. The camera stays. */
  turnTo(choice: Choice): Promise<void> {
    this.history.choice = choice;
    return this.load();
  }

  /** Returns the models that the topic wants and the user has turned off. */
  turnedOff(): Promise<Model[]> {
    const { graphics, scene } = this;
    const off = scene?.models.filter((info) => info.wanted && !this.isChosen(info)) ?? [];
    return Promise.all(off.flatMap((info) => graphics?.library.load(this.hub, info, scene?.can_edit ?? false) ?? []));
  }

  /** Counts the current viewpoint's elements, and those of them that the models in view lack. */
  missing(): { named: number; missing: number } {
    const catalogues = this.graphics?.viewer.models.map((model) => model.catalogue) ?? [];
    return countMissing(catalogues, this.current ?? this.focus);
  }

  private async load(): Promise<void> {
    const { graphics, scene, hub } = this;
    const turn = ++this.loads;
    if (!graphics || !scene) return this.report(undefined);
    const wanted = scene.models.filter((info) => this.isChosen(info));
    const plan = planOf(this.history.choice, wanted);
    const problems: string[] = [];
    let loaded = 0;
    const progress = (text: string, part: number): void => {
      if (turn === this.loads) this.report({ text, done: (loaded + part) / Math.max(1, wanted.length) });
    };
    progress("Loading models", 0);
    graphics.library.onprogress = (info, done) => progress(`Preparing ${info.name} for its first view`, done);
    const comparing = this.history.load(plan, hub, graphics.library, scene.can_edit).catch((error: unknown) => {
      problems.push(`The changes cannot be shown: ${messageOf(error).replace(/\.$/, "")}.`);
      return [];
    });
    const models = await Promise.all(
      wanted.map(async (info) => {
        try {
          return [await graphics.library.load(hub, shownIn(plan, info), scene.can_edit)];
        } catch (error) {
          problems.push(`${info.name} cannot be shown: ${messageOf(error).replace(/\.$/, "")}.`);
          return [];
        } finally {
          loaded++;
          progress(this.busy?.text ?? "", 0);
        }
      }),
    );
    const compared = await comparing;
    if (turn !== this.loads) return;
    this.problems = problems;

    const pictures = this.present(graphics.viewer, models.flat(), plan, compared);
    graphics.library.keep([...scene.models, ...this.history.atHand()]);
    const lost = await pictures;
    if (turn !== this.loads) return;
    if (lost > 0) problems.push(`${lost} of this viewpoint's bitmaps cannot be shown.`);
    graphics.viewer.redraw();
    this.report(undefined);
  }

  /** Puts the models in view, and returns how many bitmaps could not be loaded. */
  private async present(viewer: Viewer, models: Model[], plan: Plan, compared: Compared[]): Promise<number> {
    const { current, pending, hub } = this;
    const before = viewer.models;
    for (const model of models) {
      if (!pending && before.includes(model)) continue;
      const replaced = pending ? undefined : before.find((old) => old.info.name === model.info.name);
      model.look = lookOf(model.catalogue, replaced ? componentsOf([replaced]) : (current ?? this.focus));
    }
    viewer.models = models;
    this.history.dress(viewer, plan, compared, current ?? this.focus, pending ? [] : before);
    if (pending) viewer.mark(current);
    viewer.changed();
    if (!pending) return 0;

    this.pending = false;
    viewer.measure();
    const overview = { ...initialView, aspect: viewer.width / viewer.height };
    const view = viewOf(current?.camera) ?? fitted(overview, viewer.subject());
    viewer.go(view, before.length > 0);
    return viewer.bitmaps.show(current?.bitmaps ?? [], (bitmap) => hub.bitmapURL(bitmap));
  }

  private report(busy: Session["busy"]): void {
    this.busy = busy;
    this.dispatchEvent(new Event("change"));
  }
}
