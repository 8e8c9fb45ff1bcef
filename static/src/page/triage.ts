// What the keys, the palette and the bulk bar do to the selection, the row in focus or the open topic.
import htmx from "htmx.org";
import { make } from "../dom";
import { cursor, focusRow, rowOf, rows } from "./cursor";
import { follow, inTurn, send } from "./edits";
import { type Entry, pick } from "./picker";
import { allSelected, selected, selectPage } from "./selection";
import { toast } from "./toast";

export interface Field {
  field: string;
  label: string;
  options: [value: string, label: string][];
  typed?: "text" | "number" | "date";
}

const typedForms = { text: /./, number: /^-?\d+(\.\d+)?$/, date: /^\d{4}-\d\d-\d\d$/ };

function page(): DOMStringMap {
  return document.getElementById("triage")?.dataset ?? {};
}

/** The fields that the reader may set here. */
export function fields(): Field[] {
  return JSON.parse(page().fields || "[]");
}

export function lastSeenEvent(): string {
  return document.getElementById("main")?.dataset.event ?? "0";
}

function targets(): string[] {
  const one = page().topicNumber ?? cursor()?.dataset.number;
  return selected().length > 0 ? selected() : one ? [one] : [];
}

function targetName(): string {
  const count = allSelected() || targets().length;
  return count === 1 ? `#${targets()[0]}` : `${count} topics`;
}

/** Goes to the next or previous topic: on a topic's page by opening it, in a list by focus. */
export async function step(by: 1 | -1): Promise<void> {
  const side = by > 0 ? "next" : "prev";
  const all = rows();
  const at = all.indexOf(cursor() as HTMLElement);
  const link = document.getElementById(page().topicNumber ? `topic-${side}` : `page-${side}`);
  if (all.length > 0 && (at < 0 || all[at + by])) {
    focusRow(all[at < 0 ? 0 : at + by]);
  } else if (link) {
    htmx.process(link); // HTMX would get to a link that it has just swapped in only a moment later
    await follow(link);
    focusRow(rows().at(by > 0 ? 0 : -1));
  }
}

async function edit(change: Record<string, string>, said: string, moveOn: boolean): Promise<void> {
  const numbers = targets();
  if (numbers.length === 0) {
    toast("Choose a topic first: j and k move through the list, and x selects.", "info");
    return;
  }
  const body = new URLSearchParams(change);
  for (const number of numbers) body.append("topic", number);
  if (allSelected()) body.set("all", "1");
  // The edit may move the topic in its list, so what comes next is settled before it.
  const nextRow = rows()[rows().indexOf(rowOf(numbers.at(-1)) as HTMLElement) + 1]?.dataset.number;
  const nextTopic = document.getElementById("topic-next")?.getAttribute("href");
  if (!(await send(body, { said: `${targetName()}: ${said}.` })) || !moveOn) return;
  selectPage(false);
  if (nextTopic) await open(nextTopic);
  else if (nextRow) focusRow(rowOf(nextRow));
  else if (!page().topicNumber && cursor()?.dataset.number === numbers.at(-1)) await step(1);
}

/** Swaps in another topic's page, which keeps the loaded models. */
export async function open(href: string): Promise<void> {
  const link = make("a", {
    href,
    hidden: "",
    "hx-boost": "true",
    "hx-target": "#main",
    "hx-select": "#main",
    "hx-swap": "outerHTML show:none",
    "hx-sync": "#main:replace",
  });
  document.body.append(link);
  htmx.process(link);
  await follow(link);
  link.remove();
}

function everyTargetHas(label: string): boolean {
  const has = (data: DOMStringMap | undefined): boolean => JSON.parse(data?.labels || "[]").includes(label);
  return page().topicNumber ? has(page()) : targets().every((number) => has(rowOf(number)?.dataset));
}

/** Opens the picker for a field. Returns false if the reader may not set it here. */
export function pickField(name: string): boolean {
  const field = fields().find((candidate) => candidate.field === name);
  if (!field) return false;
  const since = lastSeenEvent();
  const entry = ([value, label]: [string, string]): Entry => ({
    label,
    hint: name === "labels" && targets().length > 0 && everyTargetHas(value) ? "Remove" : value === label ? "" : value,
    run: (moveOn): void =>
      inTurn(() => {
        if (name !== "labels") {
          return edit({ [`set.${name}`]: value || " ", since }, `${field.label} set to ${label}`, moveOn);
        }
        if (everyTargetHas(value)) return edit({ remove_label: value }, `${label} removed`, moveOn);
        return edit({ add_label: value }, `${label} added`, moveOn);
      }),
  });
  pick({
    title: field.typed === "date" ? `${field.label}, or type one like 2030-12-31` : field.label,
    note: "Enter to set · Shift Enter to set and move on · Esc to close",
    entries: field.options.map(entry),
    typed: (text) =>
      field.typed && typedForms[field.typed].test(text) && !field.options.some(([value]) => value === text)
        ? [{ ...entry([text, text]), hint: "New" }]
        : [],
  });
  return true;
}

/** Moves the selection or the row in focus to the bin. */
export function remove(): boolean {
  if (page().canDelete === undefined || page().topicNumber) return false;
  inTurn(() => edit({ delete: "1" }, "moved to the bin", false));
  return true;
}

document.addEventListener("submit", (event) => {
  const form = event.target as HTMLFormElement;
  if (form.id !== "bulk" && form.id !== "save-view") return;
  // A form with input has been kept from live updates, so its action may name an earlier filter.
  form.setAttribute("action", (form.getAttribute("action") ?? "").split("?")[0] + location.search);
  if (form.id !== "bulk" || event.submitter?.getAttribute("name") === "format") return;
  event.preventDefault();
  const body = new URLSearchParams([...new FormData(form, event.submitter)] as string[][]);
  inTurn(async () => {
    if (await send(body)) {
      form.reset();
      selectPage(false);
    } else {
      (form.elements.namedItem("since") as HTMLInputElement).value = lastSeenEvent();
    }
  });
});

// The list beside a topic keeps its place while the topic changes.
let listScroll = 0;
function showCurrent(): void {
  document.querySelector("#side-list .current")?.scrollIntoView({ block: "nearest" });
}
document.addEventListener("htmx:beforeSwap", () => {
  listScroll = document.getElementById("side-list")?.scrollTop ?? 0;
});
document.addEventListener("htmx:afterSwap", (event) => {
  if ((event.target as Element).id !== "main") return;
  const { elt } = (event as CustomEvent<{ requestConfig: { elt: Element } }>).detail.requestConfig;
  const list = document.getElementById("side-list");
  if (list) list.scrollTop = elt.closest("#pager") ? 0 : listScroll;
  if (!elt.closest("#filters")) scrollTo(0, 0);
  showCurrent();
});
showCurrent();
