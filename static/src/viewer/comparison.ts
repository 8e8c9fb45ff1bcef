import {
  type Changes,
  type Choice,
  choiceIn,
  ghostLook,
  isComparing,
  type Plan,
  paintChanges,
  planOf,
  revisionOf,
} from "./history";
import type { Hub } from "./hub";
import type { Library } from "./library";
import type { Model } from "./model";
import type { Viewer } from "./viewer";
import { lookOf } from "./visibility";
import type { Components, ModelInfo } from "./wire";

/** A model's changes, and its earlier revision where both are to show at once. */
export interface Compared {
  name: string;
  changes: Changes;
  earlier: Model | undefined;
}

/** Loads what a session's choice of revisions needs, and dresses the models for it. */
export class History {
  choice: Choice = choiceIn("");
  /** These two describe what is in view. */
  plan: Plan = planOf(this.choice, []);
  compared: Compared[] = [];
  private fetched = new Map<string, Changes>();
  private dressed = "";

  async load(plan: Plan, hub: Hub, library: Library, store: boolean): Promise<Compared[]> {
    if (!isComparing(plan)) return [];
    const fetched = new Map<string, Changes>();
    const compared = await Promise.all(
      plan.spans.map(async ({ info, from, to }) => {
        const path = `${info.history?.model}?from=${from}&to=${to}`;
        const [changes, earlier] = await Promise.all([
          this.fetched.get(path) ?? hub.changes(path),
          plan.show === "both" ? library.load(hub, revisionOf(info, from), store) : undefined,
        ]);
        fetched.set(path, changes);
        return { name: info.name, changes, earlier };
      }),
    );
    this.fetched = fetched;
    return compared;
  }

  /** Returns the earlier revisions that the user may turn to next, which are worth keeping loaded. */
  atHand(): ModelInfo[] {
    const { spans, revised } = this.plan;
    return [
      ...spans.flatMap(({ info, from, to }) => [revisionOf(info, from), revisionOf(info, to)]),
      ...revised.map((info) => revisionOf(info, info.history?.raised ?? 0)),
    ];
  }

  /**
   * Follows viewer.models, which have the looks that they would have without any comparing. `before`
   * are the models that were in view with the same viewpoint: what the user hid in them stays hidden.
   */
  dress(viewer: Viewer, plan: Plan, compared: Compared[], viewpoint: Components, before: readonly Model[]): void {
    const key = isComparing(plan)
      ? JSON.stringify([plan.show, plan.spans.map((s) => [s.info.name, s.from, s.to])])
      : "";
    const turned = key !== this.dressed;
    Object.assign(this, { plan, compared, dressed: key });
    for (const model of viewer.models) {
      if (!turned && (!key || before.includes(model))) continue;
      const look = lookOf(model.catalogue, viewpoint);
      const last = before.find((old) => old.info.name === model.info.name);
      model.catalogue.elements.forEach(({ guid }, i) => {
        const [same] = last?.catalogue.find({ ifc_guid: guid }) ?? [];
        if (last && same !== undefined) look.visible[i] = last.look.visible[same];
      });
      if (key) paintChanges(model.catalogue, look, compared.find((c) => c.name === model.info.name)?.changes ?? {});
      model.look = look;
    }
    viewer.underlays = compared.flatMap(({ earlier, changes }) => {
      if (earlier) earlier.look = ghostLook(earlier.catalogue, viewpoint, changes);
      return earlier ?? [];
    });
  }
}
