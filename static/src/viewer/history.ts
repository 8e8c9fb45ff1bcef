// Which revision of each model is in view, and the colours of what changed between two.

import type { Catalogue } from "./element";
import { type Look, lookOf, uncoloured } from "./visibility";
import type { Components, ModelInfo } from "./wire";

const shows = ["latest", "raised", "before", "both", "after"] as const;
export type Show = (typeof shows)[number];

/** What the user has asked for, as the address has it. What is empty is left to the topic. */
export interface Choice {
  show: Show | "";
  /** One comparison, as model.from.to. */
  compare: string;
}

/** GlobalIds by the weightiest way in which they changed. */
export type Changes = Partial<Record<"added" | "removed" | "moved" | "reshaped" | "properties", string[]>>;

/** Two revisions of a model, by number. */
export interface Span {
  info: ModelInfo;
  from: number;
  to: number;
}

/** What a choice comes to for the models in view. */
export interface Plan {
  show: Show;
  /** What there is to compare, whether it is being compared or not. */
  spans: Span[];
  /** The models that have been revised since the topic was raised. */
  revised: ModelInfo[];
}

/** The same as in static/css/revisions.css. */
const colours = { added: "1FA855", removed: "E5283C", moved: "F5A300", reshaped: "F5A300", properties: "9B59E8" };
const ghost = 0x59e5283c;

export function choiceIn(search: string): Choice {
  const params = new URLSearchParams(search);
  return { show: shows.find((show) => show === params.get("show")) ?? "", compare: params.get("compare") ?? "" };
}

export const isComparing = ({ show }: Plan): boolean => show !== "latest" && show !== "raised";

const latestOf = (info: ModelInfo): number => info.history?.revisions.length ?? 1;

export function revisionOf(info: ModelInfo, number: number): ModelInfo {
  return { ...info, ...info.history?.revisions[number - 1] };
}

/** Compares what was asked for, else what a check is about, else all since the topic was raised. */
export function planOf(choice: Choice, models: readonly ModelInfo[]): Plan {
  const valid = ({ info, from, to }: Span): boolean => from >= 1 && from < to && to <= latestOf(info);
  const since = (from: (info: ModelInfo) => number | undefined): Span[] =>
    models.map((info) => ({ info, from: from(info) ?? 0, to: latestOf(info) })).filter(valid);
  const [model, from, to] = choice.compare.split(".").map(Number);
  const asked = models.flatMap((info) => (info.history?.model === model ? [{ info, from, to }] : [])).filter(valid);
  const checked = since((info) => info.history?.before);
  const spans = [asked, checked, since((info) => info.history?.raised ?? latestOf(info) - 1)].find((s) => s.length > 0);
  const revised = since((info) => info.history?.raised).map((span) => span.info);
  const usual = asked.length > 0 || models.some((info) => info.history?.flagged) ? "both" : "latest";
  const show = choice.show || usual;
  return { show: (show === "raised" ? revised.length > 0 : spans) ? show : "latest", spans: spans ?? [], revised };
}

/** Returns the revision of the model that the plan puts in view. */
export function shownIn(plan: Plan, info: ModelInfo): ModelInfo {
  if (plan.show === "raised") return revisionOf(info, info.history?.raised ?? latestOf(info));
  const span = isComparing(plan) && plan.spans.find((s) => s.info === info);
  return span ? revisionOf(info, plan.show === "before" ? span.from : span.to) : info;
}

function coloursOf(catalogue: Catalogue, changes: Changes): Float64Array {
  const coloring = Object.entries(colours).map(([kind, color]) => ({
    color,
    components: (changes[kind as keyof Changes] ?? []).map((ifc_guid) => ({ ifc_guid })),
  }));
  return lookOf(catalogue, { coloring }).colour;
}

/**
 * Paints the changes on a viewpoint's look. Its own colours would be taken for changes, so what it
 * colours is selected instead, except for what it makes see-through. No viewpoint knows what was
 * added after it, so that always shows: it may be what replaces the topic's elements.
 */
export function paintChanges(catalogue: Catalogue, look: Look, changes: Changes): void {
  coloursOf(catalogue, changes).forEach((change, i) => {
    const own = look.colour[i];
    const alpha = own === uncoloured ? 255 : own >>> 24;
    if (own !== uncoloured && alpha === 255) look.selected[i] = 1;
    if (change !== uncoloured) look.colour[i] = alpha * 2 ** 24 + (change & 0xffffff);
    else if (alpha === 255) look.colour[i] = uncoloured;
  });
  for (const ifc_guid of changes.added ?? []) {
    for (const i of catalogue.find({ ifc_guid })) if (catalogue.kinds[i] === "other") look.visible[i] = 1;
  }
}

/** Returns the look of an earlier revision that shows only what is no longer where it was, see-through. */
export function ghostLook(catalogue: Catalogue, viewpoint: Components, changes: Changes): Look {
  const gone = coloursOf(catalogue, { removed: changes.removed, moved: changes.moved, reshaped: changes.reshaped });
  const { visible, selected, colour } = lookOf(catalogue, viewpoint);
  return {
    visible: visible.map((shown, i) => (gone[i] === uncoloured ? 0 : shown)),
    selected: selected.fill(0),
    colour: colour.fill(ghost),
  };
}
